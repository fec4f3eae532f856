// The lab: a graph that is edited by clicks, and a back end's three answers for it.

import { attempt, latestOnly, Refusal } from "../shared/actions.js";
import { byId, redraw, save } from "../shared/dom.js";
import { addressOf, stateIn } from "./address.js";
import { ALGORITHMS } from "./backend.js";
import { connectControls, drawControls } from "./controls.js";
import { handFacts, quotient, settingOf } from "./facts.js";
import { drawFigures, isMatrix, summary } from "./figures.js";
import { savedText, stateFrom } from "./files.js";
import { drawLegend } from "./marks.js";
import {
  flip,
  graphOf,
  handLabels,
  hasHandClustering,
  join,
  lineUp,
  PICTURES,
  recolor,
  removeVertex,
} from "./state.js";
import { STOPS } from "./tour.js";

/** @import { Answer, Backend, Opened } from "./backend.js" */
/** @import { State } from "./state.js" */
/** @typedef {Answer["picture"]} Picture */
/** @typedef {{ examples: any[], graph: Opened | null, hideAnswers?: boolean }} Preset */

/**
 * All that the answers depend on.
 * @param {State} state
 */
function questionOf(state) {
  return JSON.stringify([graphOf(state), state.rule, state.algorithm, state.seed]);
}

export class Lab {
  /**
   * The states that Undo goes back to. `isOtherGraph` marks those that a load replaced.
   * @type {{ state: State, isOtherGraph: boolean }[]}
   */
  history = [];
  /**
   * The latest of each picture. An old one stays in view until the new one has come.
   * @type {Partial<Record<Picture, Answer>>}
   */
  answers = {};
  /** @type {number | null} */
  picked = null;
  /** A note or a problem. It takes the hint's place until the next change. */
  message = "";

  #fresh = new Set();
  #question = "";
  /** @type {State | null} */
  #toLineUp = null;
  #solving = Promise.resolve();
  #nextSignal = latestOnly();

