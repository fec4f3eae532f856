"""Forming teams, beside a plain CP-SAT model with the same limit and cores."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fairopt
from benchmarks import networks, school
from benchmarks.instances import Job, made
from benchmarks.process import run_fairopt
from benchmarks.proving import CORES
from fairopt.formats.writing.atomic import make_folder
from fairopt.problem.problem import Problem
from fairopt.rendering.table import Table, number

_PUPILS = (60, 60, 90, 120, 150, 150, 180, 210, 240, 300)  # of the year groups, by seed
_YEAR_SECONDS = 10


class Case(NamedTuple):
    name: str
    instance: fairopt.Instance
    fairness: str
    rules: dict[str, Any]
    limit: float


def school_class(n: int, seed: int, unlisted: str = "dissimilar") -> fairopt.Instance:
    """Everyone names three others: mostly of their own circle of about six, and mostly of their own gender."""
    rng = np.random.default_rng(seed)
    gender, circle = rng.permutation(np.arange(n) < 0.45 * n), rng.integers(n // 6, size=n)
    pairs = []
    for v in range(n):
        odds = (1 + n * (circle == circle[v])) * (1 + 3 * (gender == gender[v])) * (np.arange(n) != v)
        pairs += [(v, u) for u in rng.choice(n, 3, replace=False, p=odds / odds.sum()).tolist()]
    colors = dict(enumerate(np.where(gender, "F", "M").tolist()))
    return fairopt.Instance.from_edges(pairs, colors=colors, unlisted=unlisted)


def links(n: int, count: int) -> dict[str, list[list[int]]]:
    pairs = np.random.default_rng(n).permutation(n)[: 4 * count].reshape(-1, 2).tolist()
    return {"together": pairs[:count], "apart": pairs[count:]}


def cases(data: Path | None) -> Iterator[Case]:
    for n, size, fairness, others in (
        (30, "3", "2/3", {}),
        (30, "5..6", "2/3", {"min_similar": 1}),
        (40, "4..5", "3/4", links(40, 3)),
        (45, "3..6", "none", {"not_alone": "F", "min_similar": 1}),
        (50, "5", "3/5", {}),
        (60, "3..4", "3/4", links(60, 4)),
        (60, "4..5", "none", {"not_alone": "F", "min_similar": 1}),
        (60, "6", "2/3", {}),
    ):
        words = "".join(f", {name.replace('_', ' ')}" for name in others)
        yield Case(f"{n} in {size} at {fairness}{words}", school_class(n, n), fairness, {"size": size, **others}, 10)
    yield Case("60 in 4..6 at 2/3, neutral", school_class(60, 1, "neutral"), "2/3", {"size": "4..6"}, 10)
    if data:
        friendship = networks.school(data, "friendship")
        yield Case("friendship in 4..5 at 3/4", friendship, "3/4", {"size": "4..5"}, 60)
        yield Case("friendship in five of 25..28 at 2/3", friendship, "2/3", {"size": "25..28", "clusters": 5}, 60)


def teams(data: Path | None, folder: Path) -> list[Table]:
    rows = []
    for case in cases(data):
        graph, proof = made(folder, case.instance, "teams")[0], folder / "proof.json"
        given = ["--fairness", case.fairness, *_options(case.rules, folder), "--json"]
        run = run_fairopt(
            "solve", graph, *given, "--time-limit", case.limit, "--threads", CORES, "--certificate", proof
        )
        check = run_fairopt("verify", graph, proof, *given)
        cost, bound = run.output["cost"], run.output["lower_bound"]
        assert check.code == 0 and check.output["lower_bound"] == bound, case.name
        rival_cost, rival_bound, rival_seconds = by_cp_sat(case)
        assert rival_cost is None or (rival_bound <= cost and bound <= rival_cost), case.name
        own = _outcome(cost, bound, run.seconds)
        rows.append([case.name, *own, f"{check.seconds:.1f}", *_outcome(rival_cost, rival_bound, rival_seconds)])
    header = [
        "people, sizes and rules",
        "cost",
        "gap",
        "seconds",
        "verify, s",
        "CP-SAT: cost",
        "its gap",
        "its seconds",
    ]
    return [Table(header, rows, 1), _crowd(folder)]


def year_case(folder: Path, n: int, seed: int, chosen: int = 1, limit: float = _YEAR_SECONDS) -> Case:
    (path := folder / "year.csv").write_text(school.year_group(n, seed), encoding="utf-8")
    instance = fairopt.read(path, similar=school.FRIENDS, color_column="Gender", unlisted="neutral")
    rules = {"clusters": n // 30, "size": "29..31", "spread": school.SPREAD, "apart_column": "Avoid"}
    return Case(f"{n}, seed {seed}", instance, "none", rules | {"min_chosen": chosen}, limit)


def years(_: Path | None, folder: Path) -> list[Table]:
    rows = []
    for seed, n in enumerate(_PUPILS):
        case = year_case(folder, n, seed)
        result = fairopt.solve(case.instance, time_limit=_YEAR_SECONDS, threads=CORES, **case.rules)
        first = next(seconds for seconds, cost, _ in result.history if cost is not None)
        assert fairopt.verify(case.instance, result.certificate or {}).lower_bound == result.lower_bound
        own, rival = _outcome(result.cost, result.lower_bound or 0, result.seconds), _outcome(*by_cp_sat(case))
        rows.append([case.name, f"{first:.2f}", *own, *rival])
    return [Table(["pupils", "first, s", "cost", "gap", "seconds", "CP-SAT: cost", "its gap", "its seconds"], rows, 1)]


def team_jobs(data: Path | None, folder: Path) -> Iterator[Job]:
    for index, case in enumerate(cases(data)):
        files = make_folder(folder / f"teams{index}")
        reading = *made(files, case.instance, "class"), *_options(case.rules, files)
        yield Job(case.name, reading, case.fairness, case.limit)


def year_jobs(_: Path | None, folder: Path) -> Iterator[Job]:
    for seed, n in enumerate(_PUPILS):
        files = make_folder(folder / f"year{seed}")
        case = year_case(files, n, seed)
        options = {"similar": school.FRIENDS, "color_column": "Gender", "unlisted": "neutral"} | case.rules
        yield Job(case.name, (files / "year.csv", *_options(options, files)), case.fairness, _YEAR_SECONDS)


def _outcome(cost: int | None, bound: int, seconds: float) -> list[str]:
    gap = "-" if cost is None else "proved" if cost == bound else f"{(cost - bound) / cost:.1%}"
    return [number(cost), gap, f"{seconds:.1f}"]


def _options(rules: dict[str, Any], folder: Path) -> Iterator[object]:
    """A list of pairs goes into a file, and a tuple repeats its flag."""
    for name, value in rules.items():
        if isinstance(value, list):
            (path := folder / f"{name}.csv").write_text("".join(f"{u},{v}\n" for u, v in value), encoding="utf-8")
            value = path
        for each in value if isinstance(value, tuple) else [value]:
            yield from (f"--{name.replace('_', '-')}", each)


def _crowd(folder: Path) -> Table:
    graph = made(folder, school_class(2_000, 0), "crowd")[0]
    given = ["--fairness", "3/5", *_options({"size": 5, **links(2_000, 100)}, folder), "--method", "search", "--json"]
    runs = [run_fairopt("solve", graph, *given, "--time-limit", limit) for limit in (2, 25)]
    rows = [[f"{run.seconds:.1f}", f"{run.megabytes:.0f}", str(run.output["cost"])] for run in runs]
    return Table(["2,000 in teams of 5 with 200 links: seconds", "peak MB", "cost"], rows, 0)


def by_cp_sat(case: Case) -> tuple[int | None, int, float]:
    """x[v, c] puts v in cluster c. Returns the cost, the bound and the seconds."""
    from ortools.sat.python import cp_model

    start, instance, model = time.perf_counter(), case.instance, cp_model.CpModel()
    rules = Problem.of(instance, case.fairness, **case.rules).primitives
    n, clusters, unlisted = instance.n, range(rules.number[1]), int(instance.weights.min())
    x = np.array([[model.new_bool_var("") for _ in clusters] for _ in range(n)])
    inside = []
    for v in range(n):
        model.add_exactly_one(x[v, : v + 1])
        model.add_exactly_one(x[v])
    for c in clusters:
        sizes = [0] * (c >= rules.number[0]) + list(range(rules.size[0], rules.size[1] + 1))
        has_size = {size: model.new_bool_var("") for size in sizes}
        model.add_exactly_one(has_size.values())
        model.add(sum(x[:, c]) == sum(size * chosen for size, chosen in has_size.items()))
        inside += [unlisted * size * (size - 1) // 2 * chosen for size, chosen in has_size.items()]
        for members, cap, not_alone in zip(rules.membership.T, rules.upper, rules.not_one):
            model.add(cap.denominator * sum(x[members, c]) <= cap.numerator * sum(x[:, c]))
            if not_alone:
                model.add(sum(x[members, c]) != 1)
        for members, least, most in zip(rules.membership.T, *rules.counts.tolist()):
            model.add(sum(x[members, c]) <= most)
            model.add(sum(x[members, c]) >= least * (1 - has_size.get(0, 0)))
        for u, v in rules.apart:
            model.add_at_most_one(x[u, c], x[v, c])
        for v in range(n):
            model.add(x[v, c] == x[rules.leaders[v], c])
            for partners, needs in zip(rules.partners, rules.needs):
                model.add(sum(x[partners[v], c]) >= int(needs[v]) * x[v, c])
    for u, v in np.argwhere(np.triu(instance.weights > 0)):
        inside.append((1 - unlisted) * (together := model.new_bool_var("")))
        for c in clusters:
            model.add(x[u, c] == x[v, c]).only_enforce_if(together)
    model.minimize(instance.positive_weight - sum(inside))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = case.limit, CORES
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = round(solver.objective_value) if is_found else None
    return cost, max(0, round(solver.best_objective_bound)), time.perf_counter() - start
