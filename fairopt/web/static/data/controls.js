// Buttons, fields and panels, as every step uses them.

import { element } from "./elements.js";

/** @typedef {import("./elements.js").Attributes} Attributes */
/** @typedef {import("./elements.js").Content} Content */
/** @typedef {[string, string][]} Options Each has a value and its text. */

/**
 * @param {string} text
 * @param {(event: Event) => unknown} onclick
 * @param {Attributes} attributes
 */
export function button(text, onclick, attributes = {}) {
  return element("button", { type: "button", "data-key": text, onclick, ...attributes }, text);
}

/**
 * @param {Options} options
 * @param {string | null} chosen
 * @param {(value: string) => unknown} choose
 * @param {Attributes} attributes
 */
export function select(options, chosen, choose, attributes = {}) {
  const entries = options.map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  return element("select", { onchange: (event) => choose(event.target.value), ...attributes }, entries);
}

/**
 * @param {unknown} value
 * @param {(value: string) => unknown} enter
 * @param {Attributes} attributes
 */
export function textInput(value, enter, attributes = {}) {
  /** @param {any} event */
  const onchange = (event) => enter(event.target.value.trim());
  return element("input", { type: "text", value: String(value ?? ""), autocomplete: "off", onchange, ...attributes });
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} toggle
 */
export function checkbox(label, checked, toggle) {
  const box = element("input", { type: "checkbox", checked, onchange: (event) => toggle(event.target.checked) });
  return element("label", { class: "check", "data-key": label }, box, label);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {{ hint?: string, error?: string }} remarks
 */
export function field(label, control, { hint, error } = {}) {
  if (error) control.setAttribute("aria-invalid", "true");
  const remark = error ? element("small", { class: "fault" }, error) : hint && element("small", {}, hint);
  return element("label", { class: "field", "data-key": label }, element("span", {}, label), control, remark);
}

/**
 * @param {string} label
 * @param {(file: File) => Promise<unknown>} open
 * @param {string} style
 */
export function fileButton(label, open, style = "") {
  /** @param {{ target: HTMLInputElement }} event */
  async function onchange({ target }) {
    const file = target.files?.[0];
    if (file) await open(file);
    target.value = ""; // Without this, choosing the same file again would be no change.
  }
  const input = element("input", { type: "file", onchange });
  return element("label", { class: `file ${style}`, "data-key": label }, label, input);
}

/**
 * @param {string} heading
 * @param {Content[]} content
 */
export function panel(heading, ...content) {
  return element("section", { class: "panel", "data-key": heading }, element("h3", {}, heading), content);
}

/**
 * @param {string} heading
 * @param {Content[]} content
 */
export function folded(heading, ...content) {
  return element("details", { class: "panel", "data-key": heading }, element("summary", {}, heading), content);
}

/** @param {Content[]} content */
export function bar(...content) {
  return element("div", { class: "bar" }, content);
}

/** @param {Content[]} content */
export function form(...content) {
  return element("div", { class: "form" }, content);
}

/** @param {Content[]} content */
export function paragraph(...content) {
  return element("p", {}, content);
}

/** @param {Content[]} content */
export function quiet(...content) {
  return element("p", { class: "quiet" }, content);
}

/** @param {Content[]} items */
export function bullets(items) {
  const entries = items.map((item) => element("li", {}, item));
  return items.length > 0 && element("ul", {}, entries);
}

/**
 * A table that may scroll, which the keyboard must be able to reach.
 * @param {string} label
 * @param {Content} head
 * @param {Content[]} rows
 */
export function table(label, head, rows) {
  const content = element("table", {}, element("thead", {}, head), element("tbody", {}, rows));
  return element("div", { class: "scroll", role: "region", "aria-label": label, tabindex: 0 }, content);
}
