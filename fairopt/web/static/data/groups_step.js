// The third step: the groups, how they stand against the rules, and moves and pins by hand.

import { errorText, worded } from "../shared/server.js";
import { bar, bullets, button, folded, panel, paragraph, quiet, table } from "./controls.js";
import { element } from "./elements.js";
import { cards } from "./group_cards.js";
import { editPupil } from "./pupil_form.js";
import { capital, some } from "./words.js";

/** @typedef {import("./types.js").Checked} Checked */
/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */

const SHOWN_FAULTS = 4; // above the groups; the list of rules has more
const MOST_FAULTS = 30;
const MOST_COMPARED = 200;
const MOST_BESIDE_RULES = 2; // groups; the table of more takes the page's width

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
export function groupsStep(work, project, view) {
  const { groups } = work.words;
  const { checked } = view;
  if (!view.is_made) {
    const make = button(`Make the ${groups}`, () => work.solve(), { class: "main" });
    return panel(`There are no ${groups} yet`, paragraph("They will follow the rules of the step before."), bar(make));
  }
  return [
    standing(work, project, view),
    cards(work, project, view),
    checked &&
      element(
        "div",
        { class: checked.titles.length <= MOST_BESIDE_RULES && "columns" },
        comparison(groups, checked),
        ruleStates(checked, view),
      ),
    checked && details(work, checked),
  ];
}

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
function standing(work, project, view) {
  const { group, groups, member, members } = work.words;
  const { checked, people = [], flaws = [], waived = [], rule_error } = view;
  const unplaced = people.filter(({ key }) => !(key in project.groups)).length;
  const faults = checked?.faults ?? [];
  const broken = checked?.rules.filter(([, own]) => own.length).length ?? 0;
  const but = waived.length ? `, with ${some(waived.length, "exception")} that you allowed` : "";
  const places = faults.length > broken ? `, in ${faults.length} places` : "";
  let verdict = broken ? `✗ ${some(broken, "rule is", "rules are")} broken${places}.` : `✓ Every rule is met${but}.`;
  if (unplaced) verdict = `${some(unplaced, `${member} has`, `${members} have`)} no ${group} yet.`;
  if (rule_error) verdict = capital(errorText(rule_error));
  const isSound = checked && !broken;
  const keep = () => work.change(`keeping the ${groups}`, (copy) => (copy.made_for = view.signature ?? ""));
  const more =
    faults.length > SHOWN_FAULTS ? [`And ${faults.length - SHOWN_FAULTS} more, under “The rules” below.`] : [];
  return element(
    "section",
    { class: "panel", id: "standing", "aria-label": "How they stand" },
    view.is_out_of_date &&
      element(
        "p",
        { class: "banner" },
        element("b", {}, "Out of date. "),
        `The list or a rule has changed since these ${groups} were made. They are checked as things are now. `,
        isSound && button("Keep them", keep, { class: "slim" }),
      ),
    flaws.length > 0 &&
      element(
        "p",
        { class: "banner" },
        `The list has ${some(flaws.length, "open question")}, and what they concern is not checked here. `,
        button("Go to the list", () => work.goTo("file"), { class: "slim" }),
      ),
    element(
      "div",
      { role: "status" },
      element(
        "p",
        { class: "verdict" },
        element("b", { class: isSound ? "met" : "fault" }, verdict),
        " ",
        checked?.headline,
      ),
      bullets([...faults.slice(0, SHOWN_FAULTS), ...more]),
      withoutChoices(project, view),
    ),
    bar(
      unplaced > 0 && button("Place them, and move no one else", () => work.placeNewcomers(), { class: "main" }),
      !isSound &&
        button("Meet the rules with the fewest moves", () => work.solve(true), { class: !unplaced && "main" }),
      checked && button("Next: print and save", () => work.goTo("finish"), { class: !broken && "main" }),
      button(`Make the ${groups} again`, () => work.solve()),
      project.list && button("Add a pupil", () => editPupil(work, -1)),
      project.pins.length > 0 &&
        button("Unpin everyone", () => work.change("unpinning everyone", (copy) => (copy.pins = []))),
    ),
    quiet("Select a name to move or pin it, or drag it. A move pins too, and those who are pinned always stay."),
  );
}

/**
 * A promise of a friend does not reach those who have no choice, so the user must look after them.
 * @param {Project} project
 * @param {View} view
 */
function withoutChoices({ list }, { people = [] }) {
  const names = people.filter(({ friends }) => !friends.length).map(({ name }) => name);
  const rest = names.length > MOST_FAULTS ? ` and ${names.length - MOST_FAULTS} more` : "";
  const text = `These named no friend who is on the list: ${names.slice(0, MOST_FAULTS).join(", ")}${rest}.`;
  return list?.roles.includes("friend") && names.length > 0 && paragraph(text);
}

/**
 * @param {string} groups
 * @param {Checked} checked
 */
function comparison(groups, { titles, measures }) {
  const heads = titles.slice(0, MOST_COMPARED).map((title) => element("th", { scope: "col", dir: "auto" }, title));
  const rows = measures.map(([heading, name, values]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, heading && element("span", {}, `${heading}: `), name),
      values.slice(0, MOST_COMPARED).map((value) => element("td", { class: "figure" }, String(value))),
    ),
  );
  const heading = `The ${groups} side by side`;
  return panel(heading, table(heading, element("tr", {}, element("td"), heads), rows));
}

/**
 * @param {Checked} checked
 * @param {View} view
 */
function ruleStates({ rules }, { waived = [] }) {
  const states = rules.map(([sentence, faults]) => {
    const mark = element("b", { class: faults.length ? "fault" : "met" }, faults.length ? "✗ Broken " : "✓ Met ");
    return element("li", {}, mark, sentence, bullets(faults.slice(0, MOST_FAULTS)));
  });
  const exceptions = waived.map(([, text]) => element("li", {}, element("b", { class: "fault" }, "Exception "), text));
  return panel(
    "The rules",
    rules.length ? element("ul", { id: "rule-states" }, states, exceptions) : paragraph("None were set."),
  );
}

/**
 * @param {Workspace} work
 * @param {Checked} checked
 */
function details(work, checked) {
  return folded(
    "Details",
    checked.details.map((line) => paragraph(line)),
    bullets(checked.notes.map(worded)),
    quiet("You need neither of these files. With them, a specialist can check or repeat the result outside this page."),
    bar(
      checked.has_certificate && button("Download the certificate", () => work.download("certificate")),
      button("Download the config", () => work.download("config")),
    ),
  );
}
