// Which fairlets suit a rule, and the factor that is proved for them. fairopt's manual derives it in "Sharper bounds".

import { range } from "./clusterings.js";
import { capOf, largestColor } from "./fairness.js";

/**
 * The fairlets have from t to `largest` vertices. Their median cost is at most m times the optimum.
 * Nothing is proved, and m is null, where the rule allows more than the cap 1/t does.
 * @typedef {object} Plan
 * @property {keyof typeof import("./fairlets.js").DECOMPOSITIONS} decomposition
 * @property {number} t
 * @property {number} largest
 * @property {number | null} m
 */

const PIVOT_FACTOR = 3;
const KAPPA = (1 + Math.SQRT2) / 2;

/**
 * Gives null where the vertices cannot be split into fair sets of distinct colors.
 * @param {number[]} colors
 * @param {string} rule
 * @param {boolean} prefersHub Whether to use the hub for three or more equal colors.
 * @returns {Plan | null}
 */
export function planFor(colors, rule, prefersHub) {
  const [numerator, denominator] = capOf(rule, colors);
  const t = Math.max(2, Math.ceil(denominator / numerator));
  if (largestColor(range(colors.length), colors).length * t > colors.length) return null;

  const C = new Set(colors).size;
  /** @type {Plan} */
  let plan = { decomposition: "partition", t, largest: Math.min(2 * t - 1, C), m: 2 };
  if (t === 2 && rule !== "equal") plan = { ...plan, decomposition: "two-factor", m: C === 2 ? 2 : 8 / 3 };
  else if (t === C && C > 2 && prefersHub) plan = { ...plan, decomposition: "hub", m: 4 * (1 - 1 / C) };
  else if (t === C) plan = { ...plan, decomposition: "repeated-matching", m: 2 * (C - 1) };
  return numerator * t === denominator ? plan : { ...plan, m: null };
}

/**
 * The most that the cost can be, as a multiple of the optimum. With Pivot, that is the cost on average.
 * @param {Plan} plan
 * @param {boolean} isClusterFirst
 * @param {boolean} isExact Whether the color-blind step is exact, and not Pivot.
 */
export function provedFactor({ t, largest, m }, isClusterFirst, isExact) {
  if (m === null) return null;
  const inside = ((largest - 1) / (2 * t)) * (m + 2);
  let factor;
  if (isClusterFirst) {
    const rho = isExact ? 1 : PIVOT_FACTOR;
    factor = rho + 2 * (1 - 1 / largest) * m + Math.max(0, 1 - 4 / largest) * (1 + inside);
  } else {
    const b = isExact ? 1 : PIVOT_FACTOR * (largest / t) ** 2;
    factor = largest <= 3 ? m + b * (1 + m) : b + inside + KAPPA * m * (1 + b);
  }
  return Math.ceil(100 * factor - 1e-9) / 100; // A factor that was rounded down would not be proved.
}
