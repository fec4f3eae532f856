// The lab's graphs in fairopt's instance format. A saved file also has a find, which the audit can replay.

import { Refusal } from "../shared/actions.js";
import { ruleFrom } from "./rules.js";
import { labelsOf, partsOf, range } from "./solver/clusterings.js";
import { handLabels, hasHandClustering, similarPairs } from "./state.js";

/** @import { Answer } from "./backend.js" */
/** @import { State } from "./state.js" */

const VERSIONS = { instance: 3, find: 1 };

/**
 * @param {unknown} holds
 * @param {string} cause
 */
function require(holds, cause) {
  if (!holds) throw new Refusal(`${cause}. Mend the file, or write it again.`);
}

/**
 * @param {any} document
 * @param {string} key
 * @param {string[]} fallback
 * @returns {string[]}
 */
function perVertex(document, key, fallback) {
  const values = document[key] ?? fallback;
  require(Array.isArray(values) && values.length === fallback.length, `Its ${key} are not one for each vertex`);
  const texts = values.map((/** @type {unknown} */ value) => [value].flat());
  const isPlain = (/** @type {unknown} */ value) =>
    Number.isInteger(value) || (typeof value === "string" && value !== "");
  require(texts.every(
    (/** @type {unknown[]} */ text) => text.length && text.every(isPlain),
  ), `One of its ${key} is not a name`);
  return texts.map(String);
}

/**
 * @param {any} document
 * @param {string} key
 * @param {number} width
 * @returns {number[][]}
 */
function pairsUnder(document, key, width) {
  const rows = document[key] ?? [];
  require(Array.isArray(rows), `Its ${key} are not a list`);
  rows.forEach((/** @type {any} */ row, /** @type {number} */ place) => {
    const isWhole = Array.isArray(row) && row.length === width && row.every(Number.isInteger);
    const hasEnds = isWhole && Math.min(row[0], row[1]) >= 0 && Math.max(row[0], row[1]) < document.nr_nodes;
    require(hasEnds && row[0] !== row[1], `${key}[${place}] is not a pair of two of its vertices`);
  });
  return rows;
}

/**
 * @param {unknown} clusters
 * @param {string[]} ids
 */
function labelsByHand(clusters, ids) {
  if (clusters === undefined) return range(ids.length);
  require(Array.isArray(clusters) && clusters.every(Array.isArray), "Its clustering by hand is not a list of lists");
  const parts = /** @type {string[][]} */ (clusters).map((cluster) => cluster.map((id) => ids.indexOf(id)));
  const labels = labelsOf(parts);
  require(labels.length === ids.length &&
    !labels.includes(-1), "Its clustering by hand does not hold each vertex once");
  return labels;
}

/**
 * The part of the state that a file holds, and notes on what the lab had to leave out.
 * @param {any} document
 * @param {(n: number) => void} checkSize
 */
