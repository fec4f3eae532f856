// The lab's state as the part of the address after #. Browsers do not send that part to any server.

import { Refusal } from "../shared/actions.js";
import { ruleFrom } from "./rules.js";
import { range } from "./solver/clusterings.js";
import { OPTIMA, TOOLS } from "./state.js";
import { STOPS } from "./tour.js";

/** @import { State } from "./state.js" */

const VERSION = 1;
const PREFIX = "#lab=";

/** @param {State} state */
export function addressOf(state) {
  const vertices = state.vertices.map(({ id, color, turn, hand, fairlet }) => [
    id,
    color,
    Number(turn.toFixed(6)),
    hand,
    fairlet,
  ]);
  const similar = state.similar.map((row, u) => row.slice(0, u).map(Number).join(""));
  const bytes = new TextEncoder().encode(JSON.stringify({ version: VERSION, ...state, vertices, similar }));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {unknown} value */
function isWhole(value) {
  return Number.isSafeInteger(value) && Number(value) >= 0;
}

/** @param {State} state */
function isSound({ name, vertices, palette, rule, algorithm, seed, tool, covered, shown, stop, worst }) {
  const ids = vertices.map(({ id }) => id);
  const texts = [name, algorithm, ...ids, ...palette, ...covered];
  const counts = [seed, stop ?? 0, ...OPTIMA.map((picture) => shown[picture]), ...vertices.map(({ hand }) => hand)];
  return (
    texts.every((text) => typeof text === "string") &&
    counts.every(isWhole) &&
    ids.length > 0 &&
    new Set(ids).size === ids.length &&
    vertices.every(({ color, turn }) => palette.includes(color) && Number.isFinite(turn)) &&
    Object.values(worst).every(Number.isFinite) &&
    ruleFrom(rule) === rule &&
    TOOLS.includes(tool) &&
    (stop ?? 0) < STOPS.length
  );
}

/**
 * Gives null where the address holds no state.
 * @param {string} hash
 * @returns {State | null}
 */
export function stateIn(hash) {
  if (!hash.startsWith(PREFIX)) return null;
  try {
    const binary = atob(hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    const { version, ...stored } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
    if (version > VERSION) throw new Refusal("This link is from a later release of fairopt. Open it in that one.");
    const everyone = range(stored.vertices.length);
    const state = {
      ...stored,
      vertices: stored.vertices.map((/** @type {any[]} */ [id, color, turn, hand, fairlet]) => ({
        id,
        color,
        turn,
        hand,
        fairlet,
      })),
      similar: everyone.map((u) => everyone.map((v) => stored.similar[Math.max(u, v)][Math.min(u, v)] === "1")),
    };
    const hasAllPairs = everyone.every((u) => new RegExp(`^[01]{${u}}$`).test(stored.similar[u]));
    if (hasAllPairs && isSound(state)) return state;
  } catch (error) {
    if (error instanceof Refusal) throw error;
  }
  throw new Refusal("This link is damaged, perhaps cut short. Copy the whole address again.");
}
