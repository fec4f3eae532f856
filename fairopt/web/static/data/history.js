// The project, with what it was before each change. The tab's own storage keeps it over a reload.

/** @typedef {import("./types.js").Project} Project */
/** @typedef {{ project: Project | null, change: string }} Entry A project, and the change that led to it. */

const STORAGE_KEY = "fairopt-work-1";
const MOST_CHANGES = 200;
const STORED_CHANGES = 20; // Storage holds a few megabytes.

export class History {
  /** @type {Entry[]} */
  #entries = [{ project: null, change: "" }];
  #place = 0;
  /** The project as a file last held it. */
  #saved = "null";
  /** The step that the user is at. */
  step = "file";

  constructor() {
    const stored = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
    if (!stored) return;
    this.#entries = stored.entries;
    this.#place = stored.place;
    this.#saved = stored.saved;
    this.step = stored.step;
  }

  get project() {
    return this.#entries[this.#place].project;
  }

  get isSaved() {
    return this.project === null || JSON.stringify(this.project) === this.#saved;
  }

  /** The change that `go(-1)` would undo, if any. */
  get undoable() {
    return this.#place > 0 ? this.#entries[this.#place].change : "";
  }

  get redoable() {
    return this.#entries[this.#place + 1]?.change ?? "";
  }

  /**
   * @param {Project} project
   * @param {string} change
   */
  add(project, change) {
    this.#entries = [...this.#entries.slice(0, this.#place + 1), { project, change }].slice(-MOST_CHANGES);
    this.#place = this.#entries.length - 1;
    this.store();
  }

  /** @param {number} steps */
  go(steps) {
    this.#place += steps;
    this.store();
  }

  /** @param {Project} project */
  markSaved(project) {
    this.#saved = JSON.stringify(project);
    this.store();
  }

  /** Where storage is short, the present project matters most. */
  store() {
    for (const reach of [STORED_CHANGES, 0]) {
      const first = Math.max(0, this.#place - reach);
      const entries = this.#entries.slice(first, this.#place + reach + 1);
      const work = { entries, place: this.#place - first, saved: reach ? this.#saved : "", step: this.step };
      try {
        sessionStorage.setItem(STORAGE_KEY, JSON.stringify(work));
        return;
      } catch {
        sessionStorage.removeItem(STORAGE_KEY);
      }
    }
  }
}
