// The lab's three answers for one graph: the color-blind optimum, the fair optimum, and an algorithm's clustering.

import { clusterFirst, exactStep, papersAlgorithm, pivotStep } from "./algorithms.js";
import { cost } from "./clusterings.js";
import { DECOMPOSITIONS } from "./fairlets.js";
import { fairnessTest } from "./fairness.js";
import { planFor, provedFactor } from "./plan.js";
import { seededRandom } from "./random.js";
import { optimalClusterings } from "./subsets.js";

/** @import { Graph } from "./clusterings.js" */
/** @import { Answer } from "../backend.js" */
/** @typedef {{ graph: Graph, rule: string, algorithm: string, seed: number }} Question */

/**
 * @param {"blind" | "fair"} picture
 * @param {Graph} graph
 * @param {string} rule
 * @returns {Answer}
 */
function optimum(picture, { weights, colors }, rule) {
  const { count, listed } = optimalClusterings(weights, fairnessTest(rule, colors));
  if (count === 0) return { picture, refusal: "No clustering is fair." };
  const oneOf = count === 1 ? "the only optimum" : `one of ${count.toLocaleString("en")} optima`;
  return { picture, labels: listed[0], cost: cost(weights, listed[0]), isOptimal: true, oneOf, optima: listed };
}

/**
 * @param {Question} question
 * @returns {Answer}
 */
function run({ graph, rule, algorithm, seed }) {
  const isClusterFirst = algorithm.startsWith("cluster-first");
  const isExact = algorithm.endsWith("exact");
  const plan = planFor(graph.colors, rule, isClusterFirst);
  if (!plan) return { picture: "algorithm", refusal: "These colors cannot be split into fairlets under this cap." };

  const { fairlets, weight, cycles } = DECOMPOSITIONS[plan.decomposition](graph, plan.t);
  fairlets.sort((one, other) => Math.min(...one) - Math.min(...other));
  const step = isExact ? exactStep : pivotStep(seededRandom(seed));
  const { labels, stepLabels } = (isClusterFirst ? clusterFirst : papersAlgorithm)(graph.weights, fairlets, step);
  return {
    picture: "algorithm",
    labels,
    cost: cost(graph.weights, labels),
    fairlets: { decomposition: plan.decomposition, parts: fairlets, weight, cycles },
    stepLabels,
    bound: provedFactor(plan, isClusterFirst, isExact),
    isChecked: true,
  };
}

/** @param {Question} question */
export function answers(question) {
  return [optimum("blind", question.graph, "none"), optimum("fair", question.graph, question.rule), run(question)];
}
