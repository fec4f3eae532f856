"""`fairopt audit --worst-case`."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

import click

from fairopt.cli.console import answer, status_line, tell
from fairopt.formats.writing.atomic import make_folder
from fairopt.problem.choices import REDUCED_SOLVERS
from fairopt.rendering.text import printable

if TYPE_CHECKING:
    from fairopt.auditing.hunt.find import WorstCase
    from fairopt.problem.instance import Instance

_OWN_VERTICES, _OWN_FOLDER = 12, "fairopt-finds"


def run(
    starts: Sequence[Instance],
    pipelines: Sequence[str],
    algorithms: Sequence[str],
    steps: int,
    as_json: bool,
    sizes: Sequence[int],
    colors: Sequence[int],
    **chosen: Any,
) -> None:
    from fairopt.auditing.hunt.worst_case import Quest, file_names, hunt, hunt_own
    from fairopt.auditing.own.function import Function
    from fairopt.auditing.own.program import Program

    own: list[Function | Program] = [*map(Function, algorithms), *map(Program, chosen["commands"] or ())]
    folder, jobs = chosen["output"] or (_OWN_FOLDER if own else None), chosen["jobs"]
    if folder:
        make_folder(folder)
    counts: Sequence[int | None] = colors or [None]
    points = list(product(chosen["fairness"] or ["1/2"], sizes or ([_OWN_VERTICES] if own else [4, 5]), counts))

    def quests(names: Sequence[str]) -> list[Quest]:
        return [Quest(n, count, rule, name, steps, chosen["seed"]) for rule, n, count in points for name in names]

    with status_line() as show:

        def progress(worst: WorstCase) -> None:
            show(f"{worst.pipeline}: {worst.ratio:.3f} so far")

        finds = []
        if pipelines or not own:
            built_in = quests(pipelines or REDUCED_SOLVERS)
            finds += hunt(built_in, starts, chosen["output"], jobs, chosen["scheduler"], progress)
        for algorithm, quest in product(own, quests([""])):
            found = hunt_own(
                quest, algorithm, starts, chosen["time_limit"], chosen["algorithm_time_limit"], jobs, progress
            )
            finds += [found, *found.faults]
    named = file_names(finds)
    if folder:
        for name, found in named.items():
            found.write(os.path.join(folder, name))
        example = os.path.join(folder, next(iter(named)))
        tell(f"wrote {len(named)} find(s). For pictures: fairopt explain --replay {example} --output find.html")
    answer(_document(named) if as_json else _tables(named))
    if any(found.status not in ("exact", "unproved", "unbounded") for found in finds):
        raise click.exceptions.Exit(1)


def _is_fault(found: WorstCase) -> bool:
    return "answers" in found.choices and found.status not in ("exact", "unproved")


def _document(named: dict[str, WorstCase]) -> str:
    rows: list[dict[str, Any]] = []
    faults: list[dict[str, Any]] = []
    for name, found in named.items():
        facts = {"instance": name, "n": found.instance.n, "colors": len(found.instance.groups)}
        (faults if _is_fault(found) else rows).append(facts | found._figures | {"fairlets": found.fairlets})
    summary = {"worst_ratio": max((row["ratio"] for row in rows if row["ratio"]), default=None)}
    return json.dumps({"rows": rows, "faults": faults, "summary": summary})


def _tables(named: dict[str, WorstCase]) -> str:
    from fairopt.rendering.table import Table, number

    body, lines = [], []
    for name, found in named.items():
        n, colors = found.instance.n, len(found.instance.groups)
        if _is_fault(found):
            what = found.message or f"a cost of {number(found.cost)} against an optimum of 0"
            lines.append(f"{found.status}: {found.pipeline} on {n} vertices, with seed {found.seed}: {what} ({name})")
            continue
        basis = " to ".join(number(end, 3) for end in found.interval) if found.interval else "not sampled"
        if found.message:
            lines.append(f"{name}: {found.message}. Try a longer --time-limit, more --steps or another --seed.")
        figures = n, colors, number(found.cost), found.optimum, number(found.ratio, 3), basis
        body.append([found.fairness, found.pipeline, *map(str, figures)])
    header = ["rule", "algorithm", "n", "colors", "mean cost", "optimum", "ratio", "99.9% interval"]
    table = Table(header, body, 2).terminal() if body else "No answer was fair and had a ratio."
    lines.append("A hunt can miss the worst instance, so an algorithm's true factor may be greater.")
    return table + "\n\n" + printable("\n".join(lines))
