// Elements that are updated in place, so that the focus, a click under way and half-typed text all survive a redraw.

import { html } from "../shared/dom.js";

/** @typedef {import("../shared/dom.js").Attributes} Attributes */
/** @typedef {import("../shared/dom.js").Child | any[]} Content */

/** @type {WeakMap<Node, Attributes>} */
const latestAttributes = new WeakMap();

/**
 * Like `html`, but its handlers can be replaced by `update`.
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Content[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const entries = Object.entries(attributes).map(([name, value]) => [name, name.startsWith("on") ? relay : value]);
  const made = html(tag, Object.fromEntries(entries), ...children.flat(Infinity).filter(Boolean));
  latestAttributes.set(made, attributes);
  return made;
}

/** @param {Event} event */
function relay(event) {
  const handler = latestAttributes.get(/** @type {Node} */ (event.currentTarget))?.[`on${event.type}`];
  if (typeof handler === "function") handler(event);
}

/**
 * Make what a parent holds look like the given children.
 * @param {Element} parent
 * @param {Content[]} children
 */
export function update(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  adopt(parent, element("div", {}, ...children));
  if (focused && !focused.isConnected) focusOn(focused.getAttribute("data-key"), parent);
}

/**
 * @param {string | null} key
 * @param {Element} within
 */
export function focusOn(key, within = document.body) {
  const found = [...within.querySelectorAll("[data-key]")].find((one) => one.getAttribute("data-key") === key);
  /** @type {HTMLElement | undefined} */ (found)?.focus();
  return Boolean(found);
}

/**
 * Two nodes stand for the same thing if they agree in this.
 * @param {Node} node
 */
function identity(node) {
  const attributes = latestAttributes.get(node) ?? {};
  const handlers = Object.keys(attributes).filter((name) => name.startsWith("on"));
  return JSON.stringify([node.nodeName, attributes["data-key"], attributes.class, handlers]);
}

/**
 * @param {Element} parent
 * @param {Element} model
 */
function adopt(parent, model) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) spare.set(identity(node), [...(spare.get(identity(node)) ?? []), node]);
  const wanted = [...model.childNodes].map((fresh) => {
    const old = spare.get(identity(fresh))?.shift();
    return old ? brought(old, fresh) : fresh;
  });
  for (const unused of [...spare.values()].flat()) unused.remove();
  wanted.forEach((node, place) => {
    if (parent.childNodes[place] !== node) parent.insertBefore(node, parent.childNodes[place] ?? null);
  });
}

/**
 * The old node, brought up to date.
 * @param {ChildNode} old
 * @param {ChildNode} fresh
 */
function brought(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return old;
  }
  const isBeingTyped = old === document.activeElement && old.getAttribute("value") === fresh.getAttribute("value");
  // A select with no option marked as chosen is only read when a button is pressed, so it keeps the user's choice.
  const isUnbound = fresh instanceof HTMLSelectElement && !fresh.querySelector("[selected]");
  const { value } = /** @type {HTMLInputElement} */ (isUnbound ? old : fresh);
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value: text } of fresh.attributes) {
    if (old.getAttribute(name) !== text) old.setAttribute(name, text);
  }
  latestAttributes.set(old, latestAttributes.get(fresh) ?? {});
  adopt(old, fresh);
  if (old instanceof HTMLSelectElement)
    old.selectedIndex = Math.max(
      0,
      [...old.options].findIndex((own) => own.value === value),
    );
  if (old instanceof HTMLInputElement && old.type === "checkbox") old.checked = fresh.hasAttribute("checked");
  else if (old instanceof HTMLInputElement && old.type !== "file" && !isBeingTyped) old.value = value;
  return old;
}
