// Starts the page of `fairopt serve`: the lab, and "Your data".

import { DataPage } from "./data/page.js";
import { Lab } from "./lab/lab.js";
import { onServer } from "./lab/on_server.js";
import { attempt } from "./shared/actions.js";
import { byId } from "./shared/dom.js";
import { ask, limits } from "./shared/server.js";

const STATUS_MILLISECONDS = { compiling: 1000, ready: 5000 };
const VIEW_KEY = "fairopt-view";

/** @param {string} text */
function showStatus(text) {
  byId("status").textContent = text;
}

/** @param {string} name */
function showView(name) {
  for (const view of ["lab", "data"]) {
    byId(view).hidden = view !== name;
    byId(`show-${view}`).setAttribute("aria-pressed", String(view === name));
  }
  byId("lab-actions").hidden = name !== "lab";
  sessionStorage.setItem(VIEW_KEY, name);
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

/** @param {import("./data/workspace.js").Workspace} work */
function takeDroppedFiles(work) {
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    showView("data");
    if (!work.solving) work.openFile(file);
  });
}

async function start() {
  const given = await ask("/start");
  Object.assign(limits, { most_bytes: given.most_bytes, most_vertices: given.most_vertices });
  const lab = new Lab(onServer(given.most_vertices), { examples: given.examples, graph: given.preset.graph });
  const { work } = new DataPage(() => {
    showView("lab");
    lab.load(() => ask("/lab/from-data", { project: work.history.project }));
  });
  takeDroppedFiles(work);
  const isNew = given.preset.has_files && !work.history.project;
  if (isNew && !given.preset.graph) showView("data");
  followStatus();
  await (isNew ? work.attempt(() => work.open("/data/preset")) : work.refresh());
}

byId("show-lab").onclick = () => showView("lab");
byId("show-data").onclick = () => showView("data");
showView(sessionStorage.getItem(VIEW_KEY) ?? "lab");
attempt(start, showStatus);
