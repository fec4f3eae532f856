// All that the lab knows but for its answers, and the edits to it. The address holds it, and Undo restores it.

import { range, renumbered } from "./solver/clusterings.js";

/**
 * `turn` is the vertex's place on the ring, from 0 to 1. `hand` is its cluster in the user's own clustering.
 * `fairlet` is its fairlet in the file that it came from, so that the page's solver can break ties as that did.
 * @typedef {{ id: string, color: string, turn: number, hand: number, fairlet?: number | null }} Vertex
 */
/**
 * @typedef {object} State
 * @property {string} name
 * @property {Vertex[]} vertices
 * @property {string[]} palette The colors that a vertex may get.
 * @property {boolean[][]} similar
 * @property {string} rule
 * @property {string} algorithm
 * @property {number} seed
 * @property {string} tool What a click does.
 * @property {string[]} covered What stays hidden until it is asked for: pictures, and the tour's "answer".
 * @property {Record<string, number>} shown Which of the listed optima each picture shows.
 * @property {number | null} stop Where the tour is.
 * @property {string} [beforeTour] The address to which the tour's end goes back.
 * @property {Record<string, number>} worst The largest ratio since the graph was opened, for each setting.
 */

export const TOOLS = ["flip", "recolor", "remove", "hand"];
export const OPTIMA = /** @type {const} */ (["blind", "fair"]);
/** In the order in which they count when the vertices line up. */
export const PICTURES = /** @type {const} */ (["fair", "blind", "algorithm"]);
const NEW_COLORS = ["blue", "gold", "green", "pink", "cyan", "red", "yellow"];
const EDITED = " (edited)";

/**
 * A, B, …, Z, AA, and so on.
 * @param {number} index
 * @returns {string}
 */
export function letter(index) {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : letter(Math.floor(index / 26) - 1) + last;
}

/** @param {State} state */
export function similarPairs({ similar }) {
  return similar.flatMap((row, u) => row.flatMap((isSimilar, v) => (isSimilar && u < v ? [[u, v]] : [])));
}

/**
 * @param {State} state
 * @returns {import("./solver/clusterings.js").Graph}
 */
export function graphOf({ vertices, similar }) {
  const used = [...new Set(vertices.map(({ color }) => color))].sort();
  const weights = similar.map((row, u) => row.map((isSimilar, v) => (u === v ? 0 : 2 * Number(isSimilar) - 1)));
  const colors = vertices.map(({ color }) => used.indexOf(color));
  return { weights, colors, preferred: vertices.map(({ fairlet }) => fairlet ?? null) };
}

/** @param {State} state */
export function handLabels({ vertices }) {
  return renumbered(vertices.map(({ hand }) => hand));
}

/**
 * Whether the user has put any two vertices together.
 * @param {State} state
 */
export function hasHandClustering({ vertices }) {
  return new Set(vertices.map(({ hand }) => hand)).size < vertices.length;
}

/**
 * The vertices in the order of their places.
 * @param {State} state
 */
export function placeOrder({ vertices }) {
  return range(vertices.length).sort((u, v) => vertices[u].turn - vertices[v].turn);
}

/**
 * A saved file should not pass for the graph that was handed out.
 * @param {State} state
 */
function markAsEdited(state) {
  if (!state.name.endsWith(EDITED)) state.name += EDITED;
}

/** @param {Vertex[]} vertices */
function emptyCluster(vertices) {
  return 1 + Math.max(...vertices.map(({ hand }) => hand));
}

/**
 * @param {State} state
 * @param {number} u
 * @param {number} v
 */
export function flip(state, u, v) {
  state.similar[u][v] = !state.similar[u][v];
  state.similar[v][u] = state.similar[u][v];
  markAsEdited(state);
}

/**
 * @param {State} state
 * @param {number} v
 */
export function recolor(state, v) {
  const { vertices, palette } = state;
  vertices[v].color = palette[(palette.indexOf(vertices[v].color) + 1) % palette.length];
  markAsEdited(state);
}

/**
 * @param {State} state
 * @param {number} v
 */
export function removeVertex(state, v) {
  state.vertices.splice(v, 1);
  state.similar = state.similar.toSpliced(v, 1).map((row) => row.toSpliced(v, 1));
  markAsEdited(state);
}

/**
 * The new vertex has the rarest color. It goes into the widest gap of the ring, so that no other moves.
 * @param {State} state
 */
export function addVertex(state) {
  const { vertices, palette } = state;
  const turns = placeOrder(state).map((v) => vertices[v].turn);
  const gaps = turns.map((turn, place) => (turns[place + 1] ?? turns[0] + 1) - turn);
  const widest = gaps.indexOf(Math.max(...gaps));
  const uses = (/** @type {string} */ color) => vertices.filter((vertex) => vertex.color === color).length;
  const areLetters = vertices.every(({ id }) => /^[a-z]+$/.test(id));
  const names = range(vertices.length + 1).map((index) => (areLetters ? letter(index).toLowerCase() : String(index)));
  vertices.push({
    id: names.filter((name) => vertices.every(({ id }) => id !== name))[0],
    color: palette.toSorted((one, other) => uses(one) - uses(other))[0],
    turn: (turns[widest] + gaps[widest] / 2) % 1,
    hand: emptyCluster(vertices),
  });
  state.similar = vertices.map((_, u) => vertices.map((__, v) => state.similar[u]?.[v] ?? false));
  markAsEdited(state);
}

/** @param {State} state */
export function unusedColor({ palette }) {
  return NEW_COLORS.find((color) => !palette.includes(color));
}

/**
 * In the user's clustering, v joins the cluster of `host`. If that is v itself, it goes alone.
 * @param {State} state
 * @param {number} v
 * @param {number} host
 */
export function join({ vertices }, v, host) {
  vertices[v].hand = v === host ? emptyCluster(vertices) : vertices[host].hand;
}

/**
 * Space the vertices evenly, with each cluster in one piece. Later clusterings break the ties of earlier ones.
 * @param {State} state
 * @param {number[][]} clusterings
 */
export function lineUp(state, clusterings) {
  const order = placeOrder(state);
  for (const labels of clusterings.toReversed()) order.sort((u, v) => labels[u] - labels[v]);
  order.forEach((v, place) => (state.vertices[v].turn = (place + 0.5) / order.length));
}
