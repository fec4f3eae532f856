// Starts the page of `fairopt serve`: the lab, and "Your data".

import { Lab } from "./lab/lab.js";
import { onServer } from "./lab/on_server.js";
import { attempt } from "./shared/actions.js";
import { byId } from "./shared/dom.js";
import { showView } from "./shared/globals.js";
import { address, ask, limits } from "./shared/server.js";

const STATUS_MILLISECONDS = { compiling: 1000, ready: 5000 };

/** @param {string} text */
function showStatus(text) {
  byId("status").textContent = text;
}

async function followStatus() {
  try {
    const status = await ask("/status");
    showStatus(status.is_compiling ? "Getting the solver ready. The first answers may take longer." : "");
    setTimeout(followStatus, status.is_compiling ? STATUS_MILLISECONDS.compiling : STATUS_MILLISECONDS.ready);
  } catch {
    showStatus("fairopt has stopped. Start it again, and open its new address.");
  }
}

async function start() {
  const given = await ask("/start");
  Object.assign(limits, { most_bytes: given.most_bytes, most_vertices: given.most_vertices });
  const lab = new Lab(onServer(given.most_vertices), { examples: given.examples, graph: given.preset.graph });
  byId("to-lab").onclick = () => {
    showView("lab");
    lab.load(() => ask("/lab/from-data"));
  };
  const yourData = /** @type {any} */ (globalThis);
  yourData.startReading(given);
  yourData.startGroups();
  followStatus();
}

byId("show-lab").onclick = () => showView("lab");
byId("show-data").onclick = () => showView("data");
addEventListener("pagehide", () => navigator.sendBeacon(address("/close")));
// The deferred scripts of "Your data" have run by then.
addEventListener("DOMContentLoaded", () => attempt(start, showStatus));
