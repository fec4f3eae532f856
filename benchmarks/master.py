"""The cluster LP's interior point method, beside HiGHS's on the same columns."""

from __future__ import annotations

import timeit
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

import fairopt
from fairopt.exact.board import Board
from fairopt.exact.lp import interior_point
from fairopt.exact.part import Part
from fairopt.exact.plugins.branch_and_price.parameters import BranchAndPriceParameters
from fairopt.exact.plugins.branch_and_price.tree import ClusterTree
from fairopt.exact.proof.spool import Spool
from fairopt.problem.problem import Problem
from fairopt.rendering.table import Table
from fairopt.runtime.watch import Watch


def master(_: Path | None, __: Path) -> list[Table]:
    rows = []
    for n in (100, 200, 400):
        instance, rng = fairopt.generate("embedding", n=n, theta=0.25), np.random.default_rng(0)
        labels = np.array(fairopt.solve(instance, fairness="0.6", method="search", time_limit=1).labels)
        part = Part(Problem.of(instance, "0.6"), Watch(), Spool())
        tree = ClusterTree(Board(part, labels, part.instance.total_weight), BranchAndPriceParameters(), rng)
        lp = tree.shared.master(tree.root)
        sum(lp.generate(-np.inf, 0.1, rng, most_rounds=40))
        entries, inside, center = lp.columns.entries[:, :n].copy(), lp.columns.inside * 1.0, lp.prices[:n]
        ours = partial(interior_point.solve, entries, inside, np.ones(n), center, 2.0, 0.1, part.watch.flag)
        highs = partial(optimize.linprog, np.ones(n), -sparse.csr_array(entries * 1.0), -inside, method="highs-ipm")
        options = {"run_crossover": "off", "presolve": False, "ipm_optimality_tolerance": 1e-4}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # SciPy passes on run_crossover, and says that it does not know it
            boxed = partial(highs, bounds=np.column_stack((center - 2, center + 1e3)), options=options)
            own, other = (min(timeit.repeat(solve, number=1, repeat=3)) for solve in (ours, boxed))
        rows.append([str(n), str(len(inside)), f"{own * 1e3:.0f}", f"{other * 1e3:.0f}", f"{other / own:.0f}"])
    return [Table(["vertices", "columns", "fairopt, ms", "HiGHS, ms", "ratio"], rows, 0)]
