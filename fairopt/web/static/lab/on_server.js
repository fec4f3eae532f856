// The lab's back end under `fairopt serve`. The library itself reads and solves.

import { Refusal } from "../shared/actions.js";
import { save } from "../shared/dom.js";
import { ask, errorText, events, worded } from "../shared/server.js";
import { ALGORITHMS } from "./backend.js";
import { similarPairs } from "./state.js";

/** @param {import("./state.js").State} state */
function requestOf(state) {
  const { name, vertices, rule, algorithm, seed } = state;
  const graph = { name, ids: vertices.map(({ id }) => id), colors: vertices.map(({ color }) => color) };
  return { ...graph, pairs: similarPairs(state), fairness: rule, algorithm, title: ALGORITHMS[algorithm], seed };
}

/**
 * @param {number} mostVertices
 * @returns {import("./backend.js").Backend}
 */
export function onServer(mostVertices) {
  return {
    mostVertices,
    beyondLimit: "“Your data” takes larger ones.",
    algorithms: Object.keys(ALGORITHMS),
    families: ["planted", "embedding", "random", "bridge", "crossing"],
    open: (file) => ask("/lab/open", file),
    generate: (recipe) => ask("/lab/generate", recipe),

    async *solve(state, signal) {
      for await (const event of events("/lab/solve", requestOf(state), signal)) {
        if (event.picture) yield event.error ? { picture: event.picture, refusal: worded(event.error.cause) } : event;
        else if (event.error) throw new Refusal(errorText(event.error));
      }
    },

    async download(kind, state) {
      for await (const event of events(`/lab/make/${kind}`, requestOf(state))) {
        if (event.error) throw new Refusal(errorText(event.error));
        if (event.name) save(event.name, event.text);
      }
    },
  };
}
