// Two ways from fairlets to a fair clustering. Both keep each fairlet whole, and a union of fair sets is fair.
// Both also have one color-blind step, which is plain correlation clustering.

import { cheapest, labelsOf, range, renumbered, sum } from "./clusterings.js";
import { optimalClusterings } from "./subsets.js";

/** @import { Labels, Weights } from "./clusterings.js" */
/** @typedef {(weights: Weights) => Labels} Step */

/** @type {Step} */
export function exactStep(weights) {
  return optimalClusterings(weights).listed[0];
}

/**
 * Pivot: a random vertex takes all its similar partners that are left, and so on.
 * @param {() => number} random
 * @returns {Step}
 */
export function pivotStep(random) {
  return (weights) => {
    const clusters = [];
    let left = range(weights.length);
    while (left.length) {
      const pivot = left[Math.floor(random() * left.length)];
      const cluster = left.filter((v) => v === pivot || weights[pivot][v] > 0);
      clusters.push(cluster);
      left = left.filter((v) => !cluster.includes(v));
    }
    return labelsOf(clusters);
  };
}

/**
 * A graph with one vertex for each fairlet.
 * @param {Weights} weights
 * @param {number[][]} fairlets
 * @param {(similar: number, dissimilar: number) => number} weigh Takes the counts of the pairs between two fairlets.
 */
function contracted(weights, fairlets, weigh) {
  return fairlets.map((one) =>
    fairlets.map((other) => {
      if (one === other) return 0;
      const similar = sum(one.map((u) => other.filter((v) => weights[u][v] > 0).length));
      return weigh(similar, one.length * other.length - similar);
    }),
  );
}

/**
 * The paper's algorithm: cluster the fairlets, and let each vertex go where its fairlet went.
 * Two fairlets get the sign of most of the pairs between them, and weigh the number of those. A tie is similar.
 * @param {Weights} weights
 * @param {number[][]} fairlets
 * @param {Step} step
 */
export function papersAlgorithm(weights, fairlets, step) {
  const reduced = contracted(weights, fairlets, (similar, dissimilar) =>
    similar >= dissimilar ? similar : -dissimilar,
  );
  const stepLabels = step(reduced);
  return { labels: labelsOf(fairlets).map((fairlet) => stepLabels[fairlet]), stepLabels };
}

/**
 * Move one vertex at a time to the cluster that it weighs most with, which may be an empty one, until none gains.
 * @param {Weights} weights
 * @param {Labels} start
 */
function descended(weights, start) {
  const labels = [...start];
  const numbers = range(labels.length);
  let hasMoved = true;
  while (hasMoved) {
    hasMoved = false;
    for (const v of numbers) {
      const pulls = numbers.map((cluster) => sum(weights[v].filter((_, u) => labels[u] === cluster)));
      const most = Math.max(...pulls);
      if (pulls[labels[v]] === most) continue;
      labels[v] = most > 0 ? pulls.indexOf(most) : numbers.findIndex((cluster) => !labels.includes(cluster));
      hasMoved = true;
    }
  }
  return labels;
}

/**
 * Cluster first: cluster the vertices with no regard to color, and then make the fairlets whole.
 *
 * At first, a fairlet counts as spread evenly over the clusters of its members. Each in turn goes whole to the cluster
 * that is best against the others. Then fairlets go on moving while that pays.
 * @param {Weights} weights
 * @param {number[][]} fairlets
 * @param {Step} step
 */
export function clusterFirst(weights, fairlets, step) {
  const stepLabels = renumbered(step(weights));
  const gains = contracted(weights, fairlets, (similar, dissimilar) => similar - dissimilar);
  const fairletOf = labelsOf(fairlets);
  const labels = [...stepLabels];
  fairlets.forEach((members, fairlet) => {
    const pulls = labels.map(() => 0);
    fairletOf.forEach((other, v) => {
      const share = 1 / fairlets[other].length;
      pulls[labels[v]] += gains[fairlet][other] * share;
    });
    const chosen = cheapest(range(pulls.length), (cluster) => -pulls[cluster]);
    for (const v of members) labels[v] = chosen;
  });
  const settled = descended(gains, renumbered(fairlets.map(([first]) => labels[first])));
  return { labels: fairletOf.map((fairlet) => settled[fairlet]), stepLabels };
}
