"""Whether anything obeys the rules, and what is said when nothing does."""

import re
import shlex
import time
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import fairopt
from fairopt import InfeasibleError, Instance, UndecidedError
from fairopt.exact.textbook.subsets import solve_by_subsets
from fairopt.feasibility import deciding
from fairopt.feasibility.assignment import Assignment
from fairopt.feasibility.conflict import loosened
from fairopt.feasibility.counting import is_ruled_out
from fairopt.feasibility.listing import Listing, TooManyError
from fairopt.models.backends import solve_here
from fairopt.models.matrix_form import Outcome
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle
from tests.wording import refuses

CLASS = Instance(-np.ones((22, 22)), colors="F" * 9 + "M" * 13)
RING = [[v, (v + 1) % 21] for v in range(21)]


def test_counting_and_the_assignment_model_agree_with_enumeration():
    by_counting = by_model = 0
    for seed in range(150):
        instance, rules, ranges = oracle.ruled_case(seed, [3, 4, 5, 6])
        primitives, exists = (
            Problem.of(instance, **rules).primitives,
            oracle.ruled_optimum(instance, rules, ranges) is not None,
        )
        by_counting += is_ruled_out(primitives)
        assert not (exists and is_ruled_out(primitives)), seed
        if primitives.number[0] <= primitives.number[1]:
            assignment = Assignment(primitives)
            solution = solve_here(assignment.model(), "cp-sat")
            assert solution.infeasible != exists, seed
            by_model += solution.infeasible
            if exists:
                assert not fairopt.score(instance, assignment.labels(solution.values), **rules).broken, seed
    assert by_counting > 30 < by_model


def test_counting_sees_a_vertex_that_is_kept_from_its_only_partners():
    ring = Instance.from_edges(RING)
    cases = [([[0, 1]], 1), ([[0, 1], [1, 0], [0, 1, 5]], 1), ([[0, 1], [0, 20]], 1), ([[0, 1]], 2), ([[0, 5]], 2)]
    verdicts = [is_ruled_out(Problem.of(ring, apart=apart, min_similar=need).primitives) for apart, need in cases]
    assert verdicts == [False, False, True, True, False]


def test_a_rule_is_loosened_from_its_far_end_as_long_as_it_works():
    """Three cycles of six must stay whole, and each has one value. So a cluster has six or none where two are even."""
    cycles = [(6 * c + v, 6 * c + (v + 1) % 6) for c in range(3) for v in range(6)]
    graph = nx.Graph(cycles)
    nx.set_node_attributes(graph, {v: f"school {v // 6}" for v in graph}, "old")
    problem = Problem.of(Instance.from_networkx(graph), "none", clusters=3, min_similar=2, spread=["old"])
    assert problem.under(loosened(problem, problem.rules)).options()["spread"] == ["old:4"]


def test_the_listing_agrees_with_enumeration():
    outcomes = []
    for seed in range(300):
        instance, rules, ranges = oracle.ruled_case(seed, [4, 5, 6, 7])
        problem = Problem.of(instance, **rules)
        if not is_ruled_out(problem.primitives):
            labels = Listing(problem.primitives, 10**6).clustering()
            assert (labels is None) == (oracle.ruled_optimum(instance, rules, ranges) is None), seed
            assert labels is None or not fairopt.score(instance, labels, **rules).broken, seed
            outcomes.append(labels is None)
    assert 3 < sum(outcomes) < len(outcomes) - 100


def test_tight_teams_are_refuted_with_no_solver(monkeypatch):
    """A team of three in which everyone has a neighbor is a path, and a ring of 11 is no union of those."""
    monkeypatch.setattr(deciding, "_by_solver", lambda *_: pytest.fail("it asked a solver"))
    monkeypatch.setattr("fairopt.feasibility.conflict._WORK", 0)
    rings = [(start + v, start + (v + 1) % size) for start, size in ((0, 11), (11, 13)) for v in range(size)]
    conflict, rest = refusal(Instance.from_edges(rings), size=3, min_similar=1)
    assert conflict == "--size 3 and --min-similar 1"
    assert "word" not in rest


