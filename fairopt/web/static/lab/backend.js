// What the lab needs from whatever solves for it: `fairopt serve`, or a solver in the page.

/**
 * What one picture shows. Where there is no clustering, `refusal` says why.
 * @typedef {object} Answer
 * @property {"blind" | "fair" | "algorithm"} picture
 * @property {string} [refusal]
 * @property {number[]} [labels]
 * @property {number} [cost]
 * @property {boolean} [isOptimal] Whether the cost is proved to be the least.
 * @property {number} [lowerBound]
 * @property {string} [oneOf] Such as "one of 16 optima".
 * @property {number[][]} [optima] The labels of some of those.
 * @property {{ decomposition: string, parts: number[][], weight: number, cycles?: number[][] } | null} [fairlets]
 * @property {number[]} [stepLabels] What the algorithm's color-blind step gave.
 * @property {number | null} [bound] The least factor that is proved for the algorithm here.
 * @property {number | null} [papersBound] The factor of the paper's theorem, where that applies.
 * @property {boolean} [isChecked] Whether Coq has checked `bound`.
 */

/**
 * A graph in fairopt's instance format, and what the user should know about how it was read.
 * @typedef {{ document: any, notes?: string[] }} Opened
 */

/** @typedef {{ family: string, n: number, colors: number, seed: number }} Recipe */

/**
 * @typedef {object} Backend
 * @property {number} mostVertices
 * @property {string} beyondLimit What to do with a larger graph.
 * @property {string[]} algorithms The first is the default.
 * @property {string[]} families
 * @property {(state: import("./state.js").State, signal: AbortSignal) => AsyncIterable<Answer>} solve
 * @property {(file: File) => Promise<Opened>} open
 * @property {(recipe: Recipe) => Promise<Opened>} generate
 * @property {(kind: string, state: import("./state.js").State) => Promise<void>} [download] A lesson or a certificate.
 */

/** The titles of the algorithms, by their names in an audit. */
export const ALGORITHMS = /** @type {Record<string, string>} */ ({
  lp: "The paper's, with LP rounding",
  exact: "The paper's, with an exact step",
  pivot: "The paper's, with Pivot",
  local: "The paper's, with local search",
  "hub+lp": "The hub, with LP rounding",
  "cluster-first+lp": "Cluster first, with LP rounding",
  "cluster-first+exact": "Cluster first, with an exact step",
  "cluster-first+pivot": "Cluster first, with Pivot",
  "match-one-color+lp": "Match one color",
  "closest-fair+lp": "Closest fair",
});

/** @param {string} algorithm */
export function isRandom(algorithm) {
  return !algorithm.endsWith("exact");
}
