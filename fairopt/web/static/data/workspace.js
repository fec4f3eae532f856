// The work in "Your data": every change to the project goes through here, and so can be undone.

import { attempt, latestOnly } from "../shared/actions.js";
import { save } from "../shared/dom.js";
import { ask, errorText, events, send } from "../shared/server.js";
import { entriesOf, setColumnRule } from "./edits.js";
import { History } from "./history.js";
import { choicesChange } from "./ties.js";
import { capital, some, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").View} View */
/** @typedef {[string, () => unknown]} Action A button's text, and what it does. */

/**
 * What the page has to say. One that `asks` takes the focus.
 * @typedef {object} Message
 * @property {(string | string[])[]} lines Each is a paragraph, or a list.
 * @property {"news" | "problem" | "asks"} kind
 * @property {Action[]} actions
 */

const FEW_MOVES = 4;

export class Workspace {
  history = new History();
  /**
   * The project that is on the screen, with the server's view of it. It trails the history while that is asked for.
   * @type {{ project: Project, view: View } | null}
   */
  shown = null;
  /** @type {Message | null} */
  message = null;
  /** @type {{ text: string, seconds: number } | null} */
  solving = null;
  /** The key of the person who is selected. */
  selected = "";
  seconds = 10;
  #nextView = latestOnly();
  #draw;

  /** @param {() => void} draw */
  constructor(draw) {
    this.#draw = draw;
  }

  get words() {
    return wordsFor(this.history.project);
  }

  get isCurrent() {
    return this.history.project === (this.shown?.project ?? null);
  }

  /** For news of a change, since the panel that has it may be off the screen. */
  get verdict() {
    const faults = this.shown?.view.checked?.faults;
    if (!faults) return "";
    return faults.length
      ? `✗ ${faults[0]}${faults.length > 1 ? " “The rules” below has the other faults." : ""}`
      : "✓ Every rule is met.";
  }

  redraw() {
    this.#draw();
  }

  /**
   * @param {Message["kind"]} kind
   * @param {Message["lines"]} lines
   * @param {Action[]} actions
   */
  say(kind, lines, actions = []) {
    this.message = lines.length ? { kind, lines, actions } : null;
    this.#draw();
  }

  /** @param {() => unknown} action */
  attempt(action) {
    return attempt(action, (text) => this.say("problem", [capital(text)]));
  }

  /** @param {string} step */
  goTo(step) {
    this.history.step = step;
    this.history.store();
    if (this.message?.kind === "news") this.message = null;
    this.#draw();
  }

  refresh() {
    const { project } = this.history;
    const signal = this.#nextView();
    this.#draw();
    return this.attempt(async () => {
      this.shown = project && { project, view: await ask("/data/view", { project }, signal) };
      this.#draw();
    });
  }

  /**
   * @param {string} change What Undo will call it.
   * @param {(project: Project) => void} edit
   * @param {string[]} news
   */
  change(change, edit, news = []) {
    const project = /** @type {Project} */ (structuredClone(this.history.project));
    edit(project);
    return this.replace(change, project, news);
  }

  /**
   * @param {string} change
   * @param {Project} project
   * @param {string[]} news
   */
  replace(change, project, news = []) {
    if (JSON.stringify(project) !== JSON.stringify(this.history.project)) this.history.add(project, change);
    this.message = news.length ? { kind: "news", lines: news, actions: [] } : null;
    return this.refresh();
  }

  /** @param {-1 | 1} steps */
  undo(steps = -1) {
    const change = steps < 0 ? this.history.undoable : this.history.redoable;
    if (!change || this.solving) return;
    this.history.go(steps);
    this.message = { kind: "news", lines: [`${steps < 0 ? "Undone" : "Done again"}: ${change}.`], actions: [] };
    this.refresh();
  }

  /** @param {File} file */
  openFile(file) {
    return this.attempt(async () => this.open("/data/open", { file: await ask("/data/upload", file) }));
  }

  /**
   * A file that cannot be opened changes nothing.
   * @param {string} path
   * @param {object} request
   */
  async open(path, request = {}) {
    const before = this.history.project;
    const { project, notes, is_saved } = await ask(path, { project: before, ...request });
    if (is_saved) this.history.markSaved(project);
    const way = before ? [`Opened ${project.name}. Undo goes back to what you had.`] : [];
    this.selected = "";
    await this.replace(`opening ${project.name}`, project, [...way, ...notes]);
    const view = this.shown?.view;
    this.history.step = view?.is_made && !view.flaws?.length ? "groups" : "file";
    this.history.store();
    this.#draw();
  }

  /** @param {string} kind */
  download(kind) {
    return this.attempt(async () => {
      const project = /** @type {Project} */ (this.history.project);
      const response = await send(`/data/download/${kind}`, { project });
      const name = fileNameIn(response.headers.get("Content-Disposition") ?? "");
      save(name, await response.blob());
      if (kind === "workbook") this.history.markSaved(project);
      const use = kind === "workbook" ? " Open it here to carry on, on any day." : "";
      if (this.message?.kind === "asks") this.#draw();
      else this.say("news", [`“${name}” is in your downloads.${use}`]);
    });
  }

  /**
   * Make the groups; or work out the fewest moves that mend them, and show those first.
   * @param {boolean} mend
   */
  async solve(mend = false) {
    if (this.solving) return;
    if (!this.isCurrent) await this.refresh();
    if (!this.#isReady()) return;
    this.solving = { text: "", seconds: 0 };
    this.say("news", []);
    await this.attempt(async () => {
      const request = { project: this.history.project, seconds: this.seconds, mend };
      for await (const event of events("/data/solve", request)) {
        if (event.seconds) this.solving = { text: event.progress, seconds: event.seconds };
        if (event.conflict || event.error) this.#explain(event, mend);
        else if (event.project && mend) this.#propose(event);
        else if (event.project) await this.#show(event);
        else this.#draw();
      }
    });
    this.solving = null;
    this.#draw();
  }

  /** Give a group to those who have none, and move no one else. */
  placeNewcomers() {
    return this.attempt(async () => {
      if (!this.isCurrent || !this.#isReady()) return;
      const { project, moves } = await ask("/data/place-newcomers", { project: this.history.project });
      await this.replace("placing the newcomers", project);
      const verdict = this.shown?.view.checked?.faults.length ? "The broken rules are listed below." : this.verdict;
      this.say("news", [`${moves.map(moveText).join(". ")}. ${verdict}`]);
    });
  }

  stop() {
    return this.attempt(() => ask("/data/stop"));
  }

  #isReady() {
    const { flaws = [], read_error, rule_error } = this.shown?.view ?? {};
    const error = read_error ?? rule_error;
    if (!error && !flaws.length) return true;
    this.goTo(rule_error ? "rules" : "file");
    const open = `The list has ${some(flaws.length, "question")} for you. Please answer first.`;
    this.say("problem", [error ? capital(errorText(error)) : open]);
    return false;
  }

  /** @param {Project} project */
  #choicesChange(project) {
    return this.shown ? choicesChange(this.shown.project, project, this.shown.view.people ?? []) : "";
  }

  /** @param {{ project: Project, moves: [string, string | null, string][] }} event */
  async #show({ project, moves }) {
    const { member, members, group, groups } = this.words;
    const moved = moves.filter(([, from]) => from).length;
    const change = `${some(moved, member, members)} changed ${group}. ${this.#choicesChange(project)} Undo goes back.`;
    const news = this.shown?.view.is_made ? [moved ? change : `No better ${groups} were found, so no one moved.`] : [];
    await this.replace(`making the ${groups}`, project);
    this.goTo("groups");
    this.say("news", news);
  }

  /** @param {{ project: Project, moves: [string, string | null, string][], moved_bound: number | null }} event */
  #propose({ project, moves, moved_bound }) {
    const { member, members, groups } = this.words;
    if (!moves.length) {
      this.replace(`checking the ${groups}`, project, ["No one needs to move: every rule is met."]);
      return;
    }
    const moved = moves.filter(([, from]) => from).length;
    const doubt = `That is the fewest that was found, and a longer search may find fewer. At least ${moved_bound} must.`;
    const fewest = moved === moved_bound ? "It cannot be done with fewer." : doubt;
    const count = moved ? `${some(moved, member, members)} would move. ${fewest}` : "No one else has to move.";
    /** @type {Message["lines"]} */
    const lines = [`This would meet every rule. ${count} ${this.#choicesChange(project)}`];
    const isMost = 2 * moved > Object.keys(project.groups).length;
    if (isMost) lines.push(`That is most of them. Those whom you moved may end up with the same ${members} as before.`);
    const accept = () => this.replace("the moves that meet the rules", project, ["The moves are made."]);
    /** @type {Action[]} */
    const actions = [["Accept these moves", accept]];
    const strict = entriesOf(project, "spread").filter((entry) => !/:\d+$/.test(entry));
    if (strict.length && moved > FEW_MOVES) {
      lines.push(`Fewer may need to move if these are shared out “give or take 1”: ${strict.join(", ")}.`);
      actions.splice(isMost ? 0 : 1, 0, ["Allow that, and look again", () => this.#mendLoosely(strict)]);
    }
    actions.push([`Leave the ${groups} as they are`, () => this.say("news", [])]);
    this.say("asks", [...lines, moves.map(moveText)], actions);
  }

  /** @param {string[]} titles Those of the columns that may be uneven by one. */
  async #mendLoosely(titles) {
    await this.change("loosening the rules", (copy) => {
      for (const title of titles) setColumnRule(copy, title, ["spread"], "spread:1");
    });
    await this.solve(true);
  }

  /**
   * @param {{ conflict?: string[], changes?: string[], offer?: Project, error?: any }} event
   * @param {boolean} mend
   */
  #explain({ conflict, changes = [], offer, error }, mend) {
    const { groups } = this.words;
    /** @type {Message["lines"]} */
    let lines = [];
    if (conflict) {
      lines = [`No ${groups} can meet ${conflict.length > 1 ? "all of these rules" : "this rule"}:`, conflict];
      lines.push(
        ...(offer
          ? ["This one change is known to work, though another may suit you better:", changes]
          : ["Loosen one of them. Try first what is shared out evenly: friends often have that in common."]),
      );
    } else if (error.kind === "undecided") {
      lines = [`No ${groups} that meet every rule were found in that time. Allow more seconds, or loosen a rule.`];
    } else {
      lines = [capital(errorText(error))];
    }
    const accept = () =>
      this.replace("loosening the rules", /** @type {Project} */ (offer)).then(() => this.solve(mend));
    /** @type {Action} */
    const leave = ["Leave the rules as they are", () => this.say("news", [])];
    this.say(offer ? "asks" : "problem", lines, offer ? [["Make that change", accept], leave] : []);
  }
}

/** @param {[string, string | null, string]} move */
function moveText([name, from, to]) {
  return from ? `${name}: from ${from} to ${to}` : `${name} joins ${to}`;
}

/** @param {string} disposition */
function fileNameIn(disposition) {
  const encoded = disposition.match(/filename\*=UTF-8''([^;]+)/)?.[1];
  return encoded ? decodeURIComponent(encoded) : (disposition.match(/filename="?([^";]+)/)?.[1] ?? "download");
}
