// The second step: the rules, which the project keeps as the library's keywords.

import { control } from "../shared/dom.js";
import { ask, errorText, LABELS } from "../shared/server.js";
import { bar, bullets, button, checkbox, field, fileButton, folded, form, panel } from "./controls.js";
import { paragraph, quiet, select, textInput } from "./controls.js";
import { COLUMN_RULES, columnRule, entriesOf, renameGroups, setColumnRule, setOption } from "./edits.js";
import { element } from "./elements.js";
import { readingField } from "./network_step.js";
import { capital } from "./words.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */

const MOST_COLORS = 8;
const MOST_COLUMNS = 60;
const MOST_NAMES = 40;
/** @type {[string, string][]} */
const UNITS = [
  ["class", "Classes"],
  ["team", "Teams"],
  ["group", "Groups"],
];
/** @type {[string, string][]} */
const FRIENDS = [
  ["0", "No promise"],
  ["1", "At least 1"],
  ["2", "At least 2"],
  ["3", "At least 3"],
];
/** @type {import("./network_step.js").Setting[]} */
const OBJECTIVE = [
  [
    "objective",
    "Aim for",
    [
      ["", "the fewest disagreements"],
      ["modularity", "communities, by modularity"],
    ],
  ],
  [
    "unlisted",
    "A pair that is not listed",
    [
      ["", "is dissimilar"],
      ["neutral", "is neutral"],
    ],
  ],
  ["resolution", "Resolution: higher gives smaller groups"],
];

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
export function rulesStep(work, project, view) {
  const rules = new RulesForm(work, project, view);
  return [
    element(
      "div",
      { class: "columns" },
      element("div", {}, project.list ? rules.ofAList() : rules.ofANetwork()),
      rules.summary(),
    ),
  ];
}

/**
 * @param {Workspace} work
 * @param {string[]} names
 * @param {number} place
 * @param {import("./elements.js").Attributes} attributes
 */
export function nameInput(work, names, place, attributes = {}) {
  /** @param {string} name */
  function rename(name) {
    const plain = (/** @type {string} */ own) => own.toLowerCase().replace(/\s+/g, "");
    const known = work.isCurrent ? names : (work.history.project?.names ?? []);
    const before = known.length === names.length ? known : names;
    if (!name || before.some((own, other) => other !== place && plain(own) === plain(name))) {
      /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
      work.say("problem", [`Each ${work.words.group} needs a name of its own.`]);
    } else {
      work.change(`renaming ${before[place]}`, (copy) => renameGroups(copy, before, before.with(place, name)));
    }
  }
  return textInput(names[place], rename, { "aria-label": `Name of ${work.words.group} ${place + 1}`, ...attributes });
}

class RulesForm {
  /**
   * @param {Workspace} work
   * @param {Project} project
   * @param {View} view
   */
  constructor(work, project, view) {
    this.work = work;
    this.project = project;
    this.view = view;
    const { group, groups, members } = (this.words = work.words);
    Object.assign(LABELS, Object.fromEntries(OBJECTIVE.map(([keyword, label]) => [keyword, label])), {
      clusters: `Number of ${groups}`,
      size: `${capital(members)} in each`,
      count: `In each ${group}`,
      fairness: project.list ? "Largest share of one gender" : "The greatest share of one color",
      min_chosen: project.list ? "Friends they chose, for every pupil" : "Own choices, for every vertex",
      min_similar: project.list ? "Friends, counting also those who chose them" : "Similar partners, for every vertex",
    });
  }

