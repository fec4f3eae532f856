// Your data, steps 3 and 4: solving, moves by hand, pins and downloads.
"use strict";

const SHOWN_GROUPS = 200, SHOWN_PEOPLE = 300;
const groups = { view: null, pins: new Set(), selected: null };
const placement = () => Object.fromEntries(groups.view.groups.flatMap(({ title, people }) => people.map(([id]) => [id, title])));

async function solveData(how = {}) {
  const signal = data.next();
  if (!how.start) groups.pins.clear();
  showProblem($("solve-problem"), "");
  $("stop").disabled = false;
  $("progress").textContent = "working";
  if (how.start) $("stop").scrollIntoView({ block: "center" });
  await attempt($("solve-problem"), async () => {
    const request = { rules: data.rules, seconds: Number($("seconds").value) || 20, pins: [...groups.pins], ...how };
    for await (const event of events("/data/solve", request, signal)) {
      if (event.progress) $("progress").textContent = event.progress;
      if (event.error) explainConflict(event, how);
      if (!event.groups) continue;
      drawGroups(event);
      $("outcome").scrollIntoView();
    }
  });
  if (signal.aborted) return;
  $("stop").disabled = true;
  $("progress").textContent = "";
}

function explainConflict({ error, setting }, how) {
  const use = () => {
    if (typeof setting.fixed === "object") delete setting.fixed;
    else if (how.start) groups.pins.clear();
    data.rules = setting;
    drawRules();
    solveData(how);
  };
  showProblem($("solve-problem"), errorText(error), setting ? [["Use that setting", use]] : []);
}

async function move(id, title) {
  const signal = data.next(), before = groups.view.cost;
  $("stop").disabled = true;
  $("progress").textContent = "";
  await attempt($("solve-problem"), async () => {
    const view = await ask("/data/score", { rules: data.rules, groups: { ...placement(), [id]: title } }, signal);
    const change = view.cost - before;
    drawGroups(view, `${id} is now in ${title}. That is ${change > 0 ? "worse" : change ? "better" : "as good"}.`);
  });
}

function drawGroups(view, news = "") {
  const shown = view.groups.slice(0, SHOWN_GROUPS), faults = view.rules.flatMap(([, own]) => own);
  groups.view = view;
  $("outcome").hidden = false;
  redraw($("comparison"), html("tr", {}, html("td", { colspan: 2 }), shown.map(({ title }) => html("th", { scope: "col" }, title))),
    view.measures.map(([heading, name, values], k) => html("tr", {}, html("th", { scope: "row" }, heading === view.measures[k - 1]?.[0] ? "" : heading),
      html("th", { scope: "row" }, name), values.slice(0, SHOWN_GROUPS).map((value) => html("td", {}, String(value))))));
  redraw($("rule-states"), view.rules.map(([sentence, own]) =>
    html("li", { class: own.length ? "broken" : "" }, html("b", {}, own.length ? "✗ Broken" : "✓ Met"), sentence)));
  redraw($("standing"), html("p", {}, view.summary.map(([name, text]) => html("span", {}, `${name} `, html("b", {}, text))), news),
    faults.slice(0, 12).map((fault) => html("p", { class: "broken" }, `✗ ${fault}`)),
    view.notes.map((note) => html("p", { class: "quiet" }, worded(note))));
  redraw($("destination"), view.groups.map(({ title }) => html("option", { value: title }, title)));
  redraw($("groups"), shown.map(drawGroup), view.groups.length > SHOWN_GROUPS && html("p", {}, "The downloads have the other groups."));
  document.querySelector("[data-download=certificate]").disabled = !view.has_certificate;
  $("command").textContent = view.command;
}

function drawGroup({ title, people }) {
  const ondragover = (event) => event.dataTransfer.types.includes("text/x-person") && event.preventDefault();
  const ondrop = (event) => event.dataTransfer.types.includes("text/x-person") && move(event.dataTransfer.getData("text/x-person"), title);
  return html("div", { class: "group", ondragover, ondrop }, html("h3", {}, html("bdi", {}, title), ` (${people.length})`),
    html("ul", {}, people.slice(0, SHOWN_PEOPLE).map(drawPerson), people.length > SHOWN_PEOPLE && html("li", {}, "…")));
}

function drawPerson([id, colors]) {
  const onchange = ({ target }) => (target.checked ? groups.pins.add(id) : groups.pins.delete(id));
  const select = ({ currentTarget }) => {
    document.querySelector(".person[aria-pressed=true]")?.setAttribute("aria-pressed", false);
    currentTarget.setAttribute("aria-pressed", true);
    $("selected").textContent = groups.selected = id;
    $("move").disabled = false;
    $("destination").focus();
  };
  const onkeydown = (event) => (event.key === "Enter" || event.key === " ") && (event.preventDefault(), select(event));
  const person = { class: "person", role: "button", tabindex: 0, "aria-pressed": String(id === groups.selected), "data-key": id, onclick: select, onkeydown };
  return html("li", { draggable: "true", ondragstart: (event) => event.dataTransfer.setData("text/x-person", id) },
    html("input", { type: "checkbox", checked: groups.pins.has(id), "aria-label": `Pin ${id}`, onchange }),
    html("bdi", person, id), html("span", { class: "quiet" }, colors));
}

function startGroups() {
  $("solve").onclick = () => solveData();
  $("again").onclick = () => solveData({ start: placement() });
  $("mend").onclick = () => solveData({ start: placement(), mend: true });
  $("stop").onclick = () => attempt($("solve-problem"), () => ask("/data/stop"));
  $("move").onclick = () => move(groups.selected, $("destination").value);
  for (const button of document.querySelectorAll("[data-download]"))
    button.onclick = () => attempt($("solve-problem"), () => download(`/data/download/${button.dataset.download}`));
}
