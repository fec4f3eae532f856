// Requests to `fairopt serve`, and the wording of its errors.

import { Refusal } from "./actions.js";

/** @typedef {string | Record<string, unknown>} Part A piece of a message: text, or the options that it mentions. */
/** @typedef {{ place?: string, cause: Part[], advice?: Part[] }} ServerError */

const token = new URLSearchParams(location.search).get("token") ?? "";
const TAB_KEY = "fairopt-tab";

/** The server states these when the page starts. */
export const limits = { most_bytes: Infinity, most_vertices: 0 };

/**
 * What the page calls each option that it has a control for. The views add theirs.
 * @type {Record<string, string>}
 */
export const LABELS = {};

/**
 * @param {string} path
 * @param {Record<string, string>} extra
 */
export function address(path, extra = {}) {
  // The server holds a tab's files under this name, so a reload must keep it.
  const tab = sessionStorage.getItem(TAB_KEY) ?? crypto.randomUUID();
  sessionStorage.setItem(TAB_KEY, tab);
  return `${path}?${new URLSearchParams({ token, tab, ...extra })}`;
}

/** @param {Record<string, unknown>} options */
function mention(options) {
  const all = Object.entries(options);
  const known = all.filter(([name]) => name in LABELS);
  if (!known.length) return all.map(([name, value]) => value ?? name.replaceAll("_", " ")).join(", ");
  const labels = known.map(([name, value]) =>
    value === null || value === true ? `“${LABELS[name]}”` : `“${LABELS[name]}: ${value}”`,
  );
  return labels.join(known.every(([, value]) => value === null) ? " or " : " and ");
}

/** @param {Part[]} parts */
export function worded(parts) {
  return parts.map((part) => (typeof part === "string" ? part : mention(part))).join("");
}

/**
 * Advice about an option that the page has no control for is left out.
 * @param {ServerError} error
 */
export function errorText({ place, cause, advice = [] }) {
  const canFollow = advice.every((part) => typeof part === "string" || Object.keys(part).some((key) => key in LABELS));
  return [place && `${place}:`, worded(cause), canFollow && worded(advice)].filter(Boolean).join(" ");
}

/**
 * @param {string} path
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
export async function send(path, body = {}, signal) {
  const isFile = body instanceof File;
  if (isFile && body.size > limits.most_bytes) {
    const megabytes = limits.most_bytes / 2 ** 20;
    throw new Refusal(`${body.name} is over the page's limit of ${megabytes} MB. Use the command line for it.`);
  }
  const options = { method: "POST", body: isFile ? body : JSON.stringify(body), signal };
  const response = await fetch(address(path, isFile ? { name: body.name } : {}), options);
  if (!response.ok) throw new Refusal(errorText((await response.json()).error));
  return response;
}

/** @param {Parameters<typeof send>} request */
export async function ask(...request) {
  return (await send(...request)).json();
}

/**
 * The events of a job, which come one a line.
 * @param {Parameters<typeof send>} request
 */
export async function* events(...request) {
  const body = /** @type {ReadableStream} */ ((await send(...request)).body);
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    yield* lines.map((line) => JSON.parse(line));
  }
}
