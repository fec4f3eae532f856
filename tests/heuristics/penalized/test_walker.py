import numpy as np

import fairopt
from fairopt.feasibility.counting import is_ruled_out
from fairopt.heuristics.penalized.cooling import Cooling
from fairopt.heuristics.penalized.walker import Walker
from fairopt.heuristics.ruled_search import dealt
from fairopt.problem.problem import Problem
from fairopt.runtime.jit import SLICE
from tests import oracle


def test_a_walker_keeps_count_of_its_cost_and_its_faults():
    for seed in range(120):
        instance, rules, _ = oracle.ruled_case(seed, [6, 9, 14])
        problem, rng = Problem.of(instance, **rules), np.random.default_rng(seed)
        if is_ruled_out(problem.primitives):
            continue
        walker = Walker.of(problem, rng, np.zeros(1, "u1"))
        walker.assign(dealt(problem.primitives, 3, rng))
        for penalty in (0.1, 3, 50):
            assert sum(walker.anneal(Cooling(40_000, 2.0, 1.0, float(penalty), 1.0, 3))) >= 40_000
            best = walker.found
            now = fairopt.score(instance, walker.state.label, **rules)
            assert now.cost == walker.cost
            assert bool(walker.ledger.total[0]) == any(fault["cluster"] for fault in now.broken), seed
            assert best is None or fairopt.score(instance, best[0], **rules).broken == []
            assert best is None or oracle.cost_of(instance, best[0]) == best[1]


def test_a_long_run_pauses_so_that_no_core_waits_for_it():
    instance = fairopt.generate("random", n=30)
    problem, rng = Problem.of(instance, "none", size="5..6"), np.random.default_rng(0)
    walker = Walker.of(problem, rng, np.zeros(1, "u1"))
    walker.assign(dealt(problem.primitives, 5, rng))
    steps = list(walker.anneal(Cooling(5 * SLICE, 2.0, 0.1, 3.0, 1.05, 3)))
    assert len(steps) == 5
    assert walker.cost == oracle.cost_of(instance, walker.state.label)
    assert walker.found[1] == oracle.cost_of(instance, walker.found[0])
