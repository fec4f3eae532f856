"""Two threads beside one. Both do the same work, so the ratio of their times is the gain."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from timeit import timeit

import numpy as np

import fairopt
from benchmarks.instances import paper_graph, victorian_texts
from benchmarks.process import run_fairopt
from fairopt.exact.board import Board
from fairopt.exact.part import Part
from fairopt.exact.plugins.branch_and_cut.parameters import BranchAndCutParameters
from fairopt.exact.plugins.branch_and_cut.tree import PairTree
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.tasks import Runner
from fairopt.problem.problem import Problem
from fairopt.rendering.table import Table
from fairopt.runtime.thread_pool import ThreadPool
from fairopt.runtime.watch import Watch

_ROOT_ROUNDS = 40


def cores(data: Path, folder: Path) -> Iterator[Table]:
    texts = fairopt.read(victorian_texts(data, folder, 800), theta=0.5)
    runs = {f"{_ROOT_ROUNDS} rounds of the root LP, n = 800": _roots(texts)}
    for name, graph, rule in (
        ("Victorian 0.25, C = 8", paper_graph(data, "victorian", "0.25", 8), "equal"),
        ("Reuters 0.25 at 0.6", paper_graph(data, "reuters", "0.25"), "0.6"),
        ("ce60-50", data / "cplib-open/ce60-50.txt", "none"),
        ("ce60-30", data / "cplib-open/ce60-30.txt", "none"),
    ):
        runs[f"the proof of {name}"] = [_proof(graph, rule, threads) for threads in (1, 2)]
    assert all(one[1] == two[1] for one, two in runs.values()), "one and two threads must agree"
    rows = [[name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"] for name, ((one, _), (two, _)) in runs.items()]
    yield Table(["work", "one thread, s", "two threads, s", "ratio"], rows)


def _roots(instance: fairopt.Instance) -> list[tuple[float, object]]:
    """The LP with no search beside it: its seconds and its bound. Rounds alternate, so the machine's drift cancels."""
    found = fairopt.solve(instance, method="search", time_limit=3)  # the gap to it decides which rows the LP takes
    with ThreadPool(1) as one, ThreadPool(2) as two:
        parts = [Part(Problem.of(instance, "1/2"), Watch(), Spool(), thread_pool) for thread_pool in (one, two)]
        trees = [
            PairTree(
                Board(part, np.array(found.labels), found.cost), BranchAndCutParameters(), np.random.default_rng(0)
            )
            for part in parts
        ]
        runners = [Runner(np.array(found.labels), found.cost) for _ in trees]
        for tree, runner in zip(trees, runners):
            tree.queue.lend([runner])
        seconds = np.sum([[timeit(runner.step, number=1) for runner in runners] for _ in range(_ROOT_ROUNDS)], axis=0)
    return [(own, tree.root.value) for own, tree in zip(seconds, trees)]


def _proof(graph: Path, rule: str, threads: int) -> tuple[float, object]:
    run = run_fairopt("solve", graph, "--fairness", rule, "--time-limit", 600, "--threads", threads, "--json")
    assert run.output["status"] == "optimal"
    return run.seconds, run.output["clusters"]
