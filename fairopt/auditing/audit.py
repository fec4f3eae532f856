"""`audit`: gather the cases, run them, and keep the rows, the CSV file and the report."""

from __future__ import annotations

import contextlib
import hashlib
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

from fairopt.auditing.cases import Case, given_cases, grid_cases, suite_cases
from fairopt.auditing.measure import SECONDS, Row, Settings, blank_row, is_doubtful, measure_batch
from fairopt.auditing.own.function import Algorithm, Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.pairing import factors_in
from fairopt.auditing.pipelines import Later, Pipeline, parse_pipeline
from fairopt.auditing.replaying import Assignment, replayed_rows
from fairopt.auditing.results import Audit
from fairopt.auditing.rows import AuditRow
from fairopt.auditing.runners import run_batches
from fairopt.auditing.store import Store
from fairopt.formats.read import read
from fairopt.formats.writing.atomic import make_folder, write_atomically
from fairopt.formats.writing.write import csv_text, write_instance_file
from fairopt.methods.options import check_run_options, method_for
from fairopt.problem.building.generators import FAMILIES
from fairopt.problem.choices import DEFAULT_SECONDS, REDUCED_SOLVERS, Backend, Factor, Family, SuiteName
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.given import several
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import FairnessSpec
from fairopt.problem.signatures import public
from fairopt.runtime.watch import Limits

_BATCH_CASES, _QUICK_VERTICES = 20, 16
_SAVED_VIOLATIONS = 100


