"""What holds for every kind of rule."""

import json
from dataclasses import fields, replace

import numpy as np
import pytest

from fairopt.cli.main import program
from fairopt.estimator import FairCorrelationClustering
from fairopt.problem.problem import Problem
from fairopt.problem.rules.registry import KINDS
from fairopt.problem.terms import Terms
from tests import oracle


@pytest.mark.parametrize("keyword", KINDS)
def test_a_kind_is_an_option_of_every_command_and_of_the_estimator(keyword):
    for command in ("solve", "score", "verify", "tradeoff", "export"):
        assert [KINDS[keyword].flag()] in [option.opts for option in program.commands[command].params]
    assert FairCorrelationClustering(**{keyword: 3}).get_params()[keyword] == 3


def test_stored_rules_come_back_the_same_in_any_order_of_the_vertices():
    seen = set()
    for seed in range(150):
        instance, rules, _ = oracle.ruled_case(seed, [5, 6])
        problem, order = Problem.of(instance, **rules), np.random.default_rng(seed).permutation(instance.n)
        again = Problem.of(instance.subset(order), rules["fairness"], **json.loads(json.dumps(problem.keywords())))
        assert again.primitives == problem.reordered(order).primitives
        assert again.words(in_full=True) == problem.words(in_full=True)
        assert all(rule.sentence(Terms()).endswith(".") for rule in problem.rules)
        seen |= problem.keywords().keys()
    assert seen == KINDS.keys()


def test_primitives_that_differ_anywhere_are_unequal(karate):
    some = Problem.of(karate, "3/5", size="2..9", apart=[[0, 1]], min_similar=1).primitives
    for field in fields(some):
        changed = replace(some, **{field.name: np.roll(np.append(getattr(some, field.name), 7), 1)})
        assert (changed != some) == (field.name not in ("kinds", "apart_sets", "beyond_shares"))
