// The bars above the pictures: what each control does, and how it shows the state.

import { byId, control, html, redraw, whenChosen } from "../shared/dom.js";
import { ALGORITHMS, isRandom } from "./backend.js";
import { isMatrix } from "./figures.js";
import { RULES, stopOf } from "./rules.js";
import { addVertex, PICTURES, unusedColor } from "./state.js";
import { drawTour } from "./tour.js";

/** @import { Lab } from "./lab.js" */

/**
 * What a click does with each tool, and what the second click does.
 * @type {Record<string, string[]>}
 */
const HINTS = {
  flip: [
    "Click a line, or two vertices, to flip that pair between similar and dissimilar.",
    "Now click the other end.",
  ],
  recolor: ["Click a vertex to give it the next color."],
  remove: ["Click a vertex to remove it."],
  hand: [
    "Click a vertex, and then one whose cluster it should join. Click it twice to put it alone.",
    "Now click one to join, or the same one again.",
  ],
};
const MATRIX_HINT = "Each cell is a pair. Click it to flip that pair between similar and dissimilar.";

/** @param {Lab} lab */
function connectStarts(lab) {
  const { backend } = lab;
  control("example").onchange = () => lab.openStart(control("example").value);
  whenChosen(control("lab-file"), (file) => lab.load(() => backend.open(file), file.name));
  redraw(
    byId("family"),
    backend.families.map((family) => html("option", {}, family)),
  );
  control("vertices").max = String(backend.mostVertices);
  byId("recipe").onsubmit = (event) => {
    event.preventDefault();
    byId("maker").removeAttribute("open");
    const [n, colors, seed] = ["vertices", "color-count", "seed"].map((id) => control(id).valueAsNumber);
    lab.load(() => backend.generate({ family: control("family").value, n, colors, seed }));
  };
}

/** @param {Lab} lab */
function connectSettings(lab) {
  // A drag of the slider sends many inputs and then one change. Only its first input is a step to undo.
  let isDragging = false;
  control("cap").max = String(RULES.length - 1);
  control("cap").oninput = () => {
    lab.edit((state) => (state.rule = RULES[control("cap").valueAsNumber]), !isDragging);
    isDragging = true;
  };
  for (const end of ["change", "pointerup", "blur"]) control("cap").addEventListener(end, () => (isDragging = false));

  const options = Object.entries(ALGORITHMS).map(([value, title]) => {
    const disabled = !lab.backend.algorithms.includes(value);
    return html("option", { value, disabled }, disabled ? `${title} (needs fairopt serve)` : title);
  });
  redraw(byId("algorithm"), options);
  control("algorithm").onchange = () => lab.edit((state) => (state.algorithm = control("algorithm").value));
  byId("rerun").onclick = () => lab.edit((state) => (state.seed += 1));
  control("cover").onchange = () =>
    lab.look((state) => {
      state.covered = state.covered.filter((name) => name === "answer");
      if (control("cover").checked) state.covered.push(...PICTURES);
    });
}

/** @param {Lab} lab */
function connectEdits(lab) {
  byId("tools").onchange = ({ target }) =>
    lab.look((state) => (state.tool = /** @type {HTMLInputElement} */ (target).value));
  byId("add").onclick = () =>
    lab.attempt(() => {
      lab.checkSize(lab.state.vertices.length + 1);
      lab.edit(addVertex);
    });
  byId("add-color").onclick = () => {
    const color = unusedColor(lab.state);
    if (!color) return lab.tell("The lab has no more colors to add.");
    lab.edit((state) => {
      state.palette.push(color);
      state.tool = "recolor";
    });
    lab.tell(`Added ${color}. Click a vertex until it has that color.`);
  };
  byId("tidy").onclick = () => lab.edit((state) => lab.lineUp(state));
  byId("undo").onclick = () => lab.undo();
  addEventListener("keydown", ({ ctrlKey, metaKey, key, target }) => {
    const isTyping = target instanceof HTMLInputElement && target.type === "number";
    if ((ctrlKey || metaKey) && key === "z" && !isTyping && !byId("lab").hidden) lab.undo();
  });
}

/** @param {Lab} lab */
async function copyLink(lab) {
  try {
    await navigator.clipboard.writeText(location.href);
    const isLocal = location.protocol === "file:" || lab.backend.download;
    const caveat =
      " It names a page on this machine. Others can put the part from # after the address of their own lab.";
    lab.tell(`Copied the link.${isLocal ? caveat : ""}`);
  } catch {
    lab.tell("The browser refused the clipboard. Copy the address from its bar: that holds all that you see.");
  }
}

/** @param {Lab} lab */
export function connectControls(lab) {
  connectStarts(lab);
  connectSettings(lab);
  connectEdits(lab);
  byId("start-tour").onclick = () => lab.goToStop(0);
  byId("save").onclick = () => lab.save();
  byId("copy-link").onclick = () => copyLink(lab);
  for (const button of document.querySelectorAll("[data-get]")) {
    const kind = button.getAttribute("data-get") ?? "";
    button.addEventListener("click", () => lab.attempt(() => lab.backend.download?.(kind, lab.state)));
  }
}

/** @param {Lab} lab */
export function drawControls(lab) {
  const { state, picked, message } = lab;
  // The first entry is the graph as it is now, so that choosing its example again starts afresh.
  const starts = [...lab.starts.keys()].map((name) => html("option", { value: name }, name));
  const current = html("option", { value: "", hidden: true, selected: true }, state.name);
  if (control("example").value || byId("example").firstChild?.textContent !== state.name)
    redraw(byId("example"), current, starts);

  control("cap").value = String(stopOf(state.rule));
  control("cap").setAttribute("aria-valuetext", state.rule);
  control("cap-text").value = state.rule;
  control("algorithm").value = state.algorithm;
  control("rerun").disabled = !isRandom(state.algorithm);
  control("cover").checked = PICTURES.some((picture) => state.covered.includes(picture));
  control(`tool-${state.tool}`).checked = true;
  byId("undo").setAttribute("aria-disabled", String(!lab.history.length));

  let hint = HINTS[state.tool][picked === null ? 0 : 1];
  if (state.tool === "flip" && picked === null && isMatrix(state)) hint = MATRIX_HINT;
  redraw(byId("hint"), !message && hint);
  if (byId("lab-problem").textContent !== message) byId("lab-problem").textContent = message;

  byId("tour").hidden = state.stop === null;
  if (state.stop === null) return;
  const on = {
    goTo: (/** @type {number} */ stop) => lab.goToStop(stop),
    uncover: () => lab.uncover("answer"),
    end: () => lab.endTour(),
  };
  redraw(byId("tour"), drawTour(state.stop, state.covered.includes("answer"), on));
}
