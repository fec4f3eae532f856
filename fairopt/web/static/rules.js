// Your data, step 2: the objective and the rules, kept as the library's keywords.
"use strict";

const OBJECTIVE = [
  ["objective", "Aim for", [["", "the fewest disagreements"], ["modularity", "communities, by modularity"]]],
  ["unlisted", "Two who did not name each other", [["", "are better apart"], ["neutral", "do not mind"]]],
  ["resolution", "Resolution: higher gives smaller groups", "text"],
];
const RULES = [
  ["clusters", "Number of groups", "text", "such as 5"],
  ["size", "Members in each", "text", "such as 29..31"],
  ["min_chosen", "Own choices that everyone is with", "number"],
  ["min_similar", "Friends that everyone is with, whoever named whom", "number"],
];
const COLUMN_RULES = [
  ["", "nothing"], ["spread", "spread it evenly"], ["spread:1", "spread it, give or take 1"], ["spread:2", "spread it, give or take 2"],
  ["together_column", "with those named there"], ["apart_column", "apart from those named there"],
  ["together_by", "the same value is together"], ["apart_by", "the same value is apart"], ["fixed", "it names their group"],
];
Object.assign(LABELS, Object.fromEntries([...OBJECTIVE, ...RULES, ...COLUMN_RULES.slice(1)]), {
  fairness: "The greatest share of one color", resolution: "Resolution", count: "In each group", not_alone: "Never the only one",
  together: "Stay together", apart: "Stay apart", fixed: "Pinned or placed", time_limit: "Seconds", start: "Solve again around the pins",
});
const listOf = (key) => [data.rules[key] ?? []].flat();

function setList(key, entries) {
  if (entries.length) data.rules[key] = key === "fixed" ? entries.at(-1) : entries;
  else delete data.rules[key];
}

function columnRule(title) {
  const isIt = (key, entry) => entry === title || (key === "spread" && entry.replace(/:\d+$/, "") === title);
  const keys = COLUMN_RULES.map(([key]) => key).filter((key) => /^\w+$/.test(key));
  const key = keys.find((own) => listOf(own).some((entry) => isIt(own, entry))) ?? "";
  const now = key && key + listOf(key).find((entry) => isIt(key, entry)).slice(title.length);
  const options = COLUMN_RULES.some(([value]) => value === now) ? COLUMN_RULES : [...COLUMN_RULES, [now, `spread it, give or take ${now.slice(7)}`]];
  const onchange = ({ target }) => {
    const [chosen, slack] = target.value.split(":");
    for (const own of keys) setList(own, [...listOf(own).filter((entry) => !isIt(own, entry)), ...(own === chosen ? [slack ? `${title}:${slack}` : title] : [])]);
    drawRules();
  };
  return choice(options, now, { "aria-label": `Rule for ${title}`, "data-key": title, onchange });
}

function colorRules(color) {
  const others = () => listOf("count").filter((entry) => !entry.startsWith(`${color}=`));
  const held = { count: listOf("count").find((entry) => !others().includes(entry))?.slice(color.length + 1), not_alone: listOf("not_alone").includes(color) };
  const changed = () => {
    setList("count", [...others(), ...(held.count ? [`${color}=${held.count}`] : [])]);
    setList("not_alone", [...listOf("not_alone").filter((own) => own !== color), ...(held.not_alone ? [color] : [])]);
  };
  return [field(held, "count", `${color} in each group`, "text", changed, "such as 2.."), field(held, "not_alone", `No ${color} is the only one`, "checkbox", changed)];
}

function linkRule(kind) {
  const input = html("input", { type: "file", "data-key": kind }), sets = data.rules[kind] ?? [];
  whenChosen(input, (file) => attempt($("solve-problem"), async () => {
    setList(kind, (await ask(`/data/links/${kind}`, file)).sets);
    drawRules();
  }));
  const clear = () => (setList(kind, []), drawRules());
  return html("div", { class: "bar" }, html("label", { class: "file" }, `A file of those who stay ${kind}`, input),
    sets.length > 0 && [html("span", {}, sets.map((ids) => ids.join(", ")).join("; ")), html("button", { onclick: clear }, "Remove")]);
}

function drawRules() {
  const { colors = [], columns = [] } = data.read;
  if (data.read.error) return;
  if (!colors.length) delete data.rules.fairness;
  else data.rules.fairness ??= "none";
  redraw($("objective"), OBJECTIVE.map(([key, words, kind]) => field(data.reading, key, words, kind, readFile)));
  redraw($("rules"), RULES.map(([key, words, kind, hint]) => field(data.rules, key, words, kind, undefined, hint)),
    colors.length > 0 && field(data.rules, "fairness", "The greatest share of one color: 2/3, equal or none"),
    colors.slice(0, 8).flatMap(colorRules));
  redraw($("column-rules"), columns.slice(0, 60).map((title) => html("tr", {}, html("th", { scope: "row" }, html("bdi", {}, title)), html("td", {}, columnRule(title)))));
  redraw($("links"), ["together", "apart"].map(linkRule));
}
