// Building and updating the page. Users' text only ever becomes text nodes and attributes.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

const URL_LIFETIME_MILLISECONDS = 60_000;

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * An input, an output or a select.
 * @param {string} id
 */
export function control(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {(Child | Child[])[]} children */
function present(children) {
  return children.flat().filter((child) => child !== false && child !== null && child !== undefined);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replace what an element holds. The focus stays on whatever has the same data-key.
 * @param {HTMLElement} element
 * @param {(Child | Child[])[]} children
 */
export function redraw(element, ...children) {
  const focused = document.activeElement;
  const key = element.contains(focused) && focused?.getAttribute("data-key");
  element.replaceChildren(...present(children).filter(Boolean));
  if (!key) return;
  const successor = [...element.querySelectorAll("[data-key]")].find((one) => one.getAttribute("data-key") === key);
  /** @type {HTMLElement | undefined} */ (successor)?.focus({ preventScroll: true });
}

/**
 * Hand a file to the user.
 * @param {string} name
 * @param {BlobPart} content
 */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MILLISECONDS);
}

/**
 * @param {HTMLInputElement} input
 * @param {(file: File) => Promise<void>} action
 */
export function whenChosen(input, action) {
  input.addEventListener("change", async () => {
    const file = input.files?.[0];
    if (file) await action(file);
    input.value = ""; // Without this, choosing the same file again would be no change.
  });
}
