// The solver runs in a thread of its own, so that the page never stalls. Each question brings a port for its answers.

import { answers } from "./answers.js";

addEventListener("message", ({ data, ports }) => ports[0].postMessage(answers(data)));
