// Graphs, clusterings and their cost. The vertices are 0 to n − 1.

/**
 * `weights[u][v]` is positive for a similar pair, negative for a dissimilar one, and 0 where u = v.
 * @typedef {number[][]} Weights
 */
/**
 * A clustering gives each vertex the number of its cluster.
 * @typedef {number[]} Labels
 */
/**
 * The colors are numbered from 0, and each number is in use. `preferred` has fairlets to choose where several tie.
 * @typedef {{ weights: Weights, colors: number[], preferred: (number | null)[] }} Graph
 */

/** @param {number} n */
export function range(n) {
  return Array.from({ length: n }, (_, index) => index);
}

/** @param {number[]} numbers */
export function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}

/**
 * The first item with the least cost.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} costOf
 */
export function cheapest(items, costOf) {
  const costs = items.map(costOf);
  return items[costs.indexOf(Math.min(...costs))];
}

/**
 * The weight of the disagreements: similar pairs that are apart, and dissimilar pairs that are together.
 * @param {Weights} weights
 * @param {Labels} labels
 */
export function cost(weights, labels) {
  let total = 0;
  for (let u = 0; u < labels.length; u++) {
    for (let v = 0; v < u; v++) {
      const isSimilar = weights[u][v] > 0;
      const isTogether = labels[u] === labels[v];
      if (isSimilar !== isTogether) total += Math.abs(weights[u][v]);
    }
  }
  return total;
}

/**
 * The same clustering, with its clusters numbered in order of first appearance.
 * @param {Labels} labels
 */
export function renumbered(labels) {
  const order = [...new Set(labels)];
  return labels.map((label) => order.indexOf(label));
}

/**
 * The vertices of each cluster, in order of label.
 * @param {Labels} labels
 */
export function partsOf(labels) {
  const order = [...new Set(labels)].sort((one, other) => one - other);
  return order.map((label) => range(labels.length).filter((v) => labels[v] === label));
}

/**
 * @param {number[][]} parts
 * @returns {Labels}
 */
export function labelsOf(parts) {
  return range(parts.flat().length).map((v) => parts.findIndex((part) => part.includes(v)));
}
