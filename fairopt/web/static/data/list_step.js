// The first step for a class list: what each column is, what needs an answer, and the pupils themselves.

import { errorText } from "../shared/server.js";
import { bar, bullets, button, field, folded, form, panel, quiet, select, table } from "./controls.js";
import { addColumn, listOf, setRole } from "./edits.js";
import { element } from "./elements.js";
import { flawsPanel } from "./flaws.js";
import { editPupil } from "./pupil_form.js";
import { some } from "./words.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */

/** @type {[string, string][]} */
const ROLES = [
  ["none", "Information"],
  ["private", "Private note, never printed"],
  ["name", "Name"],
  ["number", "Pupil number"],
  ["gender", "Gender"],
  ["friend", "Friend chosen"],
  ["apart_column", "Keep apart from"],
  ["together_column", "Keep with"],
];
const NEW_COLUMNS = [
  ["Keep apart from", "apart_column"],
  ["Keep with", "together_column"],
  ["Friend", "friend"],
];

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
export function listStep(work, project, view) {
  const { rows, titles } = listOf(project);
  const choices = view.people?.reduce((sum, person) => sum + person.friends.length, 0) ?? 0;
  const next = button("Next: the rules", () => work.goTo("rules"), { class: view.flaws?.length ? "" : "main" });
  return [
    view.read_error && element("p", { class: "banner fault", role: "alert" }, errorText(view.read_error)),
    flawsPanel(work, project, view),
    panel(
      `What each column of ${project.name} is`,
      quiet("Please check these. In the next step, you can share out any column of information evenly."),
      form(titles.map((title, column) => field(title, roleSelect(work, project, column)))),
      bar(
        next,
        NEW_COLUMNS.map((entry) => newColumn(work, entry)),
      ),
    ),
    panel(
      `${some(rows.length, "pupil")}, who make ${some(choices, "choice")} of a friend`,
      bar(button("Add a pupil", () => editPupil(work, -1))),
      listTable(work, project, view),
    ),
    howItWasRead(work, project, view),
  ];
}

/**
 * @param {Workspace} work
 * @param {string[]} column Its title and its role.
 */
function newColumn(work, [title, role]) {
  const news = `“${title}” is the last column now. Press Edit beside a pupil to fill it in.`;
  const add = () => work.change("adding a column", (project) => addColumn(project, title, role), [news]);
  const isThere = role !== "friend" && work.shown?.project.list?.roles.includes(role);
  return !isThere && button(`Add a column “${title}”`, add);
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
function listTable(work, project, view) {
  const { titles, rows } = listOf(project);
  const flawed = new Set(view.flaws?.map(({ row, column }) => `${row} ${column}`));
  const names = new Map(view.people?.map(({ key, name }) => [key, name]));
  const heads = titles.map((title) => element("th", { scope: "col" }, element("bdi", {}, title)));
  const body = rows.map(({ key, cells }, row) => {
    const label = { "aria-label": `Edit ${names.get(key) ?? `row ${row + 1}`}`, "data-key": `edit ${key}` };
    const edit = button("Edit", () => editPupil(work, row), { class: "slim", ...label });
    const own = cells.map((cell, column) =>
      element("td", { class: flawed.has(`${row} ${column}`) && "flawed", dir: "auto" }, cell),
    );
    return element("tr", { "data-key": key }, element("td", {}, edit), own);
  });
  return table("The list", element("tr", {}, element("td"), heads), body);
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {number} column
 */
function roleSelect(work, project, column) {
  const { titles, roles } = listOf(project);
  /** @type {[string, string][]} */
  const options = [...ROLES];
  if (roles[column] === "unsure") options.unshift(["unsure", "Please choose"]);
  /** @param {string} role */
  const choose = (role) => work.change(`the meaning of “${titles[column]}”`, (copy) => setRole(copy, column, role));
  return select(options, roles[column], choose);
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
function howItWasRead(work, project, view) {
  const respelled = (view.respelled ?? []).map(([written, meant]) => `“${written}” is taken to be ${meant}.`);
  const request = { file: project.files.graph, reading: {}, is_list: false };
  const asNetwork = button("Read the file as a network instead", () =>
    work.attempt(() => work.open("/data/open", request)),
  );
  const heading = `How the file was read${respelled.length ? ` (${some(respelled.length, "name")} matched)` : ""}`;
  return (respelled.length > 0 || request.file) && folded(heading, bullets(respelled), request.file && bar(asNetwork));
}
