// How vertices and pairs look. A color has a shape too, a cluster a letter, and each kind of pair its own dashes.

import { html, svg } from "../shared/dom.js";
import { range } from "./solver/clusterings.js";
import { letter, placeOrder } from "./state.js";

/** @import { State } from "./state.js" */
/**
 * What one picture draws, and what its clicks do.
 * @typedef {object} Scene
 * @property {State} state
 * @property {string} title
 * @property {number[] | undefined} labels
 * @property {number[][]} fairlets
 * @property {number | null} picked The vertex that was clicked first.
 * @property {(v: number) => void} onVertex
 * @property {(u: number, v: number) => void} onPair
 */

const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000"];
/** @type {Record<string, number>} */
const HUES = { blue: 0, gold: 1, orange: 1, green: 2, pink: 3, cyan: 4, red: 5, yellow: 6 };
// A shape is a regular polygon: its corners, its rotation in degrees, and a stretch that evens out the areas.
const SHAPES = [
  [24, 0, 0.95],
  [4, 45, 1.2],
  [3, 0, 1.35],
  [4, 0, 1.25],
  [3, 180, 1.35],
  [5, 0, 1.15],
  [6, 0, 1.1],
];
const NAME_LENGTH = 10;
/** @type {Record<string, number>} */
const ARROW_STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/**
 * A point on a circle around the origin. The turn 0 is at the top.
 * @param {number} turn
 * @param {number} radius
 */
export function around(turn, radius) {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

/**
 * A color that is a number could be taken for a vertex.
 * @param {string} color
 */
export function colorName(color) {
  return /^\d+$/.test(color) ? `color ${color}` : color;
}

/**
 * A color that is named like a hue is drawn in it. The others take the hues that are left, in order.
 * @param {string[]} palette
 */
function fillsOf(palette) {
  /** @type {number[]} */
  const hues = [];
  palette.forEach((name, kind) => {
    if (Object.hasOwn(HUES, name) && !hues.includes(HUES[name])) hues[kind] = HUES[name];
  });
  palette.forEach((_, kind) => {
    hues[kind] ??= range(PALETTE.length).find((hue) => !hues.includes(hue)) ?? kind % PALETTE.length;
  });
  return hues.map((hue) => PALETTE[hue]);
}

/**
 * @param {string[]} palette
 * @param {string} color
 * @param {number[]} center
 * @param {number} radius
 */
export function marker(palette, color, [x, y], radius) {
  const kind = palette.indexOf(color);
  const [corners, rotation, stretch] = SHAPES[kind % SHAPES.length];
  const offsets = range(corners).map((corner) => around(rotation / 360 + corner / corners, radius * stretch));
  const points = offsets.map(([dx, dy]) => [x + dx, y + dy]).join(" ");
  return svg("polygon", { points, fill: fillsOf(palette)[kind], stroke: "white" });
}

/**
 * Long names lose their middle. The cut moves toward the front until no two read alike, or else they get numbers.
 * @param {State} state
 */
export function shortNames({ vertices }) {
  const cut = (/** @type {number} */ head) =>
    vertices.map(({ id }) => {
      const characters = [...id];
      if (characters.length <= NAME_LENGTH) return id;
      return characters.toSpliced(head, characters.length - NAME_LENGTH + 1, "…").join("");
    });
  const candidates = range(NAME_LENGTH).reverse().map(cut);
  const distinct = candidates.find((names) => new Set(names).size === names.length);
  return distinct ?? candidates[0].map((name, v) => `${v + 1}:${name}`);
}

/**
 * How a pair is drawn, or null where it is not.
 * @param {Scene} scene
 * @param {number} u
 * @param {number} v
 */
export function lookOfPair({ state, labels }, u, v) {
  const isSimilar = state.similar[u][v];
  if (!labels) return isSimilar ? "kept" : null;
  if (labels[u] === labels[v]) return isSimilar ? "kept" : "forced";
  return isSimilar ? "cut" : null;
}

/**
 * A vertex that a pointer, the keyboard and a screen reader can all use. A picture holds these in their places' order.
 * @param {Scene} scene
 * @param {number} v
 * @param {Element[]} shapes
 */
export function vertexButton({ state, title, labels, picked, onVertex }, v, ...shapes) {
  const { vertices, similar } = state;
  const place = placeOrder(state).indexOf(v);
  const partners = vertices.filter((_, u) => similar[u][v]).map(({ id }) => id);
  const cluster = labels ? `, cluster ${letter(labels[v])}` : "";
  const words = `${vertices[v].id}, ${vertices[v].color}${cluster}, similar to ${partners.join(", ") || "no one"}`;

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === "Enter" || event.key === " ") onVertex(v);
    else if (event.key in ARROW_STEPS) {
      const all = button.parentElement?.querySelectorAll(".vertex") ?? [];
      const next = (place + ARROW_STEPS[event.key] + vertices.length) % vertices.length;
      /** @type {SVGElement} */ (all[next]).focus();
    } else return;
    event.preventDefault();
  }

  const button = svg(
    "g",
    {
      class: "vertex",
      role: "button",
      tabindex: place ? -1 : 0,
      "data-key": `${title} ${vertices[v].id}`,
      "data-id": vertices[v].id,
      "aria-label": words,
      "aria-pressed": String(v === picked),
      onclick: () => onVertex(v),
      onkeydown,
    },
    svg("title", {}, words),
    shapes,
  );
  return button;
}

/**
 * @param {string[]} palette
 * @param {boolean} isMatrix
 */
export function drawLegend(palette, isMatrix) {
  const entry = (/** @type {Element} */ shape, /** @type {string} */ words) =>
    html("li", {}, svg("svg", { viewBox: "0 0 30 16" }, shape), html("bdi", {}, words));
  const pair = (/** @type {string} */ look) =>
    isMatrix
      ? svg("rect", { x: 8, y: 1, width: 14, height: 14, class: look })
      : svg("line", { x1: 2, y1: 8, x2: 28, y2: 8, class: look });
  return [
    ...palette.map((color) => entry(marker(palette, color, [15, 8], 6), colorName(color))),
    entry(pair("kept"), "similar, together"),
    entry(pair("cut"), "similar, but apart"),
    entry(pair("forced"), "dissimilar, but together"),
    entry(pair("fairlet"), "a fairlet"),
    html("li", {}, "A, B, …: the clusters"),
  ];
}
