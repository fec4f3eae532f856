// What both views share. Users' text only ever becomes text nodes and attributes.
"use strict";

const token = new URLSearchParams(location.search).get("token"), tab = crypto.randomUUID();
const limits = {};
const $ = (id) => document.getElementById(id);
const address = (path, extra = {}) => `${path}?${new URLSearchParams({ token, tab, ...extra })}`;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Replace what an element holds. The focus stays on whatever has the same data-key.
function redraw(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...children.flat().filter(Boolean));
  if (key) [...element.querySelectorAll("[data-key]")].find((own) => own.dataset.key === key)?.focus({ preventScroll: true });
}

function choice(options, chosen, attributes) {
  return html("select", attributes, options.map(([value, text]) => html("option", { value, selected: value === chosen }, text)));
}

// What the page calls each option that it has a control for. The views add theirs.
const LABELS = {};

// A message from the server is a list of parts: text, or the options that it mentions.
function worded(parts) {
  const mention = (options) => {
    const known = Object.entries(options).filter(([name]) => name in LABELS);
    if (!known.length) return Object.entries(options).map(([name, value]) => value ?? name.replaceAll("_", " ")).join(", ");
    const label = ([name, value]) => (value === null || value === true ? `“${LABELS[name]}”` : `“${LABELS[name]}: ${value}”`);
    return known.map(label).join(known.every(([, value]) => value === null) ? " or " : " and ");
  };
  return parts.map((part) => (typeof part === "string" ? part : mention(part))).join("");
}

// Advice about an option that the page has no control for is left out.
function errorText({ place, cause, advice = [] }) {
  const canFollow = advice.every((part) => typeof part === "string" || Object.keys(part).some((name) => name in LABELS));
  return [place && `${place}:`, worded(cause), canFollow && worded(advice)].filter(Boolean).join(" ");
}

class Refusal extends Error {
  constructor(reply) {
    super(errorText(reply.error));
  }
}

async function send(path, body = {}, signal = undefined) {
  const isFile = body instanceof File;
  if (isFile && body.size > limits.most_bytes)
    throw new Refusal({ error: { cause: [`${body.name} is over the page's limit of ${limits.most_bytes / 2 ** 20} MB. Use the command line for it.`] } });
  const options = { method: "POST", body: isFile ? body : JSON.stringify(body), signal };
  const response = await fetch(address(path, isFile ? { name: body.name } : {}), options);
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}
const ask = async (...given) => (await send(...given)).json();

// The events of a job, one a line.
async function* events(...given) {
  const reader = (await send(...given)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const { done, value } = await reader.read();
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

// Each call gives a signal, and cancels the request that had the one before.
function latestOnly() {
  let controller = null;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

function showProblem(element, message, buttons = []) {
  redraw(element, message && html("p", {}, message), buttons.map(([text, onclick]) => html("button", { onclick }, text)));
}

// Run an action, and show in `element` why it failed.
async function attempt(element, action) {
  try {
    await action();
  } catch (error) {
    if (error instanceof Refusal) showProblem(element, error.message);
    else if (error.name !== "AbortError") {
      showProblem(element, "fairopt does not answer. Is it still running?");
      console.error(error);
    }
  }
}

function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function download(path, body) {
  const response = await send(path, body);
  save(response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1], await response.blob());
}

function whenChosen(input, action) {
  input.addEventListener("change", async () => {
    if (input.files[0]) await action(input.files[0]);
    input.value = "";
  });
}

function showView(name) {
  for (const view of ["lab", "data"]) {
    $(view).hidden = view !== name;
    $(`show-${view}`).setAttribute("aria-pressed", view === name);
  }
}
