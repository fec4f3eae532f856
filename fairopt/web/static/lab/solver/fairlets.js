// Line 1 of the paper's algorithm: split the vertices into fairlets, which are small sets of distinct colors.
// Vertices with nearly the same similar partners should share a fairlet.

import { cheapest, partsOf, range, sum } from "./clusterings.js";
import { cheapestPartitions, membersOf } from "./subsets.js";

/** @import { Graph } from "./clusterings.js" */
/**
 * `weight` is the optimum of the decomposition's model. Only the 2-factor has `cycles`.
 * @typedef {{ fairlets: number[][], weight: number, cycles?: number[][] }} Decomposition
 */

/**
 * The paper's median cost. For each vertex w, the members that are similar to w and those that are not are counted,
 * and the smaller count is paid. A vertex is similar to itself. For two members, this is their Hamming distance.
 * @param {Graph} graph
 * @param {number[]} members
 */
function medianCost({ weights }, members) {
  const similarCounts = weights.map((row) => members.filter((v) => row[v] >= 0).length);
  return sum(similarCounts.map((count) => Math.min(count, members.length - count)));
}

/**
 * The median cost, less a little for a preferred set. All those bits stay under 1, so they only break ties.
 * @param {Graph} graph
 * @param {number[]} members
 */
function costWithTieBreak(graph, members) {
  const first = graph.preferred[members[0]];
  const isPreferred = first !== null && members.every((v) => graph.preferred[v] === first);
  return medianCost(graph, members) - (isPreferred ? 1 / 64 : 0);
}

/**
 * The cheapest way to give each of `choosers` a different one of `partners`, of another color.
 *
 * The choosers go in order, so the subset of partners that are taken also says whose turn it is.
 * @param {Graph} graph
 * @param {number[]} choosers
 * @param {number[]} partners
 */
function assignment(graph, choosers, partners) {
  const n = choosers.length;
  const distance = choosers.map((u) =>
    partners.map((v) => (graph.colors[u] === graph.colors[v] ? Infinity : costWithTieBreak(graph, [u, v]))),
  );
  const best = [0];
  const lastTaken = [-1];
  for (let taken = 1; taken < 1 << n; taken++) {
    const places = membersOf(taken, n);
    const total = (/** @type {number} */ last) => best[taken - (1 << last)] + distance[places.length - 1][last];
    lastTaken[taken] = cheapest(places.reverse(), total);
    best[taken] = total(lastTaken[taken]);
  }

  /** @type {number[]} */
  const partnerOf = [];
  let taken = (1 << n) - 1;
  for (const chooser of choosers.toReversed()) {
    partnerOf[chooser] = partners[lastTaken[taken]];
    taken -= 1 << lastTaken[taken];
  }
  return { partnerOf, weight: Math.ceil(best[(1 << n) - 1]) };
}

/**
 * Cut a cycle into pairs of neighbors, with the least median cost. An odd cycle also needs one triple.
 * Two colors cannot alternate around an odd cycle, so somewhere three neighbors have three colors.
 * @param {Graph} graph
 * @param {number[]} cycle
 */
function splitCycle(graph, cycle) {
  const splits = cycle.map((_, start) => {
    const rest = [...cycle.slice(start), ...cycle.slice(0, start)];
    const parts = [rest.splice(0, 2 + (cycle.length % 2))];
    while (rest.length) parts.push(rest.splice(0, 2));
    return parts;
  });
  const allowed = splits.filter(([first]) => new Set(first.map((v) => graph.colors[v])).size === first.length);
  return cheapest(allowed, (parts) => sum(parts.map((part) => costWithTieBreak(graph, part))));
}

/**
 * For a cap of 1/2. Each vertex picks a successor of another color, and the cycles that this makes are cut up.
 * @param {Graph} graph
 * @returns {Decomposition}
 */
function twoFactor(graph) {
  const everyone = range(graph.colors.length);
  const { partnerOf: successor, weight } = assignment(graph, everyone, everyone);
  /** @type {number[][]} */
  const cycles = [];
  for (const start of everyone) {
    if (cycles.flat().includes(start)) continue;
    const cycle = [start];
    for (let v = successor[start]; v !== start; v = successor[v]) cycle.push(v);
    cycles.push(cycle);
  }
  return { fairlets: cycles.flatMap((cycle) => splitCycle(graph, cycle)), weight, cycles };
}

/**
 * For equal colors. Each color is matched with the next, and each path is a fairlet.
 * @param {Graph} graph
 * @returns {Decomposition}
 */
function repeatedMatching(graph) {
  const classes = partsOf(graph.colors);
  const matchings = classes.slice(1).map((next, color) => assignment(graph, classes[color], next));
  const fairlets = classes[0].map((start) => {
    const path = [start];
    for (const { partnerOf } of matchings) path.push(partnerOf[path[path.length - 1]]);
    return path;
  });
  return { fairlets, weight: sum(matchings.map(({ weight }) => weight)) };
}

/**
 * For equal colors. One color, the hub, is matched with each of the others. Every color is tried as the hub.
 * @param {Graph} graph
 * @returns {Decomposition}
 */
function hub(graph) {
  const classes = partsOf(graph.colors);
  const candidates = classes.map((centers) => {
    const matchings = classes.filter((other) => other !== centers).map((other) => assignment(graph, centers, other));
    const fairlets = centers.map((center) => [center, ...matchings.map(({ partnerOf }) => partnerOf[center])]);
    return { fairlets, weight: sum(matchings.map(({ weight }) => weight)) };
  });
  return cheapest(candidates, ({ weight }) => weight);
}

/**
 * For a cap of 1/t. These are the fairlets of t to 2t − 1 vertices with the least median cost of all.
 * @param {Graph} graph
 * @param {number} t
 * @returns {Decomposition}
 */
function partition(graph, t) {
  const { listed } = cheapestPartitions(graph.colors.length, (members) => {
    const colors = new Set(members.map((v) => graph.colors[v]));
    const isFairlet = colors.size === members.length && t <= members.length && members.length < 2 * t;
    return isFairlet ? costWithTieBreak(graph, members) : Infinity;
  });
  return { fairlets: listed[0], weight: sum(listed[0].map((fairlet) => medianCost(graph, fairlet))) };
}

export const DECOMPOSITIONS = { "two-factor": twoFactor, "repeated-matching": repeatedMatching, hub, partition };