  ofAList() {
    const { groups, group } = this.words;
    const { titles, roles } = /** @type {import("./types.js").ClassList} */ (this.project.list);
    const shared = titles.filter((_, column) => roles[column] === "gender" || roles[column] === "none");
    const hasFriends = roles.includes("friend");
    const { names = [] } = this.view;
    const inputs = names.slice(0, MOST_NAMES).map((_, place) => nameInput(this.work, names, place));
    return [
      panel(
        `The ${groups}`,
        form(
          field(
            "I am making",
            select(UNITS, this.project.unit, (unit) => this.#setUnit(unit)),
          ),
          this.#text("clusters"),
          this.#text("size", "Such as 29-31. If blank, they are as even as can be."),
        ),
        inputs.length > 0 && element("fieldset", {}, element("legend", {}, "Their names"), form(inputs)),
      ),
      hasFriends &&
        panel(
          "Friends",
          quiet("As many choices as possible are met. You can also promise each pupil some of theirs."),
          form(this.#friends("min_chosen")),
        ),
      shared.length > 0 &&
        panel(
          `The mix in each ${group}`,
          quiet(
            "Scores are shared out from low to high. “Give or take 1” allows one more or one fewer than an even share. The more that must be exactly even, the fewer choices are met.",
          ),
          form(shared.map((title) => this.#column(title, COLUMN_RULES))),
        ),
      this.#placing(titles.filter((_, column) => roles[column] === "none")),
      folded(
        "More rules",
        form(hasFriends && this.#friends("min_similar"), this.#colors()),
        this.#links("together"),
        this.#links("apart"),
      ),
    ];
  }

  ofANetwork() {
    const columns = (this.view.columns ?? []).slice(0, MOST_COLUMNS);
    const kinds = [...COLUMN_RULES, "together_column", "apart_column"];
    return [
      panel("The objective", form(OBJECTIVE.map((setting) => readingField(this.work, this.project, setting)))),
      panel(
        "The rules",
        form(this.#text("clusters", "Such as 5"), this.#text("size", "Such as 4-6"), this.#colors()),
        form(this.#friends("min_similar"), this.#friends("min_chosen")),
        form(columns.map((title) => this.#column(title, kinds))),
        this.#links("together"),
        this.#links("apart"),
      ),
      this.#placing(columns),
    ];
  }

  /** Every rule in words, so that none is at work unseen. */
  summary() {
    const { work, view } = this;
    const { groups } = this.words;
    const pins = this.project.pins.length;
    const waived = (view.waived ?? []).map(([waiver, text]) => {
      /** @param {Project} copy */
      const restore = (copy) => (copy.waived = copy.waived.filter((own) => String(own) !== String(waiver)));
      const label = { class: "slim", "aria-label": `End the exception: ${text}` };
      return [`Exception: ${text} `, button("End it", () => work.change("ending an exception", restore), label)];
    });
    const error = view.read_error ?? view.rule_error;
    const setSeconds = (/** @type {string} */ text) => (work.seconds = Math.max(1, Number(text) || work.seconds));
    return panel(
      "What you are asking for",
      error ? element("p", { class: "fault", role: "alert" }, capital(errorText(error))) : null,
      bullets([
        ...(view.sentences ?? []),
        ...(pins ? [`Those who are pinned stay where they are (${pins}).`] : []),
        ...waived,
      ]),
      view.sentences?.length === 0 && paragraph("There is no rule."),
      field("Time to search, in seconds", textInput(work.seconds, setSeconds, { inputmode: "numeric" }), {
        hint: "More may give a better result.",
      }),
      view.is_made && quiet(`To keep your ${groups} as far as can be, use the fewest moves.`),
      bar(
        button(view.is_made ? `Make the ${groups} again` : `Make the ${groups}`, () => work.solve(), { class: "main" }),
        view.is_made && button("Meet the rules with the fewest moves", () => work.solve(true)),
      ),
    );
  }

  /**
   * @param {string} keyword
   * @param {unknown} value
   */
  #set(keyword, value) {
    this.work.change(`“${LABELS[keyword] ?? "a rule"}”`, (copy) => setOption(copy.rules, keyword, value));
  }

  /** @param {string} keyword */
  #errorOf(keyword) {
    const error = this.view.rule_error;
    return error?.options.includes(keyword) ? capital(errorText(error)) : "";
  }

  /**
   * @param {string} keyword
   * @param {string} hint
   */
  #text(keyword, hint = "") {
    const value = String(this.project.rules[keyword] ?? "").replace(/^(\d+)\.\.(\d+)$/, "$1-$2");
    const input = textInput(value === "none" ? "" : value, (text) => this.#set(keyword, text));
    return field(LABELS[keyword], input, { hint, error: this.#errorOf(keyword) });
  }

  /** @param {string} keyword */
  #friends(keyword) {
    const chosen = String(this.project.rules[keyword] ?? 0);
    /** @type {[string, string][]} */
    const options = chosen in FRIENDS ? FRIENDS : [...FRIENDS, [chosen, `At least ${chosen}`]];
    const choice = select(options, chosen, (value) => this.#set(keyword, Number(value) || null));
    return field(LABELS[keyword], choice, { error: this.#errorOf(keyword) });
  }

  /** @param {string} unit */
  #setUnit(unit) {
    const { names = [] } = this.view;
    const renamed = names.map((name) => name.replace(/^(Class|Team|Group)(?= [A-Z]+$)/, capital(unit)));
    this.work.change("what you are making", (copy) => {
      copy.unit = unit;
      if (new Set(renamed).size === names.length) renameGroups(copy, names, renamed);
    });
  }

  /**
   * @param {string} title
   * @param {string[]} kinds
   */
  #column(title, kinds) {
    const rule = columnRule(this.project, title, kinds);
    const slacks = new Set(["1", "2", "3", "5", "10", ...rule.split(":").slice(1)]);
    /** @type {[string, string][]} */
    const options = [
      ["", "No rule"],
      ["spread", "Share out evenly"],
      ...[...slacks].map(
        (slack) => /** @type {[string, string]} */ ([`spread:${slack}`, `Evenly, give or take ${slack}`]),
      ),
      ["together_by", "Keep those with the same together"],
      ["apart_by", "Keep those with the same apart"],
    ];
    if (!this.project.list) {
      options.push(["together_column", "With those named there"], ["apart_column", "Apart from those named there"]);
    }
    /** @param {string} chosen */
    const choose = (chosen) =>
      this.work.change(`the rule on “${title}”`, (copy) => setColumnRule(copy, title, kinds, chosen));
    return field(title, select(options, rule, choose));
  }

  /**
   * Pins, or a first set of groups, can be copied from a column.
   * @param {string[]} titles
   */
  #placing(titles) {
    const { work } = this;
    const { group, groups, member } = this.words;
    /** @param {boolean} pins */
    function place(pins) {
      const title = control("placing").value;
      return work.attempt(async () => {
        const { project, placed } = await ask("/data/place", { project: work.history.project, title, pins });
        const news = `${pins ? "Pinned" : "Placed"} by “${title}”: ${placed.join("; ") || "no one"}.`;
        await work.replace(`placing by “${title}”`, project, [news]);
      });
    }
    /** @type {[string, string][]} */
    const options = titles.map((title) => [title, title]);
    return (
      titles.length > 0 &&
      folded(
        `If a column says who must be in which ${group}`,
        quiet(
          `Its entries become names of ${groups}. You can also pin a ${member} by hand, once the ${groups} are made.`,
        ),
        bar(
          element(
            "label",
            {},
            "The column ",
            select(options, "", () => {}, { id: "placing" }),
          ),
          button("Pin them there", () => place(true)),
          button("Place them there, unpinned", () => place(false)),
        ),
      )
    );
  }

  #colors() {
    const colors = (this.view.colors ?? []).slice(0, MOST_COLORS);
    const { group } = this.words;
    const counts = colors.map((color) => {
      const isOwn = (/** @type {string} */ entry) => entry.startsWith(`${color}=`);
      const entries = entriesOf(this.project, "count");
      /** @param {string} range */
      const set = (range) =>
        this.#set("count", [...entries.filter((own) => !isOwn(own)), ...(range ? [`${color}=${range}`] : [])]);
      return field(`${color} in each ${group}`, textInput(entries.find(isOwn)?.slice(color.length + 1), set), {
        hint: "Such as 2-3",
      });
    });
    const company = colors.map((color) => {
      const entries = entriesOf(this.project, "not_alone");
      const others = entries.filter((own) => own !== color);
      /** @param {boolean} isOn */
      const set = (isOn) => this.#set("not_alone", isOn ? [...others, color] : others);
      return checkbox(`${color}: none or at least two in each ${group}`, entries.includes(color), set);
    });
    return colors.length > 0 && [this.#text("fairness", "Such as 2/3, or equal"), counts, company];
  }

  /** @param {string} kind */
  #links(kind) {
    const { work } = this;
    /** @param {File} upload */
    function add(upload) {
      return work.attempt(async () => {
        const file = await ask("/data/upload", upload);
        const { sets } = await ask(`/data/links/${kind}`, { project: work.history.project, file });
        await work.change(`adding ${upload.name}`, (copy) =>
          setOption(copy.rules, kind, [...(copy.rules[kind] ?? []), ...sets]),
        );
      });
    }
    const remove = button(`Remove those who stay ${kind}`, () => this.#set(kind, null));
    return bar(fileButton(`Add a file of those who stay ${kind}`, add), kind in this.project.rules && remove);
  }
}
