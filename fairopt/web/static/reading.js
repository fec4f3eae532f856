// Your data, step 1: the file, its columns' roles, and the reader's questions.
"use strict";

const data = { reading: {}, rules: {}, read: null, hasColorFile: false, next: latestOnly() };
const ROLES = [
  ["", "no role"], ["id", "the name"], ["similar", "friends"], ["dissimilar", "dislikes"], ["color", "the color"],
  ["source", "one of a pair"], ["target", "the other"], ["value", "the pair's value"], ["consensus", "a clustering"],
];
const OPTION_OF_ROLE = { id: "id_column", similar: "similar", dissimilar: "dissimilar", consensus: "consensus" };
const MORE_READING = [
  ["weighted", "Use the size of the values, not only their sign", "checkbox"],
  ["threshold", "Values above this are similar"],
  ["distances", "The values are distances, so small is similar", "checkbox"],
  ["theta", "This share of the pairs is similar, as for features"],
  ["merge", "Two values for one pair", [["", "must agree"], ["max", "take the greater"], ["min", "take the lesser"], ["mean", "take the mean"], ["sum", "add up"]]],
  ["color_column", "The column or attribute of the colors"],
  ["drop_uncolored", "Leave out those with no color", "checkbox"],
  ["sheet", "The sheet or relation"], ["color_sheet", "The sheet of colors"], ["encoding", "The text encoding"], ["format", "The format"],
];
Object.assign(LABELS, Object.fromEntries(MORE_READING), {
  colors: "Add a table of colors", similar: "Role: friends", dissimilar: "Role: dislikes", id_column: "Role: the name",
  rename: "Rename", columns: "Roles: one of a pair, and the other", consensus: "Role: a clustering",
});

// A labelled control for one key of an object. `kind` is a type of input, or the options of a select.
function field(holder, key, words, kind = "text", changed = () => {}, placeholder = null) {
  const onchange = ({ target }) => {
    const value = kind === "checkbox" ? target.checked : kind === "number" ? Number(target.value) : target.value.trim();
    if (value) holder[key] = value;
    else delete holder[key];
    changed();
  };
  const attributes = { name: key, "data-key": key, onchange }, value = holder[key] ?? "";
  if (Array.isArray(kind)) return html("label", {}, words, choice(kind, String(value), attributes));
  const state = kind === "checkbox" ? { checked: Boolean(value) } : { value: String(value), placeholder, min: kind === "number" && 0 };
  return html("label", {}, words, html("input", { type: kind, ...state, ...attributes }));
}

async function upload(role, file) {
  data.next();
  $("reading").hidden = false;
  await attempt($("read-problem"), async () => {
    await ask(`/data/upload/${role}`, file);
    if (role === "graph") Object.assign(data, { reading: {}, rules: {}, read: null });
    else delete data.reading.color_column;
    data.hasColorFile = role === "colors";
    $("colors-name").textContent = "";
    $(`${role}-name`).textContent = file.name;
    await readFile();
  });
}

async function readFile() {
  const signal = data.next();
  $("reading").hidden = false;
  $("outcome").hidden = true;
  await attempt($("read-problem"), async () => {
    const read = (data.read = await ask("/data/read", { reading: data.reading }, signal));
    const offered = read.error?.kind === "question" ? read.error.ways : [];
    const ways = offered.map((way) => [way.when, () => (Object.assign(data.reading, way.options), readFile())]);
    showProblem($("read-problem"), read.error && errorText(read.error), ways);
    drawPreview();
    $("understood").textContent = worded(read.understood ?? []);
    redraw($("read-notes"), (read.notes ?? []).map((note) => html("li", {}, worded(note))));
    redraw($("more-reading"), MORE_READING.map(([key, words, kind]) => field(data.reading, key, words, kind, readFile)));
    $("to-lab").hidden = !(read.n <= limits.most_vertices);
    $("wishes").hidden = Boolean(read.error);
    drawRules();
  });
}

// Those that the reader used; or, where it stopped, those that it was given.
function knownRoles() {
  if (data.read.roles) return data.read.roles;
  const roles = {}, titles = data.read.rows[0] ?? [];
  const mark = (column, role) => column && (roles[Number(column) || titles.indexOf(column) + 1] = role);
  for (const [role, option] of Object.entries({ ...OPTION_OF_ROLE, color: !data.hasColorFile && "color_column" }))
    for (const column of [data.reading[option] ?? []].flat()) mark(column, role);
  String(data.reading.columns ?? "").split(",").forEach((column, k) => mark(column, ["source", "target", "value"][k]));
  return roles;
}

function drawPreview() {
  const { rows } = data.read, roles = knownRoles(), width = Math.min(60, Math.max(0, ...rows.map((cells) => cells.length)));
  const columns = Array.from({ length: width }, (_, c) => c + 1);
  const select = (number) => choice(ROLES, roles[number] ?? "", { "aria-label": `Role of column ${number}`, "data-key": number, onchange: useRoles });
  redraw($("preview"), html("tr", {}, columns.map((number) => html("th", {}, select(number)))),
    rows.map((cells) => html("tr", {}, columns.map((number) => html("td", {}, html("bdi", {}, cells[number - 1] ?? ""))))));
}

function useRoles() {
  const selects = [...$("preview").querySelectorAll("select")];
  const having = (role) => selects.flatMap((select, c) => (select.value === role ? [c + 1] : []));
  for (const [role, option] of Object.entries(OPTION_OF_ROLE)) data.reading[option] = having(role);
  if (!data.hasColorFile) data.reading.color_column = having("color").length ? having("color") : 0;
  const ends = ["source", "target", "value"].flatMap(having);
  data.reading.columns = ends.length ? ends.join(",") : null;
  readFile();
}

function startReading({ preset }) {
  whenChosen($("graph-file"), (file) => upload("graph", file));
  whenChosen($("colors-file"), (file) => upload("colors", file));
  $("reset").onclick = () => ((data.reading = {}), readFile());
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    showView("data");
    upload("graph", event.dataTransfer.files[0]);
  });
  if (!preset.files.graph) return;
  Object.assign(data, { reading: preset.reading, rules: preset.rules, hasColorFile: "colors" in preset.files });
  for (const [role, name] of Object.entries(preset.files)) $(`${role}-name`).textContent = name;
  if (!preset.graph) showView("data");
  attempt($("read-problem"), () => ask("/data/preset").then(readFile));
}
