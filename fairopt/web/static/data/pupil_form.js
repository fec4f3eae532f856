// The form in which a pupil is added, corrected or taken off the list.

import { byId } from "../shared/dom.js";
import { bar, button, field, form, select } from "./controls.js";
import { listOf, move, NAMING_ROLES, removePupil, rewrite, setPin } from "./edits.js";
import { element } from "./elements.js";
import { friendsWith } from "./ties.js";

/** @typedef {import("./types.js").Project} Project */

const MOST_SUGGESTIONS = 12; // different values of a column

/**
 * @param {import("./workspace.js").Workspace} work
 * @param {number} row It is −1 for a new pupil.
 */
export function editPupil(work, row) {
  if (!work.shown || !work.isCurrent) return;
  const { project, view } = work.shown;
  const { mentions = [], names = [], people = [], id_columns = [] } = view;
  const list = listOf(project);
  const key = list.rows[row]?.key ?? crypto.randomUUID();
  const name = people.find((person) => person.key === key)?.name ?? "this pupil";
  const dialog = /** @type {HTMLDialogElement} */ (byId("pupil"));

  const fields = list.titles.map((title, column) => {
    const role = list.roles[column];
    const required = list.roles.indexOf(role) === column && (role === "name" || role === "number");
    const attributes = { name: `cell ${column}`, list: `values-${column}`, required, autocomplete: "off" };
    const input = element("input", { type: "text", value: list.rows[row]?.cells[column] ?? "", ...attributes });
    const hint = role.endsWith("_column") ? "Put ; between several names." : "";
    return [field(title, input, { hint }), suggestions(list, column, people)];
  });
  /** @type {[string, string][]} */
  const places = names.map((own) => [own, own]);
  const pinned = project.pins.includes(key) ? project.groups[key] : "";
  const pin = select([["", "Not pinned"], ...places], pinned, () => {}, { name: "pin" });

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    const given = new FormData(/** @type {HTMLFormElement} */ (event.target));
    const cells = list.titles.map((_, column) => String(given.get(`cell ${column}`)).trim());
    dialog.close();
    const news = row < 0 ? ["The new pupil is added."] : [];
    work.change(
      row < 0 ? "adding a pupil" : `editing ${name}`,
      (copy) => fill(copy, cells, String(given.get("pin"))),
      news,
    );
  }

  /**
   * Those who named the pupil go on naming them, under the corrected name.
   * @param {Project} copy
   * @param {string[]} cells
   * @param {string} group
   */
  function fill(copy, cells, group) {
    const { rows } = listOf(copy);
    if (row < 0) rows.push({ key, cells, original: cells.map(() => "") });
    else rows[row].cells = cells;
    /** @param {string[]} own */
    const idIn = (own) =>
      id_columns
        .map((column) => own[column])
        .join(" ")
        .trim();
    if (row >= 0 && idIn(cells) !== idIn(list.rows[row].cells)) {
      rewrite(copy, mentions, (own) => own.named === row && own.row !== row, idIn(cells));
    }
    if (group !== pinned && group) move(copy, key, group);
    else if (group !== pinned) setPin(copy, key, false);
  }

  function remove() {
    dialog.close();
    const news = [`${name} is off the list, and out of the others' choices. Everyone else stays where they are.`];
    const bereft = people.filter((other) =>
      [other.friends, friendsWith(project, other)].some((own) => String(own) === key),
    );
    if (bereft.length)
      news.push(
        `That leaves no chosen friend in their ${work.words.group} for ${bereft.map((other) => other.name).join(", ")}.`,
      );
    work.change(`removing ${name}`, (copy) => removePupil(copy, mentions, row), news);
  }

  const actions = bar(
    element("button", { class: "main" }, row < 0 ? "Add the pupil" : "Keep the changes"),
    button("Cancel", () => dialog.close()),
    row >= 0 && button("Take off the list", remove, { class: "last" }),
  );
  const heading = element("h2", { id: "pupil-heading" }, row < 0 ? "A new pupil" : name);
  dialog.replaceChildren(element("form", { onsubmit }, heading, form(fields, field("Pinned to", pin)), actions));
  dialog.showModal();
}

/**
 * The pupils, for a column that names them; or else the few values that the column has.
 * @param {import("./types.js").ClassList} list
 * @param {number} column
 * @param {import("./types.js").Person[]} people
 */
function suggestions(list, column, people) {
  const values = [...new Set(list.rows.map(({ cells }) => cells[column]).filter(Boolean))];
  const few = values.length <= MOST_SUGGESTIONS ? values.map((value) => element("option", { value })) : [];
  const pupils = people.map(({ id, name }) => element("option", { value: id }, name !== id && name));
  return element("datalist", { id: `values-${column}` }, NAMING_ROLES.includes(list.roles[column]) ? pupils : few);
}
