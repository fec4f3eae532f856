// Starts the lab that `fairopt lab` writes as one file.

import { byId } from "../shared/dom.js";
import { inPage } from "./in_page.js";
import { Lab } from "./lab.js";

const { mostVertices, ...preset } = JSON.parse(byId("preset").textContent ?? "");
new Lab(inPage(mostVertices), preset);
byId("read-solver").onclick = () => /** @type {HTMLDialogElement} */ (byId("solver")).showModal();
