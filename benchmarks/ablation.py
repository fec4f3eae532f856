"""What each part of the engine is worth: counted work with it and without it, where it matters most."""

from __future__ import annotations

import multiprocessing
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

import fairopt
from benchmarks import instances, networks, teams, tiny
from benchmarks.proving import CORES
from benchmarks.tuning import tuned
from fairopt.exact.engine import solve_exactly
from fairopt.exact.pairs.families.registry import FAMILIES
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.problem.measures import cost
from fairopt.rendering.table import Table
from fairopt.runtime.blas import one_blas_thread
from fairopt.runtime.watch import Watch

_SEEDS = (0, 1, 2)
_FIRST_WORK = 0.1  # for the clustering that the engine needs to start from under rules beyond shares
_SLACK = {"fairness": instances.SLACK}
Job = tuple[fairopt.Instance, dict[str, Any]]


class Case(NamedTuple):
    make: Callable[[Path, Path], Job]  # from the data folder and a scratch folder
    work_limit: float


class Outcome(NamedTuple):
    work: float
    gap: float


def _paper(corpus: str, theta: str, fairness: str, colors: int = 2) -> Callable[[Path, Path], Job]:
    return lambda data, _: (fairopt.read(instances.paper_graph(data, corpus, theta, colors)), {"fairness": fairness})


def _file(pattern: str, rules: dict[str, Any], **reading: Any) -> Callable[[Path, Path], Job]:
    return lambda data, _: (fairopt.read(min(data.glob(pattern)), **reading), rules)


def _generated(family: Any, rules: dict[str, Any], **recipe: Any) -> Callable[[Path, Path], Job]:
    return lambda *_: (fairopt.generate(family, **recipe), rules)


def _year(n: int, seed: int) -> Callable[[Path, Path], Job]:
    def make(_: Path, folder: Path) -> Job:
        case = teams.year_case(folder, n, seed)
        return case.instance, case.rules

    return make


def _texts(data: Path, folder: Path) -> Job:
    return fairopt.read(instances.victorian_texts(data, folder, 800), theta=0.5), {"fairness": "1/2"}


_TEAMS = {"fairness": "none", "size": "4..5", "not_alone": "F", "min_similar": 1}
CASES = {
    "Victorian 0.5": Case(_paper("victorian", "0.5", "1/2"), 8),
    "Reuters 0.25, C = 4": Case(_paper("reuters", "0.25", "equal", 4), 10),
    "Reuters 0.25 at 0.6": Case(_paper("reuters", "0.25", "0.6"), 28),
    "Victorian, n = 800": Case(_texts, 12),
    "census": Case(_file("paper-graphs/census_*.json", _SLACK), 12),
    "noisy, n = 60": Case(_generated("planted", {"fairness": "3/5"}, n=60, noise=0.4), 10),
    "LastFM, modularity": Case(_file("social/LastFM.json", {"fairness": "1/2"}, objective="modularity"), 3),
    "LastFM": Case(_file("social/LastFM.json", {"fairness": "1/2"}), 5),
    "ego0": Case(_file("social/ego0.json", _SLACK), 14),
    "ego348, modularity": Case(_file("social/ego348.json", _SLACK, objective="modularity"), 60),
    "Reed98, modularity": Case(_file("social/Reed98.json", {"fairness": "2/3"}, objective="modularity"), 45),
    "friendship at 0.6": Case(lambda data, _: (networks.school(data, "friendship"), {"fairness": "0.6"}), 6),
    "facebook at 0.6": Case(lambda data, _: (networks.school(data, "facebook"), {"fairness": "0.6"}), 14),
    "planted, n = 61, C = 3": Case(_generated("planted", {"fairness": "1/2"}, n=61, colors=3, noise=0.15), 8),
    "planted, n = 2,100": Case(_generated("planted", {"fairness": "1/2"}, n=2_100, bias=0), 3),
    "14 with weights of 10⁹": Case(lambda *_: tiny.random_case(255, range(4, 17))[1:], 3),
    "60 in teams of 4 to 5": Case(lambda *_: (teams.school_class(60, 0), _TEAMS), 6),
    "200 in 4 groups": Case(lambda *_: (teams.school_class(200, 1), {"fairness": "2/3", "clusters": 4}), 5),
    "a year of 60": Case(_year(60, 1), 8),
    "a year of 120": Case(_year(120, 3), 4),
}


def _without(family: str) -> dict[str, Any]:
    return {"families": tuple(other for other in FAMILIES if other.__name__ != family)}


