// The lab's back end in a page with no server. A small solver runs in a worker.

import { Refusal } from "../shared/actions.js";
import { range } from "./solver/clusterings.js";
import { seededRandom } from "./solver/random.js";
import { graphOf } from "./state.js";

/** @import { Answer, Backend, Recipe } from "./backend.js" */

const PLANTED = { clusters: 3, noise: 0.1, bias: 0.5 };

/**
 * The families are those of `fairopt generate`. The random numbers are not, so a seed gives another graph here.
 * @param {Recipe} recipe
 */
function generated({ family, n, colors, seed }) {
  const random = seededRandom(seed);
  const hidden = range(n).map((v) =>
    random() < PLANTED.bias ? (v % colors) % PLANTED.clusters : Math.floor(random() * PLANTED.clusters),
  );
  const pairs = range(n).flatMap((v) => range(v).map((u) => [u, v]));
  const similar = pairs.filter(([u, v]) => {
    if (family === "random") return random() < 0.5;
    const isFlipped = random() < PLANTED.noise;
    return isFlipped ? hidden[u] !== hidden[v] : hidden[u] === hidden[v];
  });
  const name = `${family} graph of ${n}`;
  return { name, nr_nodes: n, colors: range(n).map((v) => String(v % colors)), positive_edges: similar };
}

/** @param {File} file */
async function opened(file) {
  const text = await file.text();
  try {
    const document = JSON.parse(text);
    if (document.format === "fairopt-instance") return { document };
  } catch {
    // Any other kind of file gets the same advice.
  }
  const advice =
    "This page opens what it saved, and what fairopt generate wrote. For other formats, use fairopt serve.";
  throw new Refusal(`${file.name} is not a whole JSON instance of fairopt. ${advice}`);
}

/**
 * @param {number} mostVertices
 * @returns {Backend}
 */
export function inPage(mostVertices) {
  const worker = new Worker(import.meta.resolve("./solver/worker.js"), { type: "module" });
  /** @type {Promise<never>} */
  const failure = new Promise((_, reject) => {
    const advice = "Download the page and open it from the file, in a current browser.";
    worker.onerror = () => reject(new Refusal(`The solver could not run here. ${advice}`));
  });
  return {
    mostVertices,
    beyondLimit: "fairopt serve takes larger ones.",
    algorithms: ["exact", "pivot", "cluster-first+exact", "cluster-first+pivot"],
    families: ["planted", "random"],
    open: opened,
    generate: async (recipe) => ({ document: generated(recipe) }),

    async *solve(state) {
      const { port1, port2 } = new MessageChannel();
      /** @type {Promise<Answer[]>} */
      const reply = new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
      worker.postMessage({ graph: graphOf(state), rule: state.rule, algorithm: state.algorithm, seed: state.seed }, [
        port2,
      ]);
      const answers = await Promise.race([reply, failure]);
      port1.close();
      yield* answers;
    },
  };
}