def test_a_listing_that_runs_out_of_steps_claims_nothing():
    with pytest.raises(TooManyError):
        Listing(Problem.of(CLASS, "none", clusters=2, apart=RING).primitives, 100).clustering()


def refusal(instance=CLASS, **rules):
    with pytest.raises(InfeasibleError) as caught:
        fairopt.solve(instance, **{"fairness": "none", **rules})
    return re.fullmatch(
        r"no clustering of .* obeys (.*?)(?: together)?\. ([A-Z].*)", caught.value.message.typed
    ).groups()


@pytest.mark.parametrize(
    ("rules", "conflict", "way_out"),
    [
        ({"size": 4, "apart": [[0, 1]], "fairness": "3/4"}, "--size 4", "--size 4..5 for --size 4"),
        ({"size": "4..5", "clusters": 6}, "--size 4..5 and --clusters 6", "--size 3..5 for --size 4..5"),
        ({"size": "..4", "count": "F=2..", "not_alone": "M"}, "--size ..4 and --count F=2..", "--count F=1.. for"),
        ({"fairness": "1/2", "size": "2..9"}, "--fairness 1/2", "--fairness 3/5 for --fairness 1/2"),
        (
            {"together": [[0, 1], [5, 6], [1, 2]], "apart": [[7, 8], [0, 2]], "size": "2..6"},
            "--together ('0', '1') and --together ('1', '2') and --apart ('0', '2')",
            "leaves out --apart ('0', '2')",
        ),
    ],
)
def test_a_conflict_is_named_with_the_nearest_setting_that_works(rules, conflict, way_out):
    found = refusal(**rules)
    assert found[0] == conflict
    assert way_out in found[1]


def test_what_counting_misses_two_solvers_prove_and_the_message_names_them(monkeypatch):
    monkeypatch.setattr(deciding, "_LISTING_STEPS", 0)
    monkeypatch.setattr("fairopt.feasibility.conflict._WORK", 0)
    conflict, rest = refusal(clusters=2, apart=RING)
    assert "--clusters 2" in conflict
    assert rest.endswith("rests on the word of two solvers, CP-SAT and SCIP.")


@pytest.fixture
def solvers(monkeypatch):
    """No annealing before the solvers' turn, and a place to plant the answer of any of them."""
    planted = {}
    monkeypatch.setattr(deciding, "_MOST_FIRST_REPAIRS", 0)
    monkeypatch.setattr("fairopt.feasibility.conflict._WORK", 0)
    monkeypatch.setattr(
        "fairopt.models.backends.solve_program", lambda model, name, *_: planted.get(name) or solve_here(model, name)
    )
    return planted


@pytest.mark.parametrize("n", [17, 22])
def test_a_false_infeasible_of_cp_sat_is_caught(solvers, n, monkeypatch, impatient_search):
    solvers["cp-sat"] = Outcome(infeasible=True)
    people, rules = Instance(-np.ones((n, n))), {"clusters": 2, "apart": [[v, v + 1] for v in range(n - 1)]}
    labels = fairopt.solve(people, method="search", time_limit=600, **rules).labels
    assert labels == [v % 2 for v in range(n)]


def test_an_unconfirmed_infeasible_says_on_whose_word_it_rests(solvers):
    solvers["scip"] = Outcome()
    assert "CP-SAT's word alone" in refusal(clusters=2, apart=RING)[1]


def test_a_setting_that_changes_the_bands_of_a_score_is_not_called_the_nearest():
    people = Instance(-np.ones((11, 11)), columns={"Score": [str(10 + v) for v in range(11)]})
    rules = {"spread": ["Score"], "together": [[5, 1, 3], [6, 10]], "clusters": "3.."}
    works = {}
    for low, high in product(range(1, 6), range(5, 9)):
        problem = Problem.of(people, size=(low, high), **rules)
        works[low, high] = solve_by_subsets(problem) is not None
    for (low, high), does_work in works.items():
        way_out = "" if does_work else refusal(people, size=(low, high), **rules)[1]
        if match := re.match(r"The nearest setting that works has --size (\d*)\.\.(\d+)", way_out):
            steps = max(low - int(match[1] or 1), int(match[2]) - high)
            nearer = [(a, b) for a, b in works if 0 <= low - a < steps and 0 <= b - high < steps]
            assert not any(map(works.get, nearer)), way_out
    assert len(set(works.values())) == 2


