// The fairness rule. It is "none", "equal", or a cap such as "3/5" on each color's share of a cluster.

import { partsOf } from "./clusterings.js";

/**
 * The rule as a cap, [numerator, denominator]. C colors are equal just where none has more than 1/C.
 * @param {string} rule
 * @param {number[]} colors
 */
export function capOf(rule, colors) {
  if (rule === "none") return [1, 1];
  if (rule === "equal") return [1, new Set(colors).size];
  return rule.split("/").map(Number);
}

/**
 * The members that have the commonest color among them.
 * @param {number[]} members
 * @param {number[]} colors
 */
export function largestColor(members, colors) {
  const byColor = partsOf(members.map((v) => colors[v]));
  const largest = byColor.reduce((one, other) => (other.length > one.length ? other : one), []);
  return largest.map((place) => members[place]);
}

/**
 * Gives the test of whether a set of vertices is fair. It multiplies out, so that nothing is rounded.
 * @param {string} rule
 * @param {number[]} colors
 * @returns {(members: number[]) => boolean}
 */
export function fairnessTest(rule, colors) {
  const [numerator, denominator] = capOf(rule, colors);
  return (members) => {
    const counts = colors.map(() => 0);
    for (const v of members) counts[colors[v]] += 1;
    return Math.max(...counts) * denominator <= members.length * numerator;
  };
}
