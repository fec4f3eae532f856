// The last step: the workbook that keeps the work, and the pages to print.

import { address, ask } from "../shared/server.js";
import { bar, button, field, form, panel, paragraph, quiet, textInput } from "./controls.js";
import { element } from "./elements.js";

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./workspace.js").Workspace} Workspace */

/** The page that the frame should show, and the one that the server has ready. */
let wanted = "names";
/** @type {{ kind: string, project: Project, number: number, isReady: boolean } | null} */
let prepared = null;

/**
 * @param {Workspace} work
 * @param {Project} project
 * @param {import("./types.js").View} view
 */
export function finishStep(work, project, { checked, flaws = [] }) {
  const { group, groups } = work.words;
  const held = project.list ? "your list, the rules" : "your files, the rules";
  const saving = panel(
    "Save",
    paragraph(`The workbook keeps ${held}, the ${groups} and the pins. Open it here to carry on, on any day.`),
    quiet(`You may change it in Excel meanwhile. It holds everything in your file, so keep it as safe as that.`),
    bar(button("Save the workbook", () => work.download("workbook"), { class: "main" })),
  );
  if (!checked) return [saving, panel("Print", paragraph(`There is something to print once everyone has a ${group}.`))];
  const pages = [
    ["names", project.list ? "Door lists" : "Names only", "It has names and nothing else."],
    ["page", project.list ? "Report for staff" : "Report", "It shows the mix and the rules."],
  ];
  if (project.list)
    pages.push(["handover", "Lists for teachers", "It has all that your list says of each pupil, so keep it private."]);
  if (!pages.some(([kind]) => kind === wanted)) wanted = "names";
  /** @param {string} title */
  const setTitle = (title) => work.change("the title", (copy) => (copy.title = title));
  const tabs = pages.map(([kind, text]) => {
    const show = () => {
      wanted = kind;
      work.redraw();
    };
    return button(text, show, { "aria-pressed": String(kind === wanted) });
  });
  const isBroken = checked.faults.length > 0;
  const warning = isBroken ? `These ${groups} break a rule.` : flaws.length > 0 && "The list has open questions.";
  const print = () => document.querySelector("iframe")?.contentWindow?.print();
  return [
    saving,
    panel(
      "Print",
      warning && element("p", { class: "banner" }, warning),
      form(
        field("Title on the pages", textInput(project.title, setTitle, { placeholder: "Such as Year 5, September" })),
      ),
      bar(
        tabs,
        button("Print", print, { class: "main last" }),
        button("Download as a page", () => work.download(wanted)),
      ),
      quiet(pages.find(([kind]) => kind === wanted)?.[2]),
      frame(work, project),
    ),
  ];
}

/**
 * @param {Workspace} work
 * @param {Project} project
 */
function frame(work, project) {
  if (prepared?.kind !== wanted || prepared.project !== project) {
    const own = { kind: wanted, project, number: (prepared?.number ?? 0) + 1, isReady: false };
    prepared = own;
    work.attempt(async () => {
      await ask(`/data/prepare/${own.kind}`, { project });
      own.isReady = true;
      work.redraw();
    });
  }
  // A new frame for each page keeps them out of the browser's history.
  const attributes = { title: "The page to print", "data-key": `frame ${prepared.number}` };
  return prepared.isReady && element("iframe", { src: address("/data/prepared"), ...attributes });
}
