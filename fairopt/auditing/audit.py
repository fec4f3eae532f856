"""`audit`: gather the cases, run them, and keep the rows, the CSV file and the report."""

from __future__ import annotations

import contextlib
import hashlib
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from fairopt.approximations import registry
from fairopt.auditing.cases import Case, given_cases, grid_cases, suite_cases
from fairopt.auditing.measure import SECONDS, Row, Settings, is_doubtful, measure_batch
from fairopt.auditing.own.function import Algorithm, Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.pipelines import Later, Pipeline, parse_pipeline
from fairopt.auditing.results import Audit
from fairopt.auditing.runners import run_batches
from fairopt.auditing.store import Store
from fairopt.fairlets.names import REDUCED_SOLVERS
from fairopt.formats.read import read
from fairopt.formats.writing.atomic import make_folder, write_atomically
from fairopt.formats.writing.write import csv_text, write_instance
from fairopt.problem.building.generators import FAMILIES
from fairopt.problem.errors import InputError
from fairopt.problem.given import several
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.runtime.watch import DEFAULT_SECONDS, Limits
from fairopt.solver import check_run_options

_BATCH_CASES, _QUICK_VERTICES = 20, 16
_SAVED_VIOLATIONS = 100


def audit(
    instances: Instance | str | os.PathLike[str] | Iterable[Instance | str | os.PathLike[str]] = (),
    *,
    fairness: FairnessSpec | Sequence[FairnessSpec] = None,
    pipelines: str | Sequence[str] = (),
    algorithms: Algorithm | Sequence[Algorithm] = (),
    commands: str | Sequence[str] = (),
    algorithm_time_limit: float | None = None,
    suite: str | None = None,
    families: str | Sequence[str] = (),
    sizes: Sequence[int] = (8, 9, 12),
    colors: Sequence[int] = (2, 3, 4),
    noise: Sequence[float] = (0.1, 0.3),
    bias: Sequence[float] = (0.0, 0.8),
    count: int = 3,
    runs: int = 10,
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    output: str | os.PathLike[str] | None = None,
    violations: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Measure pipelines and `algorithms` of your own against proved optima, and check each step of the paper's proof.

    `commands` are programs of your own. The instances are those given, those of a `suite`, and `count` for each point
    of the grid over `families`; with none of the three, all families.
    The options are those of `fairopt audit`. Instances on which a check fails are saved in the folder `violations`, or
    in a folder of that name in `output`. `progress` gets the number of instances done, and the total.

    Each instance that is not from a suite costs one exact solve.

    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> audit(graph, pipelines="pivot")
    <Audit: 1 instances, 0 violations>
    """
    check_run_options(time_limit, seed, jobs, work_limit)
    check_run_options(algorithm_time_limit)
    if count < 1 or runs < 1:
        raise InputError("the numbers of instances and of runs must be at least 1.")
    given = [item if isinstance(item, Instance) else read(item) for item in several(instances)]
    rules = several(fairness)
    grid = several(families) or (() if given or suite else FAMILIES), sizes, colors, noise, bias, rules, count, seed
    cases = [*given_cases(given, rules), *(suite_cases(suite, rules) if suite else ()), *grid_cases(*grid)]
    if not cases and suite:
        raise InputError("no instance of the suite has this rule. Leave out --fairness, or choose one that it lists.")
    if not cases:
        raise InputError("no point of this grid has a fair clustering. Change the sizes, the colors or the rule.")
    own: list[Function | Program] = [*map(Function, several(algorithms)), *map(Program, several(commands))]
    chosen = dict.fromkeys(map(parse_pipeline, several(pipelines) or (() if own else REDUCED_SOLVERS)))
    limits = Limits.of(time_limit, work_limit, DEFAULT_SECONDS)
    settings = Settings((*chosen, *own), runs, seed, limits, algorithm_time_limit)
    _require_something_to_judge(cases, settings)

    folder = None if output is None else Path(output)
    store = Store(folder, _description(cases, settings), [algorithm.digest for algorithm in own]) if folder else None
    with contextlib.closing(store) if store else contextlib.nullcontext():
        done = {(row["case"], row["position"]): row for row in (store.rows if store else ()) if not is_doubtful(row)}
        positions = range(len(settings.judged))
        waiting = [
            (number, case) for number, case in enumerate(cases) if any((number, p) not in done for p in positions)
        ]
        are_quick = not chosen and all(case.reference for case in cases)  # nothing is solved
        work, seconds = partial(measure_batch, settings=settings), dict[tuple[int, int], float]()
        with contextlib.closing(run_batches(list(_batches(waiting, are_quick)), work, jobs, scheduler)) as finished:
            for rows in finished:
                seconds |= {(row["case"], row["position"]): row.pop(SECONDS) for row in rows if SECONDS in row}
                new = {key: row for row in rows if (key := (row["case"], row["position"])) not in done}
                if store:
                    store.append(list(new.values()))
                done |= new
                if progress:
                    progress(len(done) // len(positions), len(cases))
        result = Audit([done[key] for key in sorted(done)], seconds)
        if place := (folder / "violations" if folder else violations):
            _save_violations(result.rows, cases, Path(place))
        if folder:
            _publish(result, cases, folder)
    return result


def _require_something_to_judge(cases: Sequence[Case], settings: Settings) -> None:
    """A pipeline that does not fit a case gives a row that says so. If none fits any, that is a mistake in the call."""
    error = None
    for case in cases:
        instance = case.instance()
        for judged in settings.judged:
            try:
                if isinstance(judged, Pipeline):
                    judged.plan(Problem.of(instance, case.fairness))
                elif isinstance(judged, Later):
                    registry.check(judged.name, Problem.of(instance, case.fairness))
            except InputError as unfit:
                error = unfit
            else:
                return
    raise InputError(f"{cases[-1].name}: {error}")


def _description(cases: Sequence[Case], settings: Settings) -> dict[str, Any]:
    """What decides the rows. The number of jobs does not."""
    recipes = [case.recipe for case in cases if case.recipe]
    identities = [(case.name, case.fairness, case.given.fingerprint if case.given else case.recipe) for case in cases]
    return {
        "files": list(dict.fromkeys(case.name for case in cases if case.given)),
        "grid": {
            key: sorted({r[key] for r in recipes if key in r}) for key in ("family", "n", "colors", "noise", "bias")
        },
        "fairness": sorted({case.fairness for case in cases}),
        "instances": {"count": len(cases), "sha256": hashlib.sha256(ascii(identities).encode()).hexdigest()},
        "pipelines": [str(judged) for judged in settings.judged],
        "runs": settings.runs,
        "seed": settings.seed,
        "time_limit": settings.limits.seconds if settings.limits.seconds < math.inf else None,
        "work_limit": settings.limits.keywords["work_limit"],
        "algorithm_time_limit": settings.algorithm_time_limit,
    }


def _batches(waiting: Sequence[tuple[int, Case]], are_quick: bool) -> Iterator[Sequence[tuple[int, Case]]]:
    """Small cases travel together, as one takes less time than sending it."""
    quick = [entry for entry in waiting if entry[1].n <= _QUICK_VERTICES or are_quick]
    yield from ([entry] for entry in waiting if entry[1].n > _QUICK_VERTICES and not are_quick)
    yield from (quick[first : first + _BATCH_CASES] for first in range(0, len(quick), _BATCH_CASES))


def _save_violations(rows: Sequence[Row], cases: Sequence[Case], folder: Path) -> None:
    for number in sorted({row["case"] for row in rows if not row["holds"]})[:_SAVED_VIOLATIONS]:
        make_folder(folder)
        name = re.sub(r"[^\w.-]+", "_", Path(cases[number].name).stem)[:60]
        write_instance(cases[number].instance(), folder / f"{number}-{name}.json")


def _publish(result: Audit, cases: Sequence[Case], folder: Path) -> None:
    from fairopt.auditing.report.page import audit_page

    flat = result.flat_rows()
    write_atomically(
        folder / "rows.csv", csv_text([list(flat[0]), *(list(row.values()) for row in flat)], for_spreadsheets=True)
    )
    write_atomically(folder / "report.html", audit_page(result, cases))
