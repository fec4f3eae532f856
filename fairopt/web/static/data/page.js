// Draws "Your data": its steps, its toolbar and its messages.

import { byId } from "../shared/dom.js";
import { bar, bullets, button, fileButton, paragraph, quiet } from "./controls.js";
import { element, focusOn, update } from "./elements.js";
import { finishStep } from "./finish_step.js";
import { groupsStep } from "./groups_step.js";
import { listStep } from "./list_step.js";
import { networkStep } from "./network_step.js";
import { rulesStep } from "./rules_step.js";
import { capital } from "./words.js";
import { Workspace } from "./workspace.js";

export class DataPage {
  work = new Workspace(() => this.#draw());
  #openInLab;
  /** What was last on the screen. A change of any moves the focus. */
  #drawn = { step: "", isSolving: false, message: /** @type {object | null} */ (null) };

  /** @param {() => void} openInLab */
  constructor(openInLab) {
    const { work } = this;
    this.#openInLab = openInLab;
    addEventListener("beforeunload", (event) => work.history.isSaved || event.preventDefault());
    addEventListener("keydown", (event) => {
      const isTyping = event.target instanceof HTMLInputElement && event.target.type === "text";
      if (!(event.ctrlKey || event.metaKey) || isTyping || byId("data").hidden || document.querySelector(":modal"))
        return;
      if (event.key === "z") work.undo();
      if (event.key === "y" || event.key === "Z") work.undo(1);
    });
  }

  #draw() {
    const { work } = this;
    const step = work.shown ? work.history.step : "start";
    const hadFocus = byId("data").contains(document.activeElement);
    byId("data").setAttribute("aria-busy", String(!work.isCurrent || Boolean(work.solving)));
    update(byId("toolbar"), work.history.project || work.history.redoable ? this.#toolbar() : null);
    update(byId("message"), work.solving ? this.#progress(work.solving) : this.#message());
    if (!work.solving)
      update(byId("step"), element("h2", { tabindex: -1, "data-key": "heading" }, this.#heading()), this.#step());
    for (const id of ["toolbar", "step"]) byId(id).inert = Boolean(work.solving);

    const drawn = { step, isSolving: Boolean(work.solving), message: work.message };
    const before = this.#drawn;
    this.#drawn = drawn.isSolving ? { ...before, isSolving: true } : drawn;
    if (drawn.isSolving) {
      if (!before.isSolving) focusOn("stop");
    } else if (work.message?.kind === "asks" && work.message !== before.message) {
      focusOn("message");
    } else if (step !== before.step || (hadFocus && document.activeElement === document.body)) {
      if (step !== before.step) scrollTo(0, 0);
      byId("step").querySelector("h2")?.focus({ preventScroll: true });
    }
  }

  /** @returns {[string, string][]} */
  #steps() {
    const { words, history } = this.work;
    return [
      ["file", history.project?.list === null ? "The file" : "The list"],
      ["rules", "The rules"],
      ["groups", `The ${words.groups}`],
      ["finish", "Print and save"],
    ];
  }

  #heading() {
    const { shown, history } = this.work;
    return shown ? new Map(this.#steps()).get(history.step) : "Make classes, teams or communities";
  }

  #step() {
    const { work } = this;
    if (!work.shown) return this.#welcome();
    const { project, view } = work.shown;
    const { step } = work.history;
    if (step === "rules") return rulesStep(work, project, view);
    if (step === "groups") return groupsStep(work, project, view);
    if (step === "finish") return finishStep(work, project, view);
    return project.list ? listStep(work, project, view) : networkStep(work, project, view, this.#openInLab);
  }

  #welcome() {
    return element(
      "div",
      { id: "drop" },
      paragraph("Drop a class list here, or a workbook that you saved from this page."),
      fileButton("Choose a file", (file) => this.work.openFile(file), "main"),
      quiet(
        "A class list is an Excel or CSV file with a row for each pupil. It may have columns for their gender, ",
        "the friends they chose, those to keep apart from, and anything else to share out. A network works too.",
      ),
      quiet("Nothing leaves this computer."),
    );
  }

  #toolbar() {
    const { work } = this;
    const { history } = work;
    const steps = this.#steps().map(([step, text], place) =>
      button(`${place + 1}. ${text}`, () => work.goTo(step), {
        "aria-current": step === history.step && "step",
        "data-key": step,
      }),
    );
    /**
     * @param {string} text
     * @param {string} change
     * @param {-1 | 1} direction
     */
    const travel = (text, change, direction) =>
      button(text, () => work.undo(direction), {
        "aria-disabled": String(!change),
        title: change && `${text} ${change}`,
      });
    return [
      element("nav", { "aria-label": "Steps" }, steps),
      bar(
        element("span", { class: "quiet", id: "saved" }, !history.isSaved && "Not saved yet"),
        travel("Undo", history.undoable, -1),
        travel("Redo", history.redoable, 1),
        history.project && button("Save", () => work.download("workbook")),
        fileButton("Open a file", (file) => work.openFile(file)),
      ),
    ];
  }

  /** @param {{ text: string, seconds: number }} solving */
  #progress({ text, seconds }) {
    const { work } = this;
    return element(
      "div",
      { class: "message progress" },
      element("b", {}, "Searching…"),
      element("progress", { max: work.seconds, value: seconds, "aria-label": "Time used" }),
      element("span", { "aria-live": "off" }, text && capital(text)),
      button("Stop, and keep the best", () => work.stop(), { class: "last", "data-key": "stop" }),
    );
  }

  #message() {
    const { work } = this;
    if (!work.message) return null;
    const { kind, lines, actions } = work.message;
    const text = lines.map((line) => (Array.isArray(line) ? bullets(line) : paragraph(line)));
    const buttons = actions.map(([label, act], place) => button(label, act, { class: place ? "" : "main" }));
    return element(
      "div",
      { class: `message ${kind}` },
      element("div", { class: "text", tabindex: kind === "asks" && 0, "data-key": "message" }, text),
      bar(buttons, !actions.length && button("Dismiss", () => work.say("news", []), { class: "slim" })),
    );
  }
}
