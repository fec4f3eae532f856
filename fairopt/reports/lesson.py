"""`explain`: the paper's algorithm on one instance, as a page or as text."""

from __future__ import annotations

import textwrap

from fairopt.formats.atomic import PathLike, check_destination, write_atomically
from fairopt.problem.fairness import FairnessSpec
from fairopt.problem.instance import Instance
from fairopt.reports.pages import render
from fairopt.reports.story import Step, Story
from fairopt.reports.tables import number
from fairopt.reports.text import printable
from fairopt.studies.walkthrough import walk_through


def explain(
    instance: Instance,
    *,
    output: PathLike | None = None,
    fairness: FairnessSpec = None,
    decomposition: str | None = None,
    reduced: str | None = None,
    time_limit: float = 20,
    seed: int = 0,
) -> str:
    """The lesson as text. With `output`, it is also written as one HTML page that needs no network."""
    if output is not None:
        check_destination(output, (".html", ".htm"))
    story = Story(walk_through(instance, fairness, decomposition, reduced, time_limit, seed))
    steps = list(story.steps())
    if output is not None:
        vertices = {
            "names": [printable(vertex) for vertex in instance.ids],
            "colors": [printable(", ".join(groups)) for groups in instance.colors],
            "fairlet": None if story.fairlet is None else story.fairlet.tolist(),
            "cluster": story.labels.tolist(),
        }
        write_atomically(
            output, render("lesson.html", name=instance.name or "an instance", steps=steps, vertices=vertices)
        )
    return printable("\n\n\n".join(_step_text(place, step) for place, step in enumerate(steps, 1)))


def _step_text(place: int, step: Step) -> str:
    heading = f"{place}. {step.title}"
    facts = "   ".join(f"{name}: {number(value)}" for name, value in step.facts.items() if value is not None)
    pieces = [f"{heading}\n{'=' * len(heading)}", *(textwrap.fill(paragraph, 78) for paragraph in step.text), facts]
    return "\n\n".join(filter(None, [*pieces, step.listing, step.table.terminal() if step.table else ""]))
