"""One tree at a time, with no search beside it."""

import json
import math

import numpy as np

import fairopt
from fairopt.exact.clusters.tree import ClusterTree
from fairopt.exact.fixings import Fixings
from fairopt.exact.pairs.tree import PairTree
from fairopt.exact.proof.document import Certificate, PartProof
from fairopt.exact.proof.spool import Spool
from fairopt.exact.scheduling.tasks import Runner
from fairopt.exact.tree import Part
from fairopt.problem.measures import canonical
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle

SMALL = [9, 10, 11, 12, 13, 14]


def planted_tree(instance, spec, method, seed=0):
    part = Part(Problem.of(instance, spec), Watch(), Spool())
    fixings, rng = Fixings.none(instance.n), np.random.default_rng(seed)
    if method == "clusters":
        return ClusterTree(part, fixings, np.zeros(instance.n, dtype=np.int64), rng)
    return PairTree(part, fixings, rng, method)


def ruled_tree(instance, rules, method, seed):
    """A tree under rules beyond shares, and some clustering that obeys them."""
    problem, rng = Problem.of(instance, **rules), np.random.default_rng(seed)
    part, fixings = Part(problem, Watch(), Spool()), Fixings.required(problem.primitives, np.arange(instance.n))
    start = canonical(fairopt.solve(instance, method="search", work_limit=0, **rules).labels)
    tree = ClusterTree(part, fixings, start, rng) if method == "clusters" else PairTree(part, fixings, rng, method)
    return tree, start


def grown(tree, best, ticks=math.inf, steps=6, start=None):
    """Its certificate. Its bound must hold after every tick."""
    instance = tree.part.instance
    labels = np.zeros(instance.n, dtype=np.int64) if start is None else start
    cost = oracle.cost_of(instance, labels)
    while tree.lower_bound < cost and ticks > 0:
        assert any(queue.tasks for queue in tree.queues.values()), "it has stopped short of a proof"
        for queue in tree.queues.values():
            runners = [Runner(labels, cost), Runner(labels, cost)]
            queue.lend(runners)
            for runner in runners:
                for _ in range(steps):
                    runner.step()
                runner.give_back()
                labels, cost = (runner.labels, runner.cost) if runner.cost < cost else (labels, cost)
        tree.review(labels, cost)
        assert tree.lower_bound <= best
        ticks -= 1
    proof = PartProof.best(np.arange(instance.n), [tree], cost)
    assert proof.lower_bound == min(cost, tree.lower_bound)
    return json.loads(b"".join(Certificate(tree.part.problem, labels, cost, proof.lower_bound, [proof])))


def steps_of_checked_proofs(method, seeds, sizes=SMALL, heaviest=math.inf):
    """Run a tree to its end and stop it early, on cases under every kind of rule. Every certificate must verify."""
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
