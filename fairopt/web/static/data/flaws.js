// What is wrong in a class list, each with the answers that would settle it.

import { bar, button, panel, paragraph, select } from "./controls.js";
import { listOf, NAMING_ROLES, rewrite, setRole } from "./edits.js";
import { element } from "./elements.js";
import { editPupil } from "./pupil_form.js";
import { some } from "./words.js";

/** @typedef {import("./types.js").Flaw} Flaw */
/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {import("./workspace.js").Workspace} Workspace */

const SHOWN_FLAWS = 12;
const SHOWN_MARKS = 4;
const MEANINGS = [
  ["friend", "Friends they chose"],
  ["apart_column", "Keep them apart"],
  ["together_column", "Keep them together"],
  ["none", "Only information"],
];

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {View} view
 */
export function flawsPanel(work, project, view) {
  const { flaws = [], mentions = [] } = view;
  if (!flaws.length) return null;
  const questions = new Questions(work, project, view);
  const items = flaws.slice(0, SHOWN_FLAWS).map((flaw) => {
    const [question, ...answers] = questions.about(flaw);
    const key = [flaw.kind, listOf(project).rows[flaw.row]?.key, flaw.column, flaw.written].join(" ");
    return element("li", { "data-key": key }, paragraph(question), bar(answers));
  });
  const strangers = flaws.filter(({ kind }) => kind === "stranger").length;
  const leaveAllOut = () =>
    questions.settle("leaving out unknown names", (copy) => rewrite(copy, mentions, ({ named }) => named === null, ""));
  const found = panel(
    `${some(flaws.length, "question")} about the list`,
    element("ol", { class: "flaws" }, items),
    flaws.length > SHOWN_FLAWS && paragraph("The others appear as you answer these."),
    strangers > SHOWN_FLAWS && bar(button(`Leave out all ${strangers} unknown names`, leaveAllOut)),
  );
  found.classList.add("attention");
  return found;
}

class Questions {
  /**
   * @param {Workspace} work
   * @param {Project} project
   * @param {View} view
   */
  constructor(work, project, view) {
    this.work = work;
    this.list = listOf(project);
    this.people = view.people ?? [];
    this.mentions = view.mentions ?? [];
  }

  /**
   * An answer goes by the rows and the names that are on the screen, so it waits until those are up to date.
   * @param {string} change
   * @param {(project: Project) => void} edit
   */
  async settle(change, edit) {
    if (!this.work.isCurrent) return;
    await this.work.change(change, edit);
    const next = document.querySelector(".flaws button") ?? document.querySelector("#step .main");
    /** @type {HTMLElement | null} */ (next)?.focus();
  }

  /**
   * The question, and then its answers.
   * @param {Flaw} flaw
   */
  about(flaw) {
    const edit = button("Edit this row", () => editPupil(this.work, flaw.row));
    if (flaw.kind === "column") return this.#column(flaw);
    if (flaw.kind === "stranger") return this.#stranger(flaw);
    if (flaw.kind === "gender") return this.#gender(flaw);
    if (flaw.kind === "barred") return [...this.#barred(flaw), edit];
    if (flaw.kind === "twice") return [...this.#twice(flaw), edit];
    return [`Pupil ${flaw.row + 1} on the list has no name.`, edit, this.#removal("Remove the row", flaw.row)];
  }

  /** @param {number} row */
  #name(row) {
    return this.people.find(({ key }) => key === this.list.rows[row].key)?.name;
  }

  /**
   * What tells a pupil from others of that name, by the first columns in which they differ.
   * @param {number} row
   * @param {number[]} rows Those of all of them.
   */
  #marks(row, rows) {
    const { titles, roles } = this.list;
    const cellsOf = (/** @type {number} */ own) => this.list.rows[own].cells;
    const columns = [...titles.keys()].filter(
      (column) =>
        !["name", ...NAMING_ROLES].includes(roles[column]) &&
        rows.some((other) => cellsOf(other)[column] !== cellsOf(row)[column]),
    );
    const marks = columns.slice(0, SHOWN_MARKS).map((column) => `${titles[column]} ${cellsOf(row)[column] || "blank"}`);
    return marks.join(", ");
  }

  /** @param {Flaw} flaw */
  #barred({ row, column, first }) {
    /** @param {import("./types.js").Mention} mention */
    const isMeant = (mention) => mention.row === row && mention.column === column && mention.named === first;
    const drop = () => this.settle("leaving out a choice", (copy) => rewrite(copy, this.mentions, isMeant, ""));
    return [
      `${this.#name(row)} chose ${this.#name(first)}, but they are to be kept apart. That leaves no friend to be with.`,
      button("Keep them apart, and leave the choice out", drop),
      button(`Edit ${this.#name(first)}`, () => editPupil(this.work, first)),
    ];
  }