def test_the_first_clustering_does_not_depend_on_how_long_cp_sat_takes_to_start(monkeypatch):
    monkeypatch.setattr(deciding, "_MOST_FIRST_REPAIRS", 0)
    problem = Problem.of(CLASS, "2/3", clusters=3, apart=RING)
    usual = deciding.decide(problem, np.random.default_rng(0), Watch()).labels
    monkeypatch.setattr("fairopt.runtime.watch.time", SimpleNamespace(monotonic=lambda: 100 * time.monotonic()))
    assert deciding.decide(problem, np.random.default_rng(0), Watch()).labels.tolist() == usual.tolist()


def test_cp_sat_finds_a_first_clustering_where_nothing_else_does(monkeypatch, impatient_search):
    monkeypatch.setattr(deciding, "_MOST_FIRST_REPAIRS", 0)
    rules = {"fairness": "2/3", "clusters": 3, "apart": RING}
    assert not fairopt.score(CLASS, fairopt.solve(CLASS, method="search", **rules).labels, **rules).broken


def test_no_time_is_no_proof_that_none_exists():
    with refuses(UndecidedError, match="none was ruled out") as caught:
        fairopt.solve(CLASS, fairness="none", clusters=2, apart=RING, time_limit=0)
    assert caught.value.exit_code == 4


def test_every_conflict_is_a_smallest_one_and_every_advice_works():
    advised = 0
    for seed in range(90):
        instance, rules, ranges = oracle.ruled_case(seed, [4, 5, 6])
        if oracle.ruled_optimum(instance, rules, ranges) is not None:
            continue
        conflict, way_out = refusal(instance, **rules)
        atoms = [(k, one) for k, v in rules.items() for one in ([[s] for s in v] if type(v) is list else [v])]
        for fewer in combinations(atoms, conflict.count("--") - 1):
            subset = {k: v if type(v) is not list else [s for j, w in fewer if j == k for s in w] for k, v in fewer}
            assert oracle.ruled_optimum(instance, subset, ranges if "fairness" in subset else {}) is not None, seed
        if match := re.search(r"works has (.*) for", way_out):
            option, value = shlex.split(match[1])
            changed = {option[2:].replace("-", "_"): int(value) if "similar" in option else value}
            advised += fairopt.solve(instance, **rules | changed).status == "optimal"
    assert advised > 8


@pytest.mark.long
def test_the_nearest_cap_may_have_any_denominator_that_a_size_allows():
    year = Instance(-np.ones((150, 150)), colors="F" * 79 + "M" * 71)
    way_out = refusal(year, fairness="1/2", size="29..31", clusters=5)[1]
    assert way_out == "The nearest setting that works has --fairness 8/15 for --fairness 1/2."


@pytest.mark.long
def test_a_setting_is_called_the_nearest_only_where_no_nearer_one_works():
    claims = 0
    for seed in range(200):
        instance, rules, _ = oracle.ruled_case(seed, [5, 6, 7])
        if (
            rules.keys() & {"size", "count", "clusters"}
            and instance.groups
            and not instance.overlapping
            and oracle.ruled_optimum(instance, rules, {}) is not None
        ):
            caps = sorted({Fraction(p, q) for q in range(2, 8) for p in range(1, q + 1) if 3 * p >= q})
            shares = (dict.fromkeys(instance.groups, (0, cap)) for cap in caps)
            least = next(c for c, own in zip(caps, shares) if oracle.ruled_optimum(instance, rules, own) is not None)
            if least > caps[0] and "nearest setting that works has --fair" in (
                way_out := refusal(instance, **rules | {"fairness": "1/3"})[1]
            ):
                assert f"--fairness {least} for" in way_out, seed
                claims += 1
    assert claims > 8
    assert refusal(fairness="proportional", size="4..5")[1].startswith("A setting that works has")
