"""One tree at a time, with no search beside it."""

import json
import math

import numpy as np
import pytest

import fairopt
from fairopt.exact.board import Board
from fairopt.exact.fixings import Fixings
from fairopt.exact.part import Part
from fairopt.exact.plugin import Plugin
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.tasks import Runner
from fairopt.problem.measures import canonical
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle

SMALL = [9, 10, 11, 12, 13, 14]


class _Absent(Plugin):
    def suits(self, part):
        return False

    def start(self, board, rng):
        raise AssertionError("it suits nothing")


def without(monkeypatch, *names):
    """The others keep their order, which deleting from the dict and restoring it would change."""
    for name in PLUGINS.keys() & names:
        monkeypatch.setitem(PLUGINS, name, _Absent())


def plugin(name):
    """A test that needs one plug-in is skipped where that has been removed."""
    return PLUGINS.get(name) or pytest.skip(f"the engine has no plug-in {name}")


def _tree(problem, labels, method, seed):
    """The method "clusters" is branch and price. "sweeps" and "pdlp" are branch and cut, on those LP methods."""
    part = Part(problem, Watch(), Spool(), lp_method="pdlp" if method == "pdlp" else "sweeps")
    board = Board(part, labels, oracle.cost_of(problem.instance, labels))
    board.fixings = Fixings.required(problem.primitives, np.arange(problem.instance.n))
    name = "branch_and_price" if method == "clusters" else "branch_and_cut"
    return plugin(name).start(board, np.random.default_rng(seed))


def planted_tree(instance, spec, method, seed=0):
    return _tree(Problem.of(instance, spec), np.zeros(instance.n, dtype=np.int64), method, seed)


def ruled_tree(instance, rules, method, seed):
    """A tree under rules beyond shares, and some clustering that obeys them."""
    start = canonical(fairopt.solve(instance, method="search", work_limit=0, **rules).labels)
    return _tree(Problem.of(instance, **rules), start, method, seed), start


def grown(tree, best, ticks=math.inf, steps=6, start=None):
    """Its certificate. Its bound must hold after every tick."""
    instance = tree.part.instance
    labels = np.zeros(instance.n, dtype=np.int64) if start is None else start
    cost = oracle.cost_of(instance, labels)
    while tree.lower_bound < cost and ticks > 0:
        assert not tree.is_exhausted, "it has stopped short of a proof"
        for queue in tree.queues:
            runners = [Runner(labels, cost), Runner(labels, cost)]
            queue.lend(runners)
            for runner in runners:
                for _ in range(steps):
                    runner.step()
                runner.give_back()
                labels, cost = (runner.labels, runner.cost) if runner.cost < cost else (labels, cost)
        tree.review(Board(tree.part, labels, cost))
        assert tree.lower_bound <= best
        ticks -= 1
    proof = PartProof.best(np.arange(instance.n), [tree], cost)
    assert proof.lower_bound == min(cost, tree.lower_bound)
    return json.loads(b"".join(Certificate(tree.part.problem, labels, cost, proof.lower_bound, [proof])))


def steps_of_checked_proofs(method, seeds, sizes=SMALL, heaviest=math.inf):
    """Run a tree to its end and stop it early, on cases under every rule on shares. Every certificate must verify."""
    steps = []
    for seed in seeds:
        instance, spec, _ = oracle.random_case(seed, sizes)
        if instance.total_weight <= heaviest:
            best = fairopt.solve(instance, fairness=spec, method="subsets").cost
            for ticks in (math.inf, 2 + seed % 12)[: 1 + (seed % 3 == 0)]:
                proof = grown(planted_tree(instance, spec, method, seed), best, ticks)
                verdict = fairopt.verify(instance, proof)
                assert ticks < math.inf or verdict.cost == verdict.lower_bound == best, seed
                steps += proof["steps"]
    return steps


def branches(steps, kind="branch"):
    return [step["on"][0] for step in steps if step["step"] == kind]
