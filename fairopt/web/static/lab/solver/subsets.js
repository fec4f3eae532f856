// The cheapest partition, by a recursion over subsets that takes about 3ⁿ steps:
//
//   best(S) = the least of cost(T) + best(S without T), over the parts T that hold the first vertex of S.
//
// A subset is the whole number whose bit v says whether it holds the vertex v.

import { labelsOf, range } from "./clusterings.js";

const MOST_LISTED = 100;

/**
 * @param {number} subset
 * @param {number} n
 */
export function membersOf(subset, n) {
  const members = [];
  for (let v = 0; v < n; v++) if (subset & (1 << v)) members.push(v);
  return members;
}

/**
 * Gives the number of cheapest partitions of n vertices, and lists some of them.
 * @param {number} n
 * @param {(members: number[]) => number} costOf The cost of one part. Infinity forbids it.
 */
export function cheapestPartitions(n, costOf) {
  const everyone = (1 << n) - 1;
  const costs = Float64Array.from(range(everyone + 1), (subset) => costOf(membersOf(subset, n)));
  const best = new Float64Array(everyone + 1);
  const counts = new Float64Array(everyone + 1).fill(1);

  /**
   * Visits each part of a subset that holds its first vertex, with the best total that this part allows.
   * @param {number} subset
   * @param {(part: number, total: number) => void} visit
   */
  function forEachFirstPart(subset, visit) {
    const others = subset & (subset - 1); // This clears the lowest bit.
    visit(subset, costs[subset]);
    // Counting down within the bits of `others` goes through all of its subsets.
    for (let rest = others; rest > 0; rest = (rest - 1) & others)
      visit(subset - rest, costs[subset - rest] + best[rest]);
  }

  for (let subset = 1; subset <= everyone; subset++) {
    let least = Infinity;
    let count = 0;
    forEachFirstPart(subset, (part, total) => {
      if (total < least) [least, count] = [total, 0];
      if (total === least) count += counts[subset - part];
    });
    best[subset] = least;
    counts[subset] = count;
  }

  /** @type {number[][][]} */
  const listed = [];
  /**
   * @param {number} subset The vertices that are not yet in a part.
   * @param {number[][]} parts
   */
  function list(subset, parts) {
    if (listed.length === MOST_LISTED) return;
    if (subset === 0) return void listed.push(parts);
    forEachFirstPart(subset, (part, total) => {
      if (total === best[subset]) list(subset - part, [...parts, membersOf(part, n)]);
    });
  }

  if (best[everyone] === Infinity) return { count: 0, listed };
  list(everyone, []);
  return { count: counts[everyone], listed };
}

/**
 * The optimal clusterings whose clusters are all allowed.
 *
 * With every vertex alone, the cost is the weight of all similar pairs. A cluster lowers that by the weight inside it.
 * @param {import("./clusterings.js").Weights} weights
 * @param {(members: number[]) => boolean} isAllowed
 */
export function optimalClusterings(weights, isAllowed = () => true) {
  const { count, listed } = cheapestPartitions(weights.length, (members) => {
    if (!isAllowed(members)) return Infinity;
    let inside = 0;
    for (const u of members) for (const v of members) if (u < v) inside += weights[u][v];
    return -inside;
  });
  return { count, listed: listed.map(labelsOf) };
}