@public
def audit(
    instances: Instance | str | os.PathLike[str] | Iterable[Instance | str | os.PathLike[str]] = (),
    *,
    fairness: FairnessSpec | Sequence[FairnessSpec] = None,
    pipelines: str | Sequence[str] = (),
    algorithms: Algorithm | Sequence[Algorithm] = (),
    commands: str | Sequence[str] = (),
    algorithm_time_limit: float | None = None,
    suite: SuiteName | None = None,
    families: Family | Sequence[Family] = (),
    sizes: Sequence[int] = (8, 9, 12),
    colors: Sequence[int] = (2, 3, 4),
    noise: Sequence[float] = (0.1, 0.3),
    bias: Sequence[float] = (0.0, 0.8),
    count: int = 3,
    runs: int = 10,
    seed: int = 0,
    by: Factor | Sequence[Factor] = (),
    lp_gap: bool = False,
    backend: Backend | None = None,
    replay: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    output: str | os.PathLike[str] | None = None,
    violations: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Audit:
    """Measure approximation algorithms against proved optima, and check each inequality of the paper's proof.

    The instances are those given, those of a `suite`, and a grid over `families`. With none of the three, it is the
    grid over all families. Each instance that is not from a suite costs one exact solve.

    Parameters
    ----------
    instances : Instance, path or a list of those, optional
        Instances of your own.
    fairness : a rule or a list of rules, optional
        The rules to audit under, each as in `solve`.
    pipelines : str or list of str, optional
        A color-blind step such as "lp", perhaps after a decomposition as in "matching+local", or a later algorithm such
        as "cluster-first+pivot". The default is the paper's algorithm with each step.
    algorithms : callable, str or a list of those, optional
        Your own functions from an instance to labels, or their names as "file.py:function". Each gets `seed` and
        `fairness` if it names them.
    commands : str or list of str, optional
        Your own programs, which read an instance as JSON and print labels.
    algorithm_time_limit : float, optional
        Seconds for one run of your function or program.
    suite : {"small", "standard", "real"}, optional
        Instances with known optima. Those of "real" are public graphs, and are downloaded.
    families : str or list of str, optional
        The grid's families, as in `generate`.
    sizes : list of int
        Its numbers of vertices.
    colors : list of int
        Its numbers of colors.
    noise : list of float
        Its noise levels.
    bias : list of float
        Its color biases.
    count : int, default 3
        The number of instances for each point of the grid.
    runs : int, default 10
        The number of seeds over which a randomized method is averaged.
    seed : int, default 0
        The seed of all random choices.
    by : str or list of str, optional
        The factors by which the tables and the report's figure are split, as in `Audit.comparison`.
    lp_gap : bool, default False
        Whether to add the value of the textbook model's LP, and its integrality gap, to each row.
    backend : str, optional
        Solve the decompositions as LP/MILP models on this solver: "cbc", "scip", "highs", "cp-sat" or "ortools".
    replay : path, optional
        A find of `worst_case` or of the lab, or a folder of them, to check and to measure again. A find of your own
        algorithm holds its answers. Give the algorithm too, and it is run again. To mark homework, give the `instances`
        that you handed out, or the `fairness` that you set, or both. A find with another graph or rule then fails.
    time_limit : float, optional
        Seconds for each exact solve. The default is 60.
    work_limit : float, optional
        Stop after this much counted work, so that a seed repeats its result. A unit is about a second of one core. It
        turns the default time limit off.
    output : path, optional
        A folder for the rows and the report. The same call resumes from it.
    violations : path, optional
        A folder for the instances on which a check fails, if there is no `output`.
    jobs : int, default 1
        The number of local processes. Above 1, a script needs an ``if __name__ == "__main__":`` guard.
    scheduler : str, optional
        The address of a Dask scheduler to run on.
    progress : callable, optional
        It is called with the number of instances done, and the total.

    Returns
    -------
    Audit
        A row for each instance and algorithm, and their summary.

    Raises
    ------
    InputError
        An algorithm cannot be loaded, `output` holds another audit, or an option is wrong.
    InfeasibleError
        One of your instances has no fair clustering.
    VerificationError
        The algorithm could not have made the choices of the one find in `replay`.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> audit(graph, pipelines="pivot")
    <Audit: 1 instances, 0 violations>
    """
    check_run_options(time_limit, seed, jobs, work_limit)
    check_run_options(algorithm_time_limit)
    if count < 1 or runs < 1:
        raise OptionError(f"{named('count')} or {named('runs')} is below 1.", "Give at least 1.")
    method_for("fairlets", {"backend": backend})
    own: list[Function | Program] = [*map(Function, several(algorithms)), *map(Program, several(commands))]
    limits = Limits.of(time_limit, work_limit, DEFAULT_SECONDS)
    given = [item if isinstance(item, Instance) else read(item) for item in several(instances)]
    rules = [fairness] if isinstance(fairness, Mapping) else several(fairness)
    if replay is not None:
        if any(map(several, (pipelines, suite, families, by, backend, output, own[1:]))) or lp_gap:
            cause = f"{named('replay')} takes its instance, rule and algorithm from the file, and writes nothing."
            advice = (
                "Give no more than an algorithm of your own that it names, or the graphs and the rule that you set."
            )
            raise OptionError(cause, advice)
        assigned = Assignment(given, rules)
        rows = replayed_rows(Path(replay), limits, own[0] if own else None, algorithm_time_limit, assigned)
        return Audit(cast("list[AuditRow]", list(rows)))
    grid = several(families) or (() if given or suite else FAMILIES), sizes, colors, noise, bias, rules, count, seed
    cases = [*given_cases(given, rules), *(suite_cases(suite, rules) if suite else ()), *grid_cases(*grid)]
    if not cases and suite:
        raise OptionError(
            "no instance of the suite has this rule.", f"Leave out {named('fairness')}, or choose one that it lists."
        )
    if not cases:
        raise InputError("no point of this grid has a fair clustering.", "Change the sizes, the colors or the rule.")
    factors = factors_in(by, [blank_row(0, case.name) | {"recipe": case.recipe} for case in cases])
    chosen = dict.fromkeys(map(parse_pipeline, several(pipelines) or (() if own else REDUCED_SOLVERS)))
    settings = Settings((*chosen, *own), runs, seed, limits, algorithm_time_limit, lp_gap, backend)
    _require_something_to_judge(cases, settings)

    folder = None if output is None else Path(output)
    store = Store(folder, _description(cases, settings), [algorithm.digest for algorithm in own]) if folder else None
    with contextlib.closing(store) if store else contextlib.nullcontext():
        done = {(row["case"], row["position"]): row for row in (store.rows if store else ()) if not is_doubtful(row)}
        positions = range(len(settings.judged))
        waiting = [
            (number, case) for number, case in enumerate(cases) if any((number, p) not in done for p in positions)
        ]
        are_quick = not (chosen or lp_gap) and all(case.reference for case in cases)  # nothing is solved
        work, seconds = partial(measure_batch, settings=settings), store.seconds if store else {}
        with contextlib.closing(run_batches(list(_batches(waiting, are_quick)), work, jobs, scheduler)) as finished:
            for batch in finished:
                seconds |= {(row["case"], row["position"]): row.pop(SECONDS) for row in batch if SECONDS in row}
                new = {key: row for row in batch if (key := (row["case"], row["position"])) not in done}
                if store:
                    store.append(list(new.values()))
                done |= new
                if progress:
                    progress(len(done) // len(positions), len(cases))
        result = Audit([cast("AuditRow", done[key]) for key in sorted(done)], seconds, factors)
        if place := (folder / "violations" if folder else violations):
            _save_violations(result.plain_rows, cases, Path(place))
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
                if isinstance(judged, Pipeline | Later):
                    judged.plan(Problem.of(instance, case.fairness))
            except InputError as unfit:
                error = unfit
            else:
                return
    assert error, "there is a case, and something to judge"
    raise error.within(cases[-1].name)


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
        "lp_gap": settings.lp_gap or None,  # as a folder of an earlier release has it
        "backend": settings.backend,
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
        write_instance_file(cases[number].instance(), folder / f"{number}-{name}.json", cases[number].fairness)


def _publish(result: Audit, cases: Sequence[Case], folder: Path) -> None:
    from fairopt.auditing.report.page import audit_page

    flat = result.flat_rows()
    write_atomically(
        folder / "rows.csv", csv_text([list(flat[0]), *(list(row.values()) for row in flat)], for_spreadsheets=True)
    )
    write_atomically(folder / "report.html", audit_page(result, cases))
