// The lab: a graph that is edited by clicks, and the library's three answers for it.
"use strict";

const CAPS = ["1/8", "1/6", "1/5", "1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "9/10", "none"];
const TITLES = { blind: "The color-blind optimum", fair: "The fair optimum", algorithm: "The algorithm", hand: "Your clustering" };
const HINTS = {
  flip: ["Click two vertices, or a line, to flip that pair. By keyboard: Tab to a picture, then the arrows and Enter.", "Now the other end."],
  recolor: ["Click a vertex to give it the next color."],
  remove: ["Click a vertex to remove it."],
  hand: ["Click a vertex, and then one whose cluster it should join. Click it twice to put it alone.", "Now one to join, or the same again."],
};
const lab = { graph: null, history: [], answers: {}, picked: null, worst: 1, nextSolve: latestOnly(), nextScore: latestOnly() };
const tool = () => document.querySelector("[name=tool]:checked").value;
const share = (cap) => (cap === "none" ? 1 : cap.split("/").reduce((a, b) => a / b));
const figure = (number) => String(Math.round(number * 100) / 100);

function labRequest() {
  const { vertices, pairs, cap } = lab.graph;
  return {
    ids: vertices.map(({ id }) => id), colors: vertices.map(({ color }) => color), labels: vertices.map(({ hand }) => hand),
    pairs: pairs.map((key) => key.split(" ").map(Number)), fairness: cap, algorithm: $("algorithm").value,
  };
}

function loadGraph({ ids, colors, pairs }, cap = "1/2") {
  if (lab.graph) lab.history.push(lab.graph);
  const palette = [...new Set(colors)].sort();
  const vertices = ids.map((id, v) => ({ id, color: colors[v], turn: (v + 0.5) / ids.length, hand: v }));
  lab.graph = { vertices, palette, pairs: pairs.map(([u, v]) => pairKey(u, v)), cap: palette.length > 1 ? cap : "none" };
  Object.assign(lab, { worst: 1, answers: {} });
  solveLab();
}

function edit(change, needsSolving = true) {
  lab.history.push(lab.graph);
  change((lab.graph = structuredClone(lab.graph)));
  lab.picked = null;
  if (needsSolving) solveLab();
  else scoreHand();
}

function undo() {
  if (!lab.history.length) return;
  Object.assign(lab, { graph: lab.history.pop(), answers: {} });
  solveLab();
}

function flip(u, v) {
  const key = pairKey(u, v);
  edit((graph) => (graph.pairs = graph.pairs.includes(key) ? graph.pairs.filter((own) => own !== key) : [...graph.pairs, key]));
}

function removeVertex(gone) {
  if (lab.graph.vertices.length < 2) return;
  lab.answers = {};
  edit((graph) => {
    graph.vertices.splice(gone, 1);
    const kept = graph.pairs.map((key) => key.split(" ").map(Number)).filter((ends) => !ends.includes(gone));
    graph.pairs = kept.map((ends) => pairKey(...ends.map((v) => v - (v > gone))));
  });
}

// The new vertex has the rarest color, and goes into the widest gap, so that no other moves.
function addVertex() {
  if (lab.graph.vertices.length >= limits.most_vertices) return showProblem($("lab-problem"), "The lab holds no more vertices.");
  lab.answers = {};
  edit(({ vertices, palette }) => {
    const turns = vertices.map(({ turn }) => turn).sort((a, b) => a - b), gaps = turns.map((turn, k) => (turns[k + 1] ?? turns[0] + 1) - turn);
    const widest = gaps.indexOf(Math.max(...gaps)), uses = (color) => vertices.filter((own) => own.color === color).length;
    const areLetters = vertices.every(({ id }) => /^[a-z]+$/.test(id));
    const names = Array.from({ length: vertices.length + 1 }, (_, k) => (areLetters ? letter(k).toLowerCase() : String(k)));
    vertices.push({
      id: names.find((name) => vertices.every(({ id }) => id !== name)), color: palette.toSorted((a, b) => uses(a) - uses(b))[0],
      turn: (turns[widest] + gaps[widest] / 2) % 1, hand: freeLabel(vertices),
    });
  });
}
const freeLabel = (vertices) => 1 + Math.max(...vertices.map(({ hand }) => hand));

function lineUp({ vertices }) {
  const [fair, blind] = ["fair", "blind"].map((name) => lab.answers[name]?.labels ?? []);
  const order = vertices.map((_, v) => v).sort((u, v) => fair[u] - fair[v] || blind[u] - blind[v] || 0);
  order.forEach((v, place) => (vertices[v].turn = (place + 0.5) / order.length));
}

function clickVertex(v) {
  const first = lab.picked;
  if (tool() === "remove") return removeVertex(v);
  if (tool() === "recolor")
    return edit(({ vertices, palette }) => (vertices[v].color = palette[(palette.indexOf(vertices[v].color) + 1) % palette.length]));
  if (first === null || (first === v && tool() === "flip")) {
    lab.picked = first === null ? v : null;
    return drawLab();
  }
  if (tool() === "flip") flip(first, v);
  else edit(({ vertices }) => (vertices[first].hand = first === v ? freeLabel(vertices) : vertices[v].hand), false);
}

async function solveLab() {
  const signal = lab.nextSolve();
  lab.picked = null;
  for (const name in lab.answers) lab.answers[name] = { ...lab.answers[name], isStale: true };
  showProblem($("lab-problem"), "");
  scoreHand();
  await attempt($("lab-problem"), async () => {
    for await (const event of events("/lab/solve", labRequest(), signal)) {
      if (signal.aborted) return;
      if (event.error && event.picture !== "algorithm") {
        const cap = event.setting?.fairness, use = () => edit((graph) => (graph.cap = cap));
        showProblem($("lab-problem"), cap ? worded(event.error.cause) : errorText(event.error), cap ? [[`Use the cap ${cap}`, use]] : []);
      }
      if (event.optima_of) {
        Object.assign(lab.answers[event.optima_of], { oneOf: event.one_of, optima: event.optima, shown: 0 });
        drawLab();
      }
      if (!event.picture) continue;
      lab.answers[event.picture] = event;
      if (event.picture === "fair" && lab.graph === lab.toLineUp) {
        lineUp(lab.graph);
        lab.toLineUp = null;
      }
      drawLab();
    }
  });
}

async function scoreHand() {
  const signal = lab.nextScore(), hands = lab.graph.vertices.map(({ hand }) => hand), order = [...new Set(hands)];
  lab.answers.hand = { labels: hands.map((hand) => order.indexOf(hand)), isStale: true };
  drawLab();
  if (tool() === "hand")
    await attempt($("lab-problem"), async () => {
      Object.assign(lab.answers.hand, await ask("/lab/score", labRequest(), signal), { isStale: false });
      drawLab();
    });
}

// The buttons that step through the listed optima of one picture.
function stepper(name, answer) {
  const count = answer.optima.length;
  const button = (step, sign, words) => {
    const onclick = () => {
      answer.shown = (answer.shown + step + count) % count;
      answer.labels = answer.optima[answer.shown];
      drawLab();
    };
    return html("button", { class: "step", "aria-label": words, "data-key": `${name} ${words}`, onclick }, sign);
  };
  return [button(-1, "‹", "Previous optimum"), String(answer.shown + 1), button(1, "›", "Next optimum")];
}

function facts(name) {
  const fresh = (answer) => (answer && !answer.isStale && !answer.error ? answer : null);
  const answer = lab.answers[name], own = fresh(answer), [blind, fair] = [lab.answers.blind, lab.answers.fair].map(fresh);
  if (answer?.error && !answer.isStale) return ["none", name === "algorithm" && fair ? worded(answer.error.cause) : ""];
  if (!own) return ["…"];
  const over = (base) => (base.cost ? figure(own.cost / base.cost) : own.cost ? "∞" : "1"), cost = `cost ${own.cost}`;
  const proof = own.status === "optimal" ? "proved optimal" : `not proved: at least ${own.lower_bound}`;
  const optimum = own.oneOf ? `${proof}, ${own.oneOf}` : proof;
  if (name === "blind") return [cost, optimum];
  if (name === "fair") return [cost, optimum, blind && `price of fairness ${over(blind)}`];
  if (name === "hand") {
    const unfair = own.broken.length && `not fair: in one cluster ${own.broken[0].reason}`;
    return [cost, unfair || "fair", !unfair && fair && (own.cost === fair.cost ? "You found an optimum." : `${over(fair)} times the optimum`)];
  }
  if (fair?.cost && fair.status === "optimal") lab.worst = Math.max(lab.worst, own.cost / fair.cost);
  const bounds = [own.sharp_bound && `sharp bound ${own.sharp_bound}`, own.papers_bound && `${own.method === "fairlets" ? "the paper's" : "its bound"} ${own.papers_bound}${own.machine_checked ? "" : ", not machine-checked"}`];
  return [cost, fair && `ratio ${over(fair)}; your worst so far ${figure(lab.worst)}`, bounds.filter(Boolean).join("; ") || "no bound applies here"];
}

function drawLab() {
  const names = ["blind", "fair", "algorithm", ...(tool() === "hand" ? ["hand"] : [])], { cap, palette } = lab.graph;
  const on = { vertex: clickVertex, pair: (u, v) => tool() === "flip" && flip(u, v) };
  redraw($("pictures"), names.map((name) => {
    const [cost, ...lines] = facts(name);
    const answer = lab.answers[name], hasSeveral = answer?.optima?.length > 1 && !answer.isStale;
    const title = hasSeveral ? [TITLES[name].replace("The", "A"), ...stepper(name, answer)] : TITLES[name];
    return html("figure", { id: name + "-picture", "aria-busy": String(cost === "…") }, html("figcaption", {}, title),
      drawGraph(lab.graph, lab.answers[name], lab.picked, on, TITLES[name]),
      html("p", { class: "cost" }, cost), [0, 1].map((k) => html("p", {}, lines[k] || "")));
  }));
  redraw($("legend"), drawLegend(palette));
  $("hint").textContent = HINTS[tool()][lab.picked === null ? 0 : 1];
  $("cap").value = CAPS.findIndex((own) => share(own) >= share(cap));
  $("cap").setAttribute("aria-valuetext", ($("cap-text").value = cap));
  $("undo").setAttribute("aria-disabled", !lab.history.length);
}

async function getFromLab(kind) {
  if (kind === "instance") return download("/lab/instance", labRequest());
  for await (const event of events(`/lab/make/${kind}`, labRequest())) {
    if (event.error) throw new Refusal(event);
    if (event.name) save(event.name, event.text);
  }
}

function startLab({ examples, algorithms, preset }) {
  const open = (path, body) => attempt($("lab-problem"), async () => {
    loadGraph(await ask(path, body));
    $("example").selectedIndex = -1;
    lab.toLineUp = lab.graph;  // its own order says nothing, and no one has seen it yet
  });
  const starts = preset.graph ? [[preset.files.graph, preset.graph], ...examples] : examples;
  redraw($("example"), starts.map(([name]) => html("option", {}, name)));
  redraw($("algorithm"), algorithms.map((name) => html("option", {}, name)));
  $("cap").max = CAPS.length - 1;
  $("example").onchange = () => loadGraph(starts[$("example").selectedIndex][1]);
  $("generate").onclick = () => {
    $("maker").open = false;
    open("/lab/generate", { family: $("family").value, n: $("vertices").value, colors: $("color-count").value, seed: $("seed").value });
  };
  whenChosen($("lab-file"), (file) => open("/lab/open", file));
  $("to-lab").onclick = () => open("/lab/from-data").then(() => showView("lab"));
  $("cap").oninput = () => edit((graph) => (graph.cap = CAPS[$("cap").value]));
  $("algorithm").onchange = solveLab;
  $("tools").onchange = () => ((lab.picked = null), scoreHand());
  $("add").onclick = addVertex;
  $("add-color").onclick = () => edit(({ palette }) => palette.push(...Object.keys(HUES).filter((name) => name !== "orange" && !palette.includes(name)).slice(0, 1)), false);
  $("tidy").onclick = () => edit(lineUp, false);
  $("undo").onclick = undo;
  addEventListener("keydown", (event) => !$("lab").hidden && (event.ctrlKey || event.metaKey) && event.key === "z" && undo());
  for (const button of document.querySelectorAll("[data-get]")) button.onclick = () => attempt($("lab-problem"), () => getFromLab(button.dataset.get));
  const cap = preset.rules.fairness;
  loadGraph(starts[0][1], preset.graph && /^(none|[\d./]+)$/.test(cap) ? cap : "1/2");
}
