// A clustering of a graph with too many lines to read. Each vertex is a row and a column, and each pair a cell.

import { svg } from "../shared/dom.js";
import { lookOfPair, marker, shortNames, vertexButton } from "./marks.js";
import { letter, placeOrder } from "./state.js";

const SIDE = 400;
const LARGEST_FONT = 15;

/** @param {import("./marks.js").Scene} scene */
export function drawMatrix(scene) {
  const { state, labels, fairlets } = scene;
  const order = placeOrder(state);
  const cell = SIDE / order.length;
  const font = Math.min(LARGEST_FONT, cell);

  /**
   * One path for all the cells of a kind, since thousands of elements would be slow to draw.
   * @param {string} look
   * @param {(u: number, v: number) => boolean} isOne
   */
  function cells(look, isOne) {
    const squares = order.flatMap((u, row) =>
      order.map((v, column) =>
        u !== v && isOne(u, v) ? `M${column * cell} ${row * cell}h${cell}v${cell}h${-cell}z` : "",
      ),
    );
    return svg("path", { d: squares.join(""), class: look });
  }

  /** @param {MouseEvent} event */
  function onclick(event) {
    const box = frame.getBoundingClientRect();
    const at = (/** @type {number} */ share) =>
      order[Math.max(0, Math.min(order.length - 1, Math.floor(share * order.length)))];
    const u = at((event.clientY - box.top) / box.height);
    const v = at((event.clientX - box.left) / box.width);
    if (u !== v) scene.onPair(u, v);
  }

  const pairs = ["kept", "cut", "forced"].map((look) => cells(look, (u, v) => lookOfPair(scene, u, v) === look));
  const inFairlets = cells("fairlet", (u, v) => fairlets.some((members) => members.includes(u) && members.includes(v)));
  const diagonal = order.map((_, place) => `M${place * cell} ${place * cell}h${cell}v${cell}h${-cell}z`).join("");
  const rules = order.map((_, place) => `M0 ${place * cell}H${SIDE}M${place * cell} 0V${SIDE}`).join("");
  const frame = svg("rect", { width: SIDE, height: SIDE, class: "reach", onclick });

  const names = shortNames(state);
  const margin = font * (2 + 0.62 * Math.max(...names.map((name) => [...name].length)));
  const buttons = order.map((v, place) => {
    const y = (place + 0.5) * cell;
    return vertexButton(
      scene,
      v,
      svg("rect", { x: -margin, y: place * cell, width: margin - 1, height: cell, class: "target" }),
      marker(state.palette, state.vertices[v].color, [-0.8 * font, y], 0.4 * font),
      svg("text", { x: -1.6 * font, y, class: "name ends", "font-size": font }, names[v]),
      svg("text", { x: SIDE + font, y, class: "letter", "font-size": font }, labels && letter(labels[v])),
    );
  });

  const viewBox = [-margin - 2, -4, margin + SIDE + 2 * font + 2, SIDE + 8].join(" ");
  const grid = [
    svg("path", { d: diagonal, class: "diagonal" }),
    svg("path", { d: `${rules}M0 ${SIDE}H${SIDE}V0`, class: "grid" }),
  ];
  return svg(
    "svg",
    { viewBox, class: "matrix", role: "group", "aria-label": scene.title },
    pairs,
    grid,
    inFairlets,
    frame,
    buttons,
  );
}
