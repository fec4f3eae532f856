// "Your data" is made of classic scripts. They find the modules' functions in the global scope.

import { attempt, latestOnly } from "./actions.js";
import { byId, html, redraw, save, whenChosen } from "./dom.js";
import { ask, errorText, events, LABELS, limits, send, worded } from "./server.js";

/**
 * @param {[string, string][]} options
 * @param {string} chosen
 * @param {import("./dom.js").Attributes} attributes
 */
function choice(options, chosen, attributes) {
  const entries = options.map(([value, text]) => html("option", { value, selected: value === chosen }, text));
  return html("select", attributes, entries);
}

/**
 * @param {HTMLElement} element
 * @param {string} message
 * @param {[string, () => void][]} ways
 */
function showProblem(element, message, ways = []) {
  const buttons = ways.map(([text, onclick]) => html("button", { onclick }, text));
  redraw(element, message && html("p", {}, message), buttons);
}

/**
 * @param {HTMLElement} element
 * @param {() => unknown} action
 */
function attemptIn(element, action) {
  return attempt(action, (message) => showProblem(element, message));
}

/**
 * @param {string} path
 * @param {object} [body]
 */
async function download(path, body) {
  const response = await send(path, body);
  const name = response.headers.get("Content-Disposition")?.match(/filename="?([^";]+)/)?.[1];
  save(name ?? "download", await response.blob());
}

/** @param {string} name */
export function showView(name) {
  for (const view of ["lab", "data"]) {
    byId(view).hidden = view !== name;
    byId(`show-${view}`).setAttribute("aria-pressed", String(view === name));
  }
  byId("lab-actions").hidden = name !== "lab";
}

Object.assign(globalThis, { $: byId, html, redraw, choice, whenChosen, showProblem, showView, attempt: attemptIn });
Object.assign(globalThis, { ask, events, download, errorText, worded, latestOnly, LABELS, limits });
