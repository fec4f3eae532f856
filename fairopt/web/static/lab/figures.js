// The lab's figures. Each has a title, a picture and its facts, and keeps its size whatever it says.

import { html } from "../shared/dom.js";
import { algorithmFacts, handFacts, optimumFacts, quotient } from "./facts.js";
import { drawMatrix } from "./matrix.js";
import { drawRing } from "./ring.js";
import { commonestColor, isFeasible, tightestCap } from "./rules.js";
import { range, renumbered } from "./solver/clusterings.js";
import { graphOf, handLabels } from "./state.js";

/** @import { Child } from "../shared/dom.js" */
/** @import { Lab } from "./lab.js" */
/** @typedef {"blind" | "fair" | "algorithm" | "hand"} Picture */

const MOST_ON_A_RING = 16;
const TITLES = {
  blind: "The color-blind optimum",
  fair: "The fair optimum",
  algorithm: "The algorithm",
  hand: "Your clustering",
};
const UNPROVED_TITLES = { blind: "The best found with no cap", fair: "The best fair one found" };
const WAITING = "…";

/** @param {import("./state.js").State} state */
export function isMatrix({ vertices }) {
  return vertices.length > MOST_ON_A_RING;
}

/**
 * @param {Lab} lab
 * @param {Picture} picture
 * @returns {Child[]}
 */
function facts(lab, picture) {
  const { state } = lab;
  const { colors } = graphOf(state);
  if (picture === "hand") return handFacts(state, lab.visible("fair"));
  if (picture === "algorithm" && !isFeasible(state.rule, colors)) return ["none"];
  if (picture === "fair" && !isFeasible(state.rule, colors)) {
    const cap = tightestCap(colors);
    const onclick = () => lab.edit((next) => (next.rule = cap));
    return [
      "none",
      `There is no fair clustering: ${commonestColor(state, colors, range(colors.length))}.`,
      html("button", { "data-key": "cap", onclick }, cap === "none" ? "Use no cap" : `Use the cap ${cap}`),
    ];
  }
  if (state.covered.includes(picture)) {
    return [
      "covered",
      html("button", { "data-key": `show ${picture}`, onclick: () => lab.uncover(picture) }, "Show it"),
    ];
  }
  const solved = lab.visible(picture);
  if (!solved) return lab.isFresh(picture) ? ["none", lab.answers[picture]?.refusal] : [WAITING];
  if (picture === "algorithm") return algorithmFacts(state, solved, lab.visible("fair"));
  return optimumFacts(solved, picture === "fair" ? lab.visible("blind") : undefined);
}

/**
 * Where several clusterings are optimal, two buttons step through them.
 * @param {Lab} lab
 * @param {Picture} picture
 * @returns {Child[]}
 */
function caption(lab, picture) {
  if (picture === "hand" || picture === "algorithm") return [TITLES[picture]];
  const optimum = lab.visible(picture);
  if (optimum && !optimum.isOptimal) return [UNPROVED_TITLES[picture]];
  const count = optimum?.optima?.length ?? 1;
  if (count < 2) return [TITLES[picture]];
  const shown = lab.state.shown[picture] % count;

  /**
   * @param {number} step
   * @param {string} words
   */
  function button(step, words) {
    const onclick = () => lab.look((state) => (state.shown[picture] = (shown + step + count) % count));
    return html(
      "button",
      { class: "step", "aria-label": words, "data-key": `${picture} ${words}`, onclick },
      step > 0 ? "›" : "‹",
    );
  }
  return [
    TITLES[picture].replace("The", "A"),
    button(-1, "Previous optimum"),
    String(shown + 1),
    button(1, "Next optimum"),
  ];
}

/** @param {Lab} lab */
export function drawFigures(lab) {
  const { state } = lab;
  /** @type {Picture[]} */
  const pictures = ["blind", "fair", "algorithm"];
  if (state.tool === "hand") pictures.push("hand");
  return pictures.map((picture) => {
    const labels = picture === "hand" ? handLabels(state) : lab.drawnLabels(picture);
    /** @type {import("./marks.js").Scene} */
    const scene = {
      state,
      title: TITLES[picture],
      labels: labels && renumbered(labels),
      fairlets: (picture === "algorithm" && labels && lab.answers.algorithm?.fairlets?.parts) || [],
      picked: lab.picked,
      onVertex: (v) => lab.clickVertex(v),
      onPair: (u, v) => lab.clickPair(u, v),
    };
    const [cost, ...lines] = facts(lab, picture);
    return html(
      "figure",
      {
        id: `${picture}-picture`,
        class: state.covered.includes(picture) && "covered",
        "aria-busy": String(cost === WAITING),
      },
      html("figcaption", {}, caption(lab, picture)),
      isMatrix(state) ? drawMatrix(scene) : drawRing(scene),
      html("p", { class: "cost" }, cost),
      html(
        "div",
        { class: "facts" },
        lines.filter(Boolean).map((line) => html("p", {}, line)),
      ),
    );
  });
}

/**
 * One line with every cost. A phone shows only one picture at a time.
 * @param {Lab} lab
 */
export function summary(lab) {
  const [blind, fair, run] = [lab.visible("blind"), lab.visible("fair"), lab.visible("algorithm")];
  const ratio = run && fair?.isOptimal && fair.cost ? `, ratio ${quotient(run.cost, fair.cost)}` : "";
  const costs = [blind && `blind ${blind.cost}`, fair && `fair ${fair.cost}`, run && `algorithm ${run.cost}${ratio}`];
  return costs.filter(Boolean).join(" · ");
}
