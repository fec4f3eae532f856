// A card for each group, and the bar that acts on the person who is selected.

import { bar, button, paragraph, select } from "./controls.js";
import { listOf, move, setPin } from "./edits.js";
import { element, focusOn } from "./elements.js";
import { editPupil } from "./pupil_form.js";
import { nameInput } from "./rules_step.js";
import { trouble } from "./ties.js";

/** @typedef {import("./types.js").Person} Person */
/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */

const SHOWN_GROUPS = 200;
const SHOWN_PEOPLE = 300;
const SHOWN_TIES = 12;
const DRAGGED = "text/x-person";

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
export function cards(work, project, view) {
  const { people = [], names = [], avoids = {} } = view;
  const selected = people.find(({ key }) => key === work.selected);
  const pins = new Set(project.pins);

  /** @param {Person} person */
  function tieTo({ key }) {
    if (!selected) return "";
    if (avoids[selected.key]?.includes(key)) return "keep apart";
    if (!selected.friends.includes(key)) return "";
    return project.list ? "friend" : "similar";
  }

  /** @param {Person} person */
  function entry(person) {
    const tie = tieTo(person);
    const attributes = {
      class: "person",
      "data-key": person.key,
      "data-tie": tie,
      "aria-pressed": String(person === selected),
      draggable: "true",
      onclick: () => choose(work, person === selected ? "" : person.key),
      ondragstart: (/** @type {DragEvent} */ event) => event.dataTransfer?.setData(DRAGGED, person.key),
      onkeydown: stepWithArrows,
    };
    const tags = [tie, !tie && trouble(project, view, person), pins.has(person.key) && "pinned", person.mark].map(
      (text, place) => text && element("span", { class: ["tie", "tie fault", "pin", "mark"][place] }, ` ${text}`),
    );
    return element(
      "li",
      { "data-key": `item ${person.key}` },
      element("button", attributes, element("bdi", {}, person.name), tags),
    );
  }

  /**
   * @param {string | undefined} name
   * @param {number} place
   */
  function card(name, place) {
    const members = people.filter(({ key }) => project.groups[key] === name);
    const title = name ? nameInput(work, names, place, { class: "title" }) : element("b", {}, "Not placed yet");
    const attributes = {
      class: "group",
      role: "group",
      "aria-label": name ?? "Not placed yet",
      ondragover: (/** @type {DragEvent} */ event) =>
        name && event.dataTransfer?.types.includes(DRAGGED) && event.preventDefault(),
      ondrop: (/** @type {DragEvent} */ event) => {
        const person = people.find(({ key }) => key === event.dataTransfer?.getData(DRAGGED));
        if (person && name) moveTo(work, person, name);
      },
    };
    const rest = members.length > SHOWN_PEOPLE && element("li", {}, "The downloads have the others.");
    const head = element("div", { class: "head" }, title, element("span", { class: "size" }, String(members.length)));
    const list = element("ul", {}, members.slice(0, SHOWN_PEOPLE).map(entry), rest);
    return (name || members.length > 0) && element("div", attributes, head, list);
  }

  return [
    element("div", { id: "groups" }, card(undefined, -1), names.slice(0, SHOWN_GROUPS).map(card)),
    names.length > SHOWN_GROUPS && paragraph("The downloads have the other groups."),
    selected && selection(work, project, view, selected),
  ];
}

/**
 * @param {Workspace} work
 * @param {string} key
 */
function choose(work, key) {
  const before = work.selected;
  work.selected = key;
  work.redraw();
  focusOn(key ? "destination" : before);
}

/**
 * @param {Workspace} work
 * @param {Person} person
 * @param {string} group
 */
async function moveTo(work, { key, name }, group) {
  if (work.history.project?.groups[key] === group) return;
  await work.change(`moving ${name}`, (copy) => move(copy, key, group));
  if (work.isCurrent) work.say("news", [`${name} is now in “${group}”, and pinned there. ${work.verdict}`]);
}

/**
 * Up and down go along a group, and left and right to the next one.
 * @param {KeyboardEvent} event
 */
function stepWithArrows(event) {
  const [across, down] =
    { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] }[event.key] ?? [];
  if (across === undefined || down === undefined || event.altKey) return;
  event.preventDefault();
  const here = /** @type {Element} */ (event.currentTarget);
  const lists = [...document.querySelectorAll(".group")].map((group) => [...group.querySelectorAll(".person")]);
  const place = lists.findIndex((list) => list.includes(here));
  const target = lists[place + across] ?? [];
  const row = Math.min(lists[place].indexOf(here) + down, target.length - 1);
  /** @type {HTMLElement | undefined} */ (target[row])?.focus();
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 * @param {Person} person
 */
function selection(work, project, { people = [], names = [], avoids = {} }, person) {
  const { key, name } = person;
  const isPinned = project.pins.includes(key);
  /**
   * @param {string} label
   * @param {string[]} keys
   */
  function ties(label, keys = []) {
    const found = people.filter((other) => keys.includes(other.key)).slice(0, SHOWN_TIES);
    const placed = found.map((other) => `${other.name} (${project.groups[other.key] ?? "not placed"})`);
    return found.length > 0 && element("span", {}, ` ${label}: ${placed.join(", ")}.`);
  }
  const choosers = people.filter(({ friends }) => friends.includes(key)).map((other) => other.key);
  /** @type {[string, string][]} */
  const others = names.filter((own) => own !== project.groups[key]).map((own) => [own, own]);
  const destination = select(others, "", () => {}, { "data-key": "destination", id: "destination" });
  const go = () =>
    moveTo(work, person, /** @type {HTMLSelectElement} */ (document.getElementById("destination")).value);
  const pin = () =>
    work.change(`${isPinned ? "unpinning" : "pinning"} ${name}`, (copy) => setPin(copy, key, !isPinned));
  const edit = () =>
    editPupil(
      work,
      listOf(project).rows.findIndex((row) => row.key === key),
    );
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Escape" && choose(work, "");
  return element(
    "section",
    { id: "selection", "aria-label": "The one you selected", onkeydown },
    paragraph(
      element("b", {}, `${name}, ${project.groups[key] ?? "not placed"}.`),
      element("span", { class: "quiet" }, project.list ? ` ${facts(listOf(project), key)}` : ""),
    ),
    paragraph(
      ties(project.list ? "Chose" : "Similar", person.friends),
      project.list && ties("Chosen by", choosers),
      ties("Keep apart from", avoids[key]),
    ),
    bar(
      others.length > 0 && [element("label", {}, "Move to ", destination), button("Move", go, { class: "main" })],
      key in project.groups && button(isPinned ? "Unpin" : "Pin", pin, { "data-key": "pin" }),
      project.list && button("Edit or remove", edit),
      button("Close", () => choose(work, ""), { class: "last" }),
    ),
  );
}

/**
 * What the list says of a pupil, besides the names.
 * @param {import("./types.js").ClassList} list
 * @param {string} key
 */
function facts({ titles, roles, rows }, key) {
  const cells = rows.find((row) => row.key === key)?.cells ?? [];
  const known = cells.map((cell, column) => cell && roles[column] === "none" && `${titles[column]}: ${cell}`);
  return known.filter(Boolean).join(" · ");
}
