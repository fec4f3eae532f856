// The work in "Your data": every change to the project goes through here, and so can be undone.

import { attempt, latestOnly } from "../shared/actions.js";
import { save } from "../shared/dom.js";
import { ask, errorText, events, send } from "../shared/server.js";
import { History } from "./history.js";
import { movedIn, moveText, propose, withSlack } from "./mending.js";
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
    const project = /** @type {Project} */ (this.history.project);
    this.solving = { text: "", seconds: 0 };
    this.say("news", []);
    await this.attempt(async () => {
      const outcome = await this.#search(project, mend);
      if (outcome?.conflict || outcome?.error) this.#explain(outcome, mend);
      else if (outcome && mend) await this.#propose(project, outcome);
      else if (outcome) await this.#show(outcome);
    });
    this.solving = null;
    this.#draw();
  }

  /**
   * Shows the progress, and gives the last event.
   * @param {Project} project
   * @param {boolean} mend
   */
  async #search(project, mend) {
    let outcome = null;
    for await (const event of events("/data/solve", { project, seconds: this.seconds, mend })) {
      if (event.seconds) this.solving = { text: event.progress, seconds: event.seconds };
      if (event.conflict || event.error || event.project) outcome = event;
      this.#draw();
    }
    return outcome;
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

  /** @param {import("./mending.js").Outcome} outcome */
  async #show(outcome) {
    const { member, members, group, groups } = this.words;
    const { shown } = this;
    const news = [];
    if (shown?.view.is_made) {
      const choices = choicesChange(shown.project, outcome.project, shown.view.people ?? []);
      const change = `${some(movedIn(outcome), member, members)} changed ${group}. ${choices} Undo goes back.`;
      news.push(outcome.moves.length ? change : `No better ${groups} were found, so no one moved.`);
    }
    await this.replace(`making the ${groups}`, outcome.project);
    this.goTo("groups");
    this.say("news", news);
  }

  /**
   * @param {Project} project
   * @param {import("./mending.js").Outcome} exact
   */
  async #propose(project, exact) {
    if (!exact.moves.length) {
      await this.replace(`checking the ${this.words.groups}`, exact.project, [
        "No one needs to move: every rule is met.",
      ]);
      return;
    }
    const looser = withSlack(project, exact);
    const loose = looser && (await this.#search(looser, true));
    propose(this, exact, loose?.moves && movedIn(loose) < movedIn(exact) ? loose : null);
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

/** @param {string} disposition */
function fileNameIn(disposition) {
  const encoded = disposition.match(/filename\*=UTF-8''([^;]+)/)?.[1];
  return encoded ? decodeURIComponent(encoded) : (disposition.match(/filename="?([^";]+)/)?.[1] ?? "download");
}
