// The fairness rules that the lab offers, and how it words them.

import { colorName } from "./marks.js";
import { range } from "./solver/clusterings.js";
import { fairnessTest, largestColor } from "./solver/fairness.js";

/** The stops of the slider, from the tightest rule to none. */
export const RULES = [
  "equal",
  "1/8",
  "1/6",
  "1/5",
  "1/4",
  "1/3",
  "2/5",
  "1/2",
  "3/5",
  "2/3",
  "3/4",
  "4/5",
  "9/10",
  "none",
];

/**
 * @param {number} a
 * @param {number} b
 * @returns {number}
 */
function greatestCommonDivisor(a, b) {
  return b ? greatestCommonDivisor(b, a % b) : a;
}

/**
 * @param {number} numerator
 * @param {number} denominator
 */
function capRule(numerator, denominator) {
  const divisor = greatestCommonDivisor(numerator, denominator);
  return numerator === denominator ? "none" : `${numerator / divisor}/${denominator / divisor}`;
}

/**
 * A rule in the lab's own spelling, from one such as "0.6" or "60%". Gives null for a rule that the lab lacks.
 * @param {unknown} given
 */
export function ruleFrom(given) {
  const text = String(given).trim().toLowerCase();
  if (text === "none" || text === "equal") return text;
  const fraction = text.match(/^(\d{1,12})\/(\d{1,12})$/);
  const decimal = text.match(/^(\d{0,3})(?:\.(\d{1,9}))?(%?)$/);
  let share = [0, 0];
  if (fraction) share = [Number(fraction[1]), Number(fraction[2])];
  else if (decimal) {
    const [, whole, decimals = "", percent] = decimal;
    share = [Number(whole + decimals), 10 ** decimals.length * (percent ? 100 : 1)];
  }
  return 0 < share[0] && share[0] <= share[1] ? capRule(share[0], share[1]) : null;
}

/**
 * The slider's stop for a rule. A cap between two stops stands at the looser one.
 * @param {string} rule
 */
export function stopOf(rule) {
  const share = (/** @type {string} */ cap) =>
    cap
      .split("/")
      .map(Number)
      .reduce((top, bottom) => top / bottom);
  if (RULES.includes(rule)) return RULES.indexOf(rule);
  return RULES.findIndex((stop) => stop === "none" || share(stop) >= share(rule));
}

/**
 * Unions of fair sets are fair. So some clustering is fair just where all vertices together are.
 * @param {string} rule
 * @param {number[]} colors
 */
export function isFeasible(rule, colors) {
  return fairnessTest(rule, colors)(range(colors.length));
}

/** @param {number[]} colors */
export function tightestCap(colors) {
  return capRule(largestColor(range(colors.length), colors).length, colors.length);
}

/**
 * Such as "3 of the 4 are blue".
 * @param {import("./state.js").State} state
 * @param {number[]} colors
 * @param {number[]} members
 */
export function commonestColor({ vertices }, colors, members) {
  const commonest = largestColor(members, colors);
  const color = colorName(vertices[commonest[0]].color);
  return members.length === 1
    ? `its only vertex is ${color}`
    : `${commonest.length} of the ${members.length} are ${color}`;
}
