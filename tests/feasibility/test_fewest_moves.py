"""`fewest-moves`, against enumeration."""

from itertools import permutations

import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, Instance
from fairopt.feasibility.fewest_moves import FewestMoves
from fairopt.heuristics.penalized.walker import Walker
from tests import oracle
from tests.wording import refuses


def moves_from(start, parts):
    """Over every way to let the clusters continue those of the start, in which −1 is a newcomer."""
    olds = sorted({*start} - {-1})
    ways = permutations([*parts, *[()] * len(olds)], len(olds))
    stayed = max(sum(start[v] == old for old, part in zip(olds, way) for v in part) for way in ways)
    return sum(label >= 0 for label in start) - stayed


def check_against_enumeration(seed):
    instance, rules, ranges = oracle.ruled_case(seed, [6, 7])
    start = np.random.default_rng(seed).integers(3, size=instance.n).tolist()
    start[: seed % 3] = [-1] * (seed % 3)
    given = {vertex: label for vertex, label in zip(instance.ids, start) if label >= 0}
    allowed = [parts for parts in oracle.fair_partitions(instance, ranges) if oracle.obeys(instance, rules, parts)]
    if not allowed:
        with pytest.raises(InfeasibleError):
            fairopt.solve(instance, method="fewest-moves", start=given, work_limit=100, **rules)
        return
    result = fairopt.solve(instance, method="fewest-moves", start=given, work_limit=100, **rules)
    parts = [[instance.positions[vertex] for vertex in ids] for ids in result.clusters]
    assert oracle.obeys(instance, rules, parts) and oracle.fair_labels(instance, ranges, result.labels)
    least = min(moves_from(start, own) for own in allowed)
    assert (moves_from(start, parts), len(result.moved), result.to_dict()["moved_bound"]) == (least,) * 3


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(4, 60))])
def test_it_agrees_with_enumeration(seed):
    check_against_enumeration(seed)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60, 80))
def test_the_integer_program_alone_agrees_too(seed, monkeypatch):
    monkeypatch.setattr(FewestMoves, "_anneal", lambda self, *_: self.watch.spend(1e8))
    check_against_enumeration(seed)


def test_hotter_runs_take_over_where_no_cold_one_obeys_the_rules(monkeypatch):
    """Here a run finds nothing unless it is hotter than the first, and the integer program is off."""
    anneal, temperatures = Walker.anneal, []

    def only_when_hot(walker, cooling, **options):
        yield from anneal(walker, cooling, **options)
        if not options:
            temperatures.append(cooling.hot)
            walker.found = walker.found if cooling.hot > temperatures[0] else None

    monkeypatch.setattr(Walker, "anneal", only_when_hot)
    monkeypatch.setattr(FewestMoves, "_solve", lambda *_: None)
    start = [0] * 8 + [1] * 2 + [0] * 2 + [1] * 8
    instance = Instance(np.ones((20, 20)), colors="F" * 10 + "M" * 10)
    result = fairopt.solve(instance, method="fewest-moves", start=start, clusters=2, size=10, work_limit=0.5)
    assert len(result.moved) == 6 and max(temperatures) > temperatures[0]


def test_shares_alone_are_mended():
    instance = Instance(np.ones((6, 6)), colors="FFFMMM")
    result = fairopt.solve(instance, method="fewest-moves", start=[0, 0, 1, 1, 1, 0], work_limit=100)
    assert (len(result.moved), result.moved_bound, result.balance) == (1, 1, 1)


def test_a_newcomer_joins_their_friends_and_is_no_move():
    instance = Instance.from_edges([("a", "b"), ("c", "d"), ("e", "f"), ("new", "c"), ("new", "d")])
    start = dict(zip("abcdef", ["Oak", "Oak", "Elm", "Elm", "Ash", "Ash"]))
    result = fairopt.solve(instance, method="fewest-moves", start=start, size="2-3", work_limit=100)
    assert (result.moved, result.moved_bound, result.titles[result.assignment["new"]]) == ([], 0, "Elm")


def test_a_lone_pin_holds_in_the_class_of_its_name():
    """To move a back, and call its old class Elm, would be one move on paper and five for the school."""
    instance = Instance(np.ones((6, 6)), ids="abcdef")
    start = dict(zip("abcdef", ["Elm", "Oak", "Oak", "Elm", "Elm", "Elm"]))
    rules = {"size": 3, "fixed": {"a": "Elm"}, "together": [["a", "b"]]}
    result = fairopt.solve(instance, method="fewest-moves", start=start, work_limit=100, **rules)
    now = {vertex: result.titles[label] for vertex, label in result.assignment.items()}
    assert now["a"] == now["b"] == "Elm" and result.moved_bound == 3
    assert result.moved == [vertex for vertex in now if now[vertex] != start[vertex]]


def test_it_needs_a_start():
    with refuses(fairopt.InputError, "--method fewest-moves needs --start"):
        fairopt.solve(Instance(np.ones((2, 2))), method="fewest-moves")