  /**
   * @param {string} text
   * @param {number} row
   */
  #removal(text, row) {
    return button(text, () => this.settle("removing a row", (copy) => listOf(copy).rows.splice(row, 1)));
  }

  /** @param {Flaw} flaw */
  #column({ column }) {
    const title = this.list.titles[column];
    const answers = MEANINGS.map(([role, text]) =>
      button(text, () => this.settle(`the meaning of “${title}”`, (copy) => setRole(copy, column, role))),
    );
    return [`The column “${title}” names other pupils. What does it mean?`, ...answers];
  }

  /** @param {Flaw} flaw */
  #stranger({ row, column, written, options }) {
    /** @param {import("./types.js").Mention} mention */
    const isMeant = (mention) => mention.row === row && mention.column === column && mention.written === written;
    /** @param {string} id */
    const mean = (id) => this.settle(`correcting “${written}”`, (copy) => rewrite(copy, this.mentions, isMeant, id));
    /** @type {[string, string][]} */
    const everyone = this.people.map(({ id, name }) => [id, name]);
    const names = new Map(everyone);
    // A select changes with each arrow key, so a button confirms it.
    const label = { "aria-label": `Another pupil for “${written}”` };
    const other = select([["", "Someone else…"], ...everyone], null, () => {}, label);
    /** @param {any} event */
    function confirm({ target }) {
      const { value } = target.previousElementSibling;
      if (value) mean(value);
      else target.previousElementSibling.focus();
    }
    const namesakes = options.filter((id) => names.get(id)?.toLowerCase().startsWith(`${written.toLowerCase()} `));
    const isShared = namesakes.length > 1;
    const keys = namesakes.map((id) => this.people.find((person) => person.id === id)?.key);
    const rows = keys.map((key) => this.list.rows.findIndex((own) => own.key === key));
    const answers = isShared
      ? namesakes.map((id, place) =>
          button(`It is ${names.get(id)}: ${this.#marks(rows[place], rows)}`, () => mean(id)),
        )
      : options.map((id) => button(`It is ${names.get(id)}`, () => mean(id)));
    const trouble = isShared ? "several pupils are" : "no one on the list is";
    return [
      `${this.#name(row)} has “${written}” under ${this.list.titles[column]}, and ${trouble} called that.`,
      ...answers,
      button("Leave it out", () => mean("")),
      other,
      button("Use that pupil", confirm),
    ];
  }

  /** @param {Flaw} flaw */
  #gender({ row, column, written, options }) {
    /** @param {string} gender */
    const fill = (gender) =>
      this.settle("filling in a gender", (copy) => (listOf(copy).rows[row].cells[column] = gender));
    const question = `${this.#name(row)} has ${written ? `“${written}”` : "nothing"} under ${this.list.titles[column]}.`;
    return [question, ...options.map((gender) => button(gender, () => fill(gender)))];
  }

  /**
   * Both get a number, so that the page goes on to ask which of them each choice means.
   * @param {Flaw} flaw
   */
  #twice({ row, first, column, written }) {
    /** @param {Project} copy */
    function tellApart(copy) {
      [first, row].forEach((own, place) => (listOf(copy).rows[own].cells[column] += ` (${place + 1})`));
    }
    /** @param {Project} copy */
    function keepApart(copy) {
      tellApart(copy);
      copy.rules.apart = [...(copy.rules.apart ?? []), [first, row].map((own) => listOf(copy).rows[own].key)];
    }
    const [one, other] = [first, row].map((own) => this.#marks(own, [first, row]));
    const difference = one
      ? `The first has ${one}, and the second ${other}.`
      : "Nothing but whom they name could tell them apart.";
    return [
      `${written} is on the list twice. ${difference} Two pupils get (1) and (2), unless you edit a name.`,
      button("They are two pupils", () => this.settle("telling two pupils apart", tellApart)),
      button(`Two pupils, for different ${this.work.words.groups}`, () =>
        this.settle("telling two pupils apart", keepApart),
      ),
      this.#removal("Keep only the first row", row),
      this.#removal("Keep only the second row", first),
    ];
  }
}
