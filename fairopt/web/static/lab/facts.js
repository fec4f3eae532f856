// The lines under each picture. The first is its cost.

import { isRandom } from "./backend.js";
import { commonestColor } from "./rules.js";
import { cost, partsOf } from "./solver/clusterings.js";
import { fairnessTest } from "./solver/fairness.js";
import { graphOf, handLabels, letter } from "./state.js";

/** @import { Answer } from "./backend.js" */
/** @import { State } from "./state.js" */
/** @typedef {Answer & { cost: number }} Solved */

// The lesson rounds 9/8 to 1.12, so the lab must too.
const AS_IN_PYTHON = /** @type {const} */ ({ maximumFractionDigits: 2, roundingMode: "halfEven", useGrouping: false });

/** @param {number} number */
function figure(number) {
  return number.toLocaleString("en", AS_IN_PYTHON);
}

/**
 * @param {number} top
 * @param {number} bottom
 */
export function quotient(top, bottom) {
  if (bottom) return figure(top / bottom);
  return top ? "∞" : "1";
}

/**
 * A record stands only beside the bound that it was set under.
 * @param {State} state
 * @param {Answer} run
 */
export function settingOf({ algorithm, rule }, run) {
  return `${algorithm} ${rule} ${run.bound ?? ""}`;
}

/**
 * @param {Solved} optimum
 * @param {Solved} [blind] The color-blind optimum, where this is the fair one and both are shown.
 */
export function optimumFacts(optimum, blind) {
  if (!optimum.isOptimal)
    return [`cost ${optimum.cost}`, `the best found; the optimum is at least ${optimum.lowerBound}`];
  const proof = ["proved optimal", optimum.oneOf].filter(Boolean).join(", ");
  return [
    `cost ${optimum.cost}`,
    proof,
    blind?.isOptimal ? `price of fairness ${quotient(optimum.cost, blind.cost)}` : "",
  ];
}

/**
 * @param {State} state
 * @param {Solved} run
 */
function boundText({ algorithm }, { bound, papersBound, isChecked }) {
  if (!bound) return "no bound on the ratio is proved here";
  const parts = [`ratio bound ${bound}${isRandom(algorithm) ? " on average" : ""}`];
  if (papersBound) parts.push(`the paper's is ${papersBound}`);
  if (!isChecked) parts.push("not machine-checked");
  return parts.join("; ");
}

/**
 * @param {State} state
 * @param {Solved} run
 * @param {Solved} [fair] The fair optimum, where it is shown.
 */
export function algorithmFacts(state, run, fair) {
  const worst = state.worst[settingOf(state, run)];
  let ratio = "";
  if (fair?.isOptimal) {
    ratio = `ratio ${quotient(run.cost, fair.cost)}${isRandom(state.algorithm) ? " in this run" : ""}`;
    if (worst) ratio += `; your worst so far ${figure(worst)}`;
  } else if (fair) ratio = `ratio at least ${Math.max(1, Math.floor((100 * run.cost) / fair.cost) / 100)}`;
  const model = run.fairlets?.decomposition === "two-factor" ? `the 2-factor weighs ${run.fairlets.weight}` : "";
  return [`cost ${run.cost}`, ratio, boundText(state, run), model];
}

/**
 * @param {State} state
 * @param {Solved} [fair] The fair optimum, where it is shown.
 */
export function handFacts(state, fair) {
  const { weights, colors } = graphOf(state);
  const labels = handLabels(state);
  const own = cost(weights, labels);
  const clusters = partsOf(labels);
  const isFair = fairnessTest(state.rule, colors);
  const unfair = clusters.findIndex((members) => !isFair(members));
  if (unfair >= 0)
    return [
      `cost ${own}`,
      `not fair: in cluster ${letter(unfair)}, ${commonestColor(state, colors, clusters[unfair])}`,
    ];
  if (!fair) return [`cost ${own}`, "fair"];
  if (!fair.isOptimal) return [`cost ${own}`, "fair", `the solver's best costs ${fair.cost}, and is not proved`];
  return [
    `cost ${own}`,
    "fair",
    own === fair.cost ? "You found an optimum." : `${quotient(own, fair.cost)} times the optimum`,
  ];
}