  /**
   * @param {Backend} backend
   * @param {Preset} preset
   */
  constructor(backend, { examples, graph, hideAnswers = false }) {
    this.backend = backend;
    this.hideAnswers = hideAnswers;
    /** @type {Map<string, Opened>} */
    this.starts = new Map(examples.map((document) => [document.name, { document }]));
    if (graph) this.starts = new Map([[`${graph.document.name}, as given`, graph], ...this.starts]);
    const { state, notes } = this.#stateOf([...this.starts.values()][0], {
      algorithm: backend.algorithms[0],
      tool: hideAnswers ? "hand" : "flip",
      covered: [],
    });
    this.state = state;

    connectControls(this);
    const { hash } = location;
    if (hideAnswers && !graph)
      notes.push("This graph is only an example. If you were given one of your own, press “Open a file”.");
    this.#enter(state, notes);
    if (!this.#follow(hash) && isMatrix(state)) this.#toLineUp = state;
    this.history = [];
    this.draw();
    addEventListener("hashchange", () => this.#follow(location.hash));
  }

  /** @param {() => unknown} action */
  attempt(action) {
    return attempt(action, (message) => this.tell(message));
  }

  /** @param {string} message */
  tell(message) {
    this.message = message;
    drawControls(this);
  }

  /** @param {number} n */
  checkSize(n) {
    const { mostVertices, beyondLimit } = this.backend;
    if (n > mostVertices)
      throw new Refusal(`This lab takes graphs of up to ${mostVertices} vertices, and that is ${n}. ${beyondLimit}`);
  }

  /**
   * A change that Undo can take back.
   * @param {(state: State) => unknown} change
   * @param {boolean} isNewStep
   */
  edit(change, isNewStep = true) {
    if (isNewStep) this.history.push({ state: this.state, isOtherGraph: false });
    this.look(change);
  }

  /**
   * A change of the view, which Undo passes over.
   * @param {(state: State) => unknown} change
   */
  look(change) {
    const next = structuredClone(this.state);
    change(next);
    const isFirstEdit = this.hideAnswers && next.name !== this.state.name;
    this.#enter(
      next,
      isFirstEdit ? ["You have changed the graph. If your task is to cluster it as given, press Undo."] : [],
    );
  }

  undo() {
    const earlier = this.history.pop();
    if (!earlier) return;
    const { tool, covered, worst, stop } = this.state;
    this.#enter(earlier.isOtherGraph ? earlier.state : { ...earlier.state, tool, covered, worst, stop });
  }

  /** @param {string} name */
  uncover(name) {
    this.look((state) => (state.covered = state.covered.filter((other) => other !== name)));
  }

  /**
   * @param {() => Promise<Opened>} open
   * @param {string} [fileName]
   */
  load(open, fileName) {
    return this.attempt(async () => {
      const opened = await open();
      try {
        const { state, notes } = this.#stateOf(opened, this.state);
        this.#replace(state, notes);
      } catch (error) {
        throw error instanceof Refusal && fileName ? new Refusal(`${fileName}: ${error.message}`) : error;
      }
      if (!fileName || isMatrix(this.state)) this.#toLineUp = this.state;
    });
  }

  /** @param {string} name */
  openStart(name) {
    const { state, notes } = this.#stateOf(/** @type {Opened} */ (this.starts.get(name)), this.state);
    this.#replace(state, notes);
    if (isMatrix(state)) this.#toLineUp = state;
  }

  /** @param {number} stop */
  goToStop(stop) {
    const { example } = STOPS[stop];
    const { state } = this.#stateOf(/** @type {Opened} */ (this.starts.get(example)), this.state);
    const beforeTour = this.state.beforeTour ?? addressOf(this.state);
    this.#replace({ ...state, algorithm: "exact", stop, beforeTour, tool: "flip", covered: ["answer"] });
  }

  endTour() {
    if (!this.#follow(String(this.state.beforeTour))) this.look((state) => (state.stop = null));
  }

  /** @param {number} v */
  clickVertex(v) {
    const { tool, vertices } = this.state;
    const first = this.picked;
    if (tool === "recolor") this.edit((state) => recolor(state, v));
    else if (tool === "remove" && vertices.length === 1) this.tell("The last vertex must stay.");
    else if (tool === "remove") this.edit((state) => removeVertex(state, v));
    else if (tool === "hand" && first !== null) this.edit((state) => join(state, first, v));
    else if (first !== null && first !== v) this.clickPair(first, v);
    else {
      this.picked = first === v ? null : v;
      this.message = "";
      this.draw();
    }
  }

  /**
   * @param {number} u
   * @param {number} v
   */
  clickPair(u, v) {
    if (this.state.tool === "flip") this.edit((state) => flip(state, u, v));
  }

  /**
   * It goes by the clusterings in view, so that it gives no covered one away.
   * @param {State} state
   */
  lineUp(state) {
    const drawn = PICTURES.map((picture) => this.drawnLabels(picture));
    const clusterings = [state.tool === "hand" && hasHandClustering(state) ? handLabels(state) : undefined, ...drawn];
    lineUp(
      state,
      clusterings.filter((labels) => labels !== undefined),
    );
  }

  /** The file must hold the answers of its own graph, so this waits for them. */
  async save() {
    let solving;
    while (solving !== this.#solving) {
      solving = this.#solving;
      await solving;
    }
    const { state } = this;
    const fair = this.visible("fair");
    const run = (this.isFresh("algorithm") && this.answers.algorithm) || { picture: "algorithm" };
    const name = `${
      state.name
        .replace(/\.\w+\b/, "")
        .replace(/[^\p{L}\p{N}]+/gu, "-")
        .replace(/^-|-$/g, "") || "graph"
    }-find.json`;
    save(name, savedText(state, run, fair?.isOptimal ? fair : undefined));
    const { cost: runCost } = this.visible("algorithm") ?? {};
    const ratio = fair?.isOptimal && fair.cost && runCost ? `, whose ratio is ${quotient(runCost, fair.cost)}` : "";
    const [cost, verdict] = handFacts(state);
    const hand = hasHandClustering(state)
      ? `Your clustering has ${cost}, and is ${verdict}`
      : "It has no clustering by hand";
    this.tell(`Saved ${name}, with the graph, the cap ${state.rule} and the algorithm's run${ratio}. ${hand}.`);
  }

  /** @param {Picture} picture */
  isFresh(picture) {
    return this.#fresh.has(picture);
  }

  /**
   * A picture's answer, if it has a clustering of the graph as it is now, and is not covered.
   * @param {Picture} picture
   */
  visible(picture) {
    const answer = this.answers[picture];
    const isVisible = answer?.labels && this.isFresh(picture) && !this.state.covered.includes(picture);
    return isVisible ? /** @type {import("./facts.js").Solved} */ (answer) : undefined;
  }

  /** @param {Picture} picture */
  drawnLabels(picture) {
    const answer = this.answers[picture];
    if (this.state.covered.includes(picture)) return undefined;
    if (picture === "algorithm" || !answer?.optima?.length) return answer?.labels;
    return answer.optima[this.state.shown[picture] % answer.optima.length];
  }

  draw() {
    this.#keepRecord();
    drawControls(this);
    redraw(byId("pictures"), drawFigures(this));
    redraw(byId("summary"), summary(this));
    redraw(byId("legend"), drawLegend(this.state.palette, isMatrix(this.state)));
    const address = addressOf(this.state);
    if (location.hash !== address) history.replaceState(null, "", address);
  }

  /**
   * @param {Opened} opened
   * @param {Pick<State, "algorithm" | "tool" | "covered">} before What a file need not change.
   */
  #stateOf(opened, { algorithm, tool, covered }) {
    const { state, notes } = stateFrom(opened.document, (n) => this.checkSize(n));
    const startsCovered = this.hideAnswers || PICTURES.some((picture) => covered.includes(picture));
    const view = {
      tool,
      covered: startsCovered ? [...PICTURES] : [],
      shown: { blind: 0, fair: 0 },
      stop: null,
      worst: {},
    };
    return {
      state: /** @type {State} */ ({ algorithm, ...view, ...state }),
      notes: [...notes, ...(opened.notes ?? [])],
    };
  }

  /**
   * Gives whether the address held a state. A damaged one leaves the lab as it is.
   * @param {string} hash
   */
  #follow(hash) {
    try {
      const state = stateIn(hash);
      if (!state) return false;
      this.checkSize(state.vertices.length);
      this.#replace(state);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.tell(error.message);
    }
    return true;
  }

  /**
   * @param {State} state
   * @param {string[]} notes
   */
  #replace(state, notes = []) {
    this.history.push({ state: this.state, isOtherGraph: true });
    this.answers = {};
    this.#question = "";
    this.#enter(state, notes, true);
  }

  /**
   * @param {State} state
   * @param {string[]} notes
   * @param {boolean} keepsShown Whether the state itself says which of its optima to show.
   */
  #enter(state, notes = [], keepsShown = false) {
    const messages = [...notes];
    if (!this.backend.algorithms.includes(state.algorithm)) {
      const lacking = Object.hasOwn(ALGORITHMS, state.algorithm)
        ? `“${ALGORITHMS[state.algorithm]}” needs fairopt serve`
        : `The lab lacks ${state.algorithm}`;
      state.algorithm = this.backend.algorithms[0];
      messages.push(`${lacking}, so this is “${ALGORITHMS[state.algorithm]}”.`);
    }
    if (state.vertices.length !== this.state.vertices.length) this.answers = {};
    this.state = state;
    this.picked = null;
    this.message = messages.join(" ");
    if (questionOf(state) !== this.#question) {
      if (!keepsShown) state.shown = { blind: 0, fair: 0 };
      this.#question = questionOf(state);
      this.#fresh.clear();
      this.#solving = this.attempt(() => this.#solve());
    }
    this.draw();
  }

  async #solve() {
    const signal = this.#nextSignal();
    for await (const answer of this.backend.solve(this.state, signal)) {
      if (signal.aborted) return;
      this.answers[answer.picture] = answer;
      this.#fresh.add(answer.picture);
      if (this.#fresh.size === PICTURES.length) this.#lineUpIfUntouched();
      this.draw();
    }
  }

  #keepRecord() {
    const run = this.visible("algorithm");
    const fair = this.visible("fair");
    if (!run || !fair?.isOptimal || !fair.cost) return;
    const setting = settingOf(this.state, run);
    this.state.worst[setting] = Math.max(this.state.worst[setting] ?? 1, run.cost / fair.cost);
  }

  /** A generated graph has no telling order, and a matrix needs blocks. But after a click, nothing may move. */
  #lineUpIfUntouched() {
    if (this.state === this.#toLineUp && this.picked === null) this.lineUp(this.state);
    this.#toLineUp = null;
  }
}