export function stateFrom(document, checkSize) {
  const { nr_nodes: n, version = 1, find = {} } = document;
  if (version > VERSIONS.instance) throw new Refusal("It is from a later release of fairopt. Open it in that one.");
  if (version > 1 && document.objective) throw new Refusal("It has an objective of its own. Open it in fairopt serve.");
  require(Number.isInteger(n) && n > 0 && document.positive_edges, "It lacks nr_nodes or positive_edges");
  require(find instanceof Object, "Its find is damaged");
  checkSize(n);

  const ids = perVertex(document, "ids", range(n).map(String));
  require(new Set(ids).size === n, "Two of its vertices have one id");
  const colors = perVertex(document, "colors", Array(n).fill("all"));
  const palette = [...new Set(colors)].sort();
  // The library reads such colors as one, so it would mark another graph than the page shows.
  const spellings = new Set(palette.map((color) => color.normalize("NFKC").toLowerCase().replace(/\s/g, "")));
  require(spellings.size === palette.length, "Two of its colors differ only in case or spacing");
  const hand = labelsByHand(find.hand, ids);
  const weighted = pairsUnder(document, "weighted_pairs", 3);
  const similar = ids.map(() => ids.map(() => false));
  for (const [u, v, weight = 1] of [...pairsUnder(document, "positive_edges", 2), ...weighted]) {
    similar[u][v] = weight > 0;
    similar[v][u] = weight > 0;
  }

  const fairlets = Array.isArray(find.fairlets) ? find.fairlets.filter(Array.isArray) : [];
  const fairletOf = (/** @type {string} */ id) => {
    const place = fairlets.findIndex((/** @type {unknown[]} */ members) => members.includes(id));
    return place < 0 ? null : place;
  };

  const notes = [];
  let name = typeof document.name === "string" && document.name ? document.name : "graph";
  if (weighted.some(([, , weight]) => Math.abs(weight) !== 1)) {
    name += " (signs only)";
    notes.push("The lab has no weights. Here each pair above 0 is similar, each other is dissimilar, and all count 1.");
  }
  if (document.colors?.some((/** @type {unknown} */ color) => Array.isArray(color) && color.length > 1)) {
    notes.push("In the lab a vertex has one color, so each combination of groups is a color here.");
  }
  const stated = (version > 2 ? document.fairness : undefined) ?? find.fairness;
  const rule = ruleFrom(stated) ?? (palette.length > 1 ? "1/2" : "none");
  if (stated !== undefined && !ruleFrom(stated)) notes.push(`The lab lacks the rule ${stated}, so the cap is ${rule}.`);

  /** @type {Pick<State, "name" | "vertices" | "palette" | "similar" | "rule"> & Partial<State>} */
  const state = {
    name,
    vertices: ids.map((id, v) => ({
      id,
      color: colors[v],
      turn: (v + 0.5) / n,
      hand: hand[v],
      fairlet: fairletOf(id),
    })),
    palette,
    similar,
    rule,
    seed: Number.isSafeInteger(find.seed) && find.seed >= 0 ? find.seed : 0,
  };
  if (typeof find.pipeline === "string")
    state.algorithm = find.pipeline.replace(/(two-factor|repeated-matching|partition)\+/, "");
  if (find.hand) state.tool = "hand";
  if (find.ratio && !find.one_run)
    notes.push("The lab may break ties otherwise, so its ratio may be below this find's.");
  return { state, notes };
}

/**
 * @param {State} state
 * @param {Answer} run The algorithm's answer.
 * @param {Answer | undefined} optimum The fair optimum, where the page shows one.
 */
function findOf(state, run, optimum) {
  const byId = (/** @type {number[][]} */ parts) => parts.map((part) => part.map((v) => state.vertices[v].id));
  const hand = partsOf(handLabels(state));
  const hasHand = hasHandClustering(state) || (state.tool === "hand" && state.rule === "none");
  // With many colors, `solve` has a quicker default than the best fairlets. So the file says which these are.
  const isPartition = run.fairlets?.decomposition === "partition";
  return {
    version: VERSIONS.find,
    pipeline: isPartition ? state.algorithm.replace(/\w+$/, "partition+$&") : state.algorithm,
    fairness: state.rule,
    seed: state.seed,
    one_run: true,
    graph: state.name,
    cost: run.cost,
    optimum: optimum?.cost,
    ratio: optimum?.cost && run.cost !== undefined ? run.cost / optimum.cost : undefined,
    fairlets: run.fairlets ? byId(run.fairlets.parts) : undefined,
    cycles: run.fairlets?.cycles && byId(run.fairlets.cycles),
    reduced_labels: run.stepLabels,
    hand: hasHand ? byId(hand) : undefined,
  };
}

/**
 * The text of a saved file, with one key on each line.
 * @param {Parameters<typeof findOf>} shown
 */
export function savedText(...shown) {
  const [state] = shown;
  const document = {
    format: "fairopt-instance",
    version: VERSIONS.instance,
    name: state.name,
    nr_nodes: state.vertices.length,
    fairness: state.rule,
    ids: state.vertices.map(({ id }) => id),
    colors: state.vertices.map(({ color }) => color),
    positive_edges: similarPairs(state),
    find: findOf(...shown),
  };
  const lines = Object.entries(document).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}
