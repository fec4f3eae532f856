// The first step for a network: its columns' roles, the reader's questions, and its other options.

import { ask, errorText, LABELS, limits, worded } from "../shared/server.js";
import { bar, bullets, button, checkbox, field, fileButton, folded, form, panel } from "./controls.js";
import { paragraph, select, table, textInput } from "./controls.js";
import { setOption } from "./edits.js";
import { element } from "./elements.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */
/** @typedef {[string, string, ("checkbox" | [string, string][])?]} Setting A keyword, its label, and its kind. */

const MOST_COLUMNS = 60;
/** @type {[string, string][]} */
const ROLES = [
  ["", "no role"],
  ["id", "the name"],
  ["similar", "similar ones"],
  ["dissimilar", "dissimilar ones"],
  ["color", "the color"],
  ["source", "one of a pair"],
  ["target", "the other"],
  ["value", "the pair's value"],
  ["consensus", "a clustering"],
];
const PAIR_ROLES = ["source", "target", "value"];
const KEYWORD_OF_ROLE = { id: "id_column", similar: "similar", dissimilar: "dissimilar", consensus: "consensus" };
/** @type {Setting[]} */
const SETTINGS = [
  ["threshold", "Values above this are similar"],
  ["theta", "The share of the pairs that is similar"],
  [
    "merge",
    "Two values for one pair",
    [
      ["", "must agree"],
      ["max", "take the greater"],
      ["min", "take the lesser"],
      ["mean", "take the mean"],
      ["sum", "add up"],
    ],
  ],
  ["color_column", "The column or attribute of the colors"],
  ["weight", "The attribute of the values"],
  ["skip_rows", "Rows to skip"],
  ["sheet", "The sheet or relation"],
  ["color_sheet", "The sheet of colors"],
  ["encoding", "The text encoding"],
  ["format", "The format"],
  ["weighted", "Use the size of the values, not only their sign", "checkbox"],
  ["distances", "The values are distances, so small is similar", "checkbox"],
  ["drop_uncolored", "Leave out those with no color", "checkbox"],
];
Object.assign(LABELS, Object.fromEntries(SETTINGS.map(([keyword, label]) => [keyword, label])), {
  colors: "Add a table of colors",
  similar: "Role: similar ones",
  dissimilar: "Role: dissimilar ones",
  id_column: "Role: the name",
  columns: "Roles: one of a pair, and the other",
  consensus: "Role: a clustering",
});

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {Setting} setting
 */
export function readingField(work, project, [keyword, label, kind]) {
  const value = project.reading[keyword] ?? "";
  /** @param {unknown} given */
  const set = (given) => work.change(`“${label}”`, (copy) => setOption(copy.reading, keyword, given));
  if (kind === "checkbox") return checkbox(label, Boolean(value), set);
  return field(label, kind ? select(kind, String(value), set) : textInput(value, set));
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 * @param {() => void} openInLab
 */
export function networkStep(work, project, view, openInLab) {
  const { graph, colors } = project.files;
  const { encoding, sheet } = project.reading;
  const asList = { file: graph, reading: { encoding, sheet }, is_list: true };
  /** @param {File} file */
  function addColors(file) {
    return work.attempt(async () => {
      const stored = await ask("/data/upload", file);
      await work.change("adding the colors", (copy) => {
        copy.files.colors = stored;
        delete copy.reading.color_column;
      });
    });
  }
  const actions = bar(
    !view.read_error && button("Next: the rules", () => work.goTo("rules"), { class: "main" }),
    fileButton("Add a table of colors", addColors),
    colors && button(`Remove ${colors.name}`, () => work.change("the colors", (copy) => delete copy.files.colors)),
    view.people && view.people.length <= limits.most_vertices && button("Open it in the lab", openInLab),
    button("Start the reading again", () => work.change("the reading", (copy) => (copy.reading = {}))),
    button("This is a class list", () => work.attempt(() => work.open("/data/open", asList))),
  );
  return [
    panel(
      project.name,
      question(work, view),
      preview(work, project, view),
      view.understood && element("pre", {}, worded(view.understood)),
      bullets((view.notes ?? []).map(worded)),
      actions,
    ),
    folded("More on reading", form(SETTINGS.map((setting) => readingField(work, project, setting)))),
  ];
}

/**
 * @param {Workspace} work
 * @param {View} view
 */
function question(work, { read_error }) {
  if (!read_error) return null;
  const answers = read_error.ways.map(({ when, options }) => {
    const choose = () => work.change("the reading", (copy) => Object.assign(copy.reading, options));
    return when.length > 0 && button(worded(when), choose, { class: "reading" });
  });
  return element("div", { class: "banner fault", role: "alert" }, paragraph(errorText(read_error)), answers);
}

/**
 * Those that the reader used; or, where it stopped, those that it was given.
 * @param {Project} project
 * @param {View} view
 * @returns {Record<number, string>}
 */
function knownRoles({ reading, files }, { roles, rows = [] }) {
  if (roles) return roles;
  const pairs = String(reading.columns ?? "").split(",");
  const keywords = Object.entries({ ...KEYWORD_OF_ROLE, color: files.colors ? "" : "color_column" });
  const given = [
    ...keywords.flatMap(([role, keyword]) => [reading[keyword] ?? []].flat().map((column) => [column, role])),
    ...pairs.map((column, place) => [column, PAIR_ROLES[place]]),
  ];
  return Object.fromEntries(given.map(([column, role]) => [Number(column) || rows[0].indexOf(column) + 1, role]));
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
function preview(work, project, view) {
  const { rows = [] } = view;
  if (!rows.length) return null;
  const roles = knownRoles(project, view);
  const width = Math.min(MOST_COLUMNS, Math.max(...rows.map((cells) => cells.length)));
  const numbers = Array.from({ length: width }, (_, column) => column + 1);
  const selects = numbers.map((number) => {
    /** @param {string} role */
    const choose = (role) => work.change("a column's role", (copy) => useRoles(copy, { ...roles, [number]: role }));
    return element("td", {}, select(ROLES, roles[number] ?? "", choose, { "aria-label": `Role of column ${number}` }));
  });
  const cellsOf = (/** @type {string[]} */ cells) => numbers.map((number) => element("td", {}, cells[number - 1]));
  const body = rows.map((cells) => element("tr", {}, cellsOf(cells)));
  return table("The first rows", element("tr", {}, selects), body);
}

/**
 * @param {Project} project
 * @param {Record<number, string>} roles
 */
function useRoles({ reading, files }, roles) {
  /** @param {string} role */
  const having = (role) => Object.entries(roles).flatMap(([number, own]) => (own === role && +number ? [+number] : []));
  for (const [role, keyword] of Object.entries(KEYWORD_OF_ROLE)) setOption(reading, keyword, having(role));
  if (!files.colors) reading.color_column = having("color").length ? having("color") : 0;
  setOption(reading, "columns", PAIR_ROLES.flatMap(having).join(","));
}
