// A clustering of a small graph. The vertices stand on a ring, and the pairs are lines.

import { svg } from "../shared/dom.js";
import { around, lookOfPair, marker, shortNames, vertexButton } from "./marks.js";
import { partsOf } from "./solver/clusterings.js";
import { letter, placeOrder } from "./state.js";

const RADIUS = { ring: 140, vertex: 11, letters: 175, names: 196 };
const FONT = { short: 19, long: 16 };
const TINTS = 6; // The style sheet has this many for clusters.

/** @param {import("./marks.js").Scene} scene */
export function drawRing(scene) {
  const { state, labels, fairlets } = scene;
  const { vertices, palette } = state;
  const order = placeOrder(state);
  const places = vertices.map(({ turn }) => around(turn, RADIUS.ring));

  /** @param {number[]} members */
  function corners(members) {
    const points = order.filter((v) => members.includes(v)).map((v) => places[v]);
    return `M${points.join("L")}Z`;
  }

  // A wide stroke rounds a hull off, and a wider one beneath it is its border.
  const hulls = partsOf(labels ?? []).map((members, cluster) =>
    svg(
      "g",
      { class: `hull tint-${cluster % TINTS}` },
      svg("path", { d: corners(members), class: "border" }),
      svg("path", { d: corners(members) }),
    ),
  );
  const bands = fairlets.map((members) => svg("path", { d: corners(members), class: "fairlet" }));

  const lines = order.flatMap((u, place) =>
    order.slice(0, place).flatMap((v) => {
      const look = lookOfPair(scene, u, v);
      const ends = { x1: places[u][0], y1: places[u][1], x2: places[v][0], y2: places[v][1] };
      if (!look) return [];
      return [
        svg("line", { ...ends, class: look }),
        svg("line", { ...ends, class: "reach", onclick: () => scene.onPair(u, v) }),
      ];
    }),
  );

  const names = shortNames(state);
  const longest = Math.max(...names.map((name) => [...name].length));
  const isLong = longest > 2;
  const font = isLong ? FONT.long : FONT.short;
  const buttons = order.map((v) => {
    const { color, turn } = vertices[v];
    const [cx, cy] = places[v];
    const [x, y] = around(turn, RADIUS.names - (isLong ? 4 : 0));
    const [letterX, letterY] = around(turn, RADIUS.letters);
    const side = x < 0 ? "ends" : "starts";
    return vertexButton(
      scene,
      v,
      svg("circle", { cx, cy, r: RADIUS.vertex + 11, class: "target" }),
      marker(palette, color, places[v], RADIUS.vertex),
      svg("text", { x, y, class: `name ${isLong ? side : ""}`, "font-size": font }, names[v]),
      svg("text", { x: letterX, y: letterY, class: "letter" }, labels && letter(labels[v])),
    );
  });

  const halfHeight = RADIUS.names + 14;
  const halfWidth = isLong ? RADIUS.names + 0.68 * font * longest : halfHeight;
  const viewBox = [-halfWidth, -halfHeight, 2 * halfWidth, 2 * halfHeight].join(" ");
  return svg("svg", { viewBox, role: "group", "aria-label": scene.title }, hulls, bands, lines, buttons);
}
