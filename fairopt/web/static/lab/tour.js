// The guided tour. Each stop opens one example under the cap 1/2, and asks one question. It runs the paper's
// algorithm with an exact step, which both back ends have, and which leaves nothing to chance.

import { html } from "../shared/dom.js";

export const STOPS = [
  {
    example: "fairness-matters",
    title: "Why fairness costs",
    question:
      "The similar pairs form two cliques, and each is three quarters one color. " +
      "The cap allows a color only half of a cluster. Why does the fair optimum cost so much more?",
    answer:
      "Neither clique is fair. A fair cluster must leave out vertices that belong in it, or take in some that do not. " +
      "Both add disagreements, so the cost rises from 2 to 10.",
  },
  {
    example: "three-costs",
    title: "What a fairlet is",
    question:
      "The paper's algorithm first splits the vertices into fairlets, which are marked in yellow. " +
      "Then it clusters those, and never looks at a color again. Why is its answer always fair?",
    answer:
      "A fairlet is a small fair set. Here it has one vertex of each color. " +
      "The algorithm never splits one, and a union of fair sets is fair.",
  },
  {
    example: "odd-cycle",
    title: "Why an odd cycle needs a triple",
    question:
      "To find fairlets, each vertex picks a successor of another color, and the cycles are cut into pairs. " +
      "Here a, b and c form a cycle. Why must they stay a triple, and why is that fair?",
    answer:
      "Cutting an odd cycle into pairs leaves one vertex alone, which is unfair. " +
      "Two colors cannot alternate around an odd cycle, so some three neighbors have three colors. They are the triple.",
  },
  {
    example: "wrong-fairlets",
    title: "How the algorithm can go wrong",
    question:
      "The algorithm clusters its fairlets in the best way, and still costs more than the fair optimum. " +
      "Compare the yellow fairlets with the optimum's clusters. Which step made the mistake?",
    answer:
      "The first step did. It pairs vertices that have nearly the same similar partners, and knows no clusters yet. " +
      "Here two fairlets join vertices that the optimum keeps apart, and no later step can split them.",
  },
  {
    example: "no-fair-clustering",
    title: "When nothing is fair",
    question:
      "No clustering of these five vertices is fair. How can you tell without trying any? Which cap would work?",
    answer:
      "A union of fair clusters is fair, so all the vertices together must be fair. " +
      "Three of these five are blue, so the cap must be at least 3/5.",
  },
];

/**
 * @param {number} stop
 * @param {boolean} isCovered Whether the answer is still hidden.
 * @param {{ goTo: (stop: number) => void, uncover: () => void, end: () => void }} on
 */
export function drawTour(stop, isCovered, on) {
  const { title, question, answer } = STOPS[stop];
  const isLast = stop === STOPS.length - 1;
  const back = { "data-key": "back", "aria-disabled": String(!stop), onclick: () => stop && on.goTo(stop - 1) };
  const next = { "data-key": "next", "aria-disabled": String(isLast), onclick: () => isLast || on.goTo(stop + 1) };
  const reveal = html("button", { "data-key": "answer", onclick: on.uncover }, "Show the answer");
  return [
    html("p", {}, html("b", {}, `${stop + 1} of ${STOPS.length}. ${title}. `), question),
    html("p", { class: "answer", "data-key": isCovered ? null : "answer", tabindex: -1 }, isCovered ? reveal : answer),
    html(
      "div",
      {},
      html("button", back, "Back"),
      html("button", next, "Next"),
      html("button", { onclick: on.end }, "End the tour"),
    ),
  ];
}
