// The fewest moves that meet the rules, shown before they are made.

import { entriesOf, setColumnRule } from "./edits.js";
import { choicesChange } from "./ties.js";
import { some } from "./words.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./workspace.js").Action} Action */
/** @typedef {import("./workspace.js").Workspace} Workspace */
/** @typedef {[string, string | null, string]} Move A name, the old group if there is one, and the new group. */
/** @typedef {{ project: Project, moves: Move[], moved_bound: number | null }} Outcome */

const FEW_MOVES = 4;

/** @param {Move} move */
export function moveText([name, from, to]) {
  return from ? `${name}: from ${from} to ${to}` : `${name} joins ${to}`;
}

/**
 * To place a newcomer is no move.
 * @param {Outcome} outcome
 */
export function movedIn({ moves }) {
  return moves.filter(([, from]) => from).length;
}

/**
 * The columns that must be exactly even.
 * @param {Project} project
 * @returns {string[]}
 */
function strictColumns(project) {
  return entriesOf(project, "spread").filter((entry) => !/:\d+$/.test(entry));
}

/**
 * Where many must move, the same project with some slack is worth a try. Otherwise this gives null.
 * @param {Project} project
 * @param {Outcome} outcome
 */
export function withSlack(project, outcome) {
  if (movedIn(outcome) <= FEW_MOVES || !strictColumns(project).length) return null;
  const copy = structuredClone(project);
  for (const title of strictColumns(project)) setColumnRule(copy, title, ["spread"], "spread:1");
  return copy;
}

/**
 * Nothing changes until the user accepts. With two outcomes, the message sums up both, and lists the moves of one.
 * @param {Workspace} work
 * @param {Outcome} exact Under the rules as they are.
 * @param {Outcome | null} loose With some slack, if that needs fewer moves.
 * @param {Outcome} listed
 */
export function propose(work, exact, loose, listed = loose ?? exact) {
  const { groups } = work.words;
  const accept = () => work.replace("the moves that meet the rules", listed.project, ["The moves are made."]);
  /** @type {Action[]} */
  const actions = [[listed === loose ? "Allow give or take 1, and accept these moves" : "Accept these moves", accept]];
  const lines = [`To meet every rule as it is, ${summary(work, exact)}`];
  if (loose) {
    const columns = strictColumns(exact.project).join(", ");
    lines.push(`If you allow “give or take 1” for ${columns}, ${summary(work, loose)}`);
    lines.push(
      listed === loose ? "These are the moves with give or take 1:" : "These are the moves for the rules as they are:",
    );
    actions.push(["Show the other moves", () => propose(work, exact, loose, listed === loose ? exact : loose)]);
  }
  actions.push([`Leave the ${groups} as they are`, () => work.say("news", [])]);
  work.say("asks", [...lines, listed.moves.map(moveText)], actions);
}

/**
 * @param {Workspace} work
 * @param {Outcome} outcome
 */
function summary({ shown, words }, outcome) {
  const moved = movedIn(outcome);
  const fewest = moved === outcome.moved_bound ? "It cannot be done with fewer." : "A longer search may find fewer.";
  const sentences = [
    moved ? `${some(moved, words.member, words.members)} would move. ${fewest}` : "no one has to move.",
  ];
  if (shown) sentences.push(choicesChange(shown.project, outcome.project, shown.view.people ?? []));
  if (2 * moved > Object.keys(outcome.project.groups).length) {
    sentences.push(`So many move that those whom you moved may be with the same ${words.members} as before.`);
  }
  return sentences.join(" ");
}