# A part, its case, and what switches it off: the name of a plug-in, or parameters.
PARTS: list[tuple[str, str, str | dict[str, Any]]] = [
    ("annealing", "Victorian 0.5", "annealing"),
    ("the sparse search", "LastFM", {"sparse_search_above": 10**9}),
    ("the multilevel search", "LastFM, modularity", {"multilevel_above": 10**9}),
    ("branch and cut", "Victorian 0.5", "branch_and_cut"),
    ("balance rows", "Victorian 0.5", _without("BalanceRows")),
    ("count rows", "a year of 120", _without("CountRows")),
    ("the total row", "200 in 4 groups", _without("TotalRows")),
    ("partner rows", "a year of 60", _without("PartnerRows")),
    ("the quick search for stars", "Victorian, n = 800", _without("StarRows")),
    ("wide 2-partition rows", "Reuters 0.25, C = 4", {"most_hubs": 1}),
    ("semidefinite rows", "Reed98, modularity", {"squares_up_to": 0}),
    ("branch and price", "friendship at 0.6", "branch_and_price"),
    ("remainder rows", "planted, n = 61, C = 3", {"largest_modulus": 1}),
    ("subset-row cuts", "friendship at 0.6", {"triples_a_round": 0}),
    ("branching on numbers", "Reuters 0.25 at 0.6", {"number_probes": 0}),
    ("enumeration", "60 in teams of 4 to 5", {"enumeration_budget": 0}),
    ("the doll search", "noisy, n = 60", {"most_dolls": 0}),
    ("its products with the rules", "noisy, n = 60", {"product_rounds": 0}),
    ("its fitted offsets", "noisy, n = 60", {"offset_step": 0.0}),
    ("listing", "noisy, n = 60", {"listing_tries": 0}),
    ("squares in pricing", "census", {"most_squares": 0}),
    ("wide rows in pricing", "ego348, modularity", {"wide_rows_from": np.inf}),
    ("dives", "facebook at 0.6", {"diving_share": 1e-9}),
    ("set partitioning in dives", "friendship at 0.6", {"partitions_sets": False}),
    ("the mixed LP", "ego0", "mixed_lp"),
    ("the sparse LP", "LastFM", "sparse_lp"),
    ("star packing", "planted, n = 2,100", "star_packing"),
    ("the recursion", "14 with weights of 10⁹", "recursion"),
]


def _run(data: Path, name: str, switch: str | dict[str, Any], seed: int) -> Outcome:
    with TemporaryDirectory() as folder:
        instance, rules = CASES[name].make(data, Path(folder))
    if isinstance(switch, str):
        plugins = {folder: plugin for folder, plugin in PLUGINS.items() if folder != switch}
    else:
        plugins = tuned(PLUGINS, **switch)
    first = fairopt.solve(instance, method="search", work_limit=_FIRST_WORK, seed=seed, **rules)
    start = np.array(first.labels) if first.problem.primitives.beyond_shares else None
    watch = Watch(work_limit=CASES[name].work_limit)
    with one_blas_thread():
        answer = solve_exactly(first.problem, np.random.default_rng(seed), watch, 1, start=start, plugins=plugins)
    found = cost(first.instance, answer.labels)
    if not answer.lower_bound and (standing := first.instance.standing(found, 0)) and standing.bound:
        return Outcome(watch.work, 1 - standing.value / standing.bound)  # any cost is 100% above a bound of 0
    return Outcome(watch.work, (found - (answer.lower_bound or 0)) / found)


def _summary(outcomes: list[Outcome]) -> str:
    """The mean work where every seed has a proof, and otherwise the mean gap at the limit."""
    proved = sum(outcome.gap == 0 for outcome in outcomes)
    if proved == len(outcomes):
        return f"{statistics.mean(outcome.work for outcome in outcomes):.1f}"
    percent = 100 * statistics.mean(outcome.gap for outcome in outcomes)
    gap = f"gap {np.format_float_positional(percent, precision=3, fractional=False, trim='-')}%"
    return f"{gap}, {proved} proved" if proved else gap


def ablation(data: Path, _: Path) -> Iterator[Table]:
    """Counted work is the same on a busy machine, so the runs go side by side."""
    with ProcessPoolExecutor(CORES, multiprocessing.get_context("spawn")) as pool:
        whole = {name: [pool.submit(_run, data, name, {}, seed) for seed in _SEEDS] for name in CASES}
        lacking = [[pool.submit(_run, data, name, switch, seed) for seed in _SEEDS] for _, name, switch in PARTS]
        rows = []
        for (part, name, _), runs in zip(PARTS, lacking):
            summaries = (_summary([run.result() for run in side]) for side in (whole[name], runs))
            rows.append([part, name, str(CASES[name].work_limit), *summaries])
    yield Table(["part", "instance", "work limit", "with it", "without it"], rows, 2)
