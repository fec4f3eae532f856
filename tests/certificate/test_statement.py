"""A verdict says which problem was solved."""

import networkx as nx
import pytest

import fairopt
from fairopt import VerificationError
from tests.certificate.forgery import PAIRS
from tests.wording import refuses, typed


def test_a_fairness_taken_on_trust_gets_a_warning_unless_it_is_the_default():
    free, usual = (fairopt.solve(PAIRS, fairness=spec, size=2).certificate for spec in ("none", "50%"))
    for rules in ({}, {"size": 2}):
        assert "--fairness none" in typed(fairopt.verify(PAIRS, free, **rules).warnings[0])
        assert not fairopt.verify(PAIRS, usual, **rules).warnings
    assert not fairopt.verify(PAIRS, free, fairness="none", size=2).warnings


def test_a_verdict_names_every_set(karate):
    sets = [[str(v), str(v + 17)] for v in range(12)] + [[str(v) for v in range(20, 30)]]
    verdict = fairopt.verify(karate, fairopt.solve(karate, apart=sets, work_limit=0.3).certificate)
    assert verdict.keywords == {"apart": sets}
    assert all(str(tuple(ids)) in str(verdict) for ids in sets)


@pytest.mark.parametrize(
    ("given", "difference"),
    [
        ({"size": 2, "apart": [[0, 2]]}, r"it has --apart \('0', '1'\), which is not"),
        ({"size": 2, "apart": [[1, 0], [0, 2]]}, r"it lacks --apart \('0', '2'\)"),
        ({"apart": [[0, 1]]}, "it has --size 2"),
        ({"fairness": "3/4"}, "--fairness 1/2, and not 3/4"),
    ],
)
def test_a_refusal_names_the_first_difference(given, difference):
    with refuses(VerificationError, match=difference):
        fairopt.verify(PAIRS, fairopt.solve(PAIRS, size=2, apart=[[0, 1]]).certificate, **given)


COUPLES = fairopt.Instance.from_networkx(nx.Graph([("a", "b"), ("c", "d")]))


@pytest.mark.parametrize("title", ["", ":1"])
def test_a_spread_with_no_column_is_shown_and_warned_of(title):
    instance = fairopt.Instance(COUPLES.weights, ids="abcd", colors="FFMM", columns={"Old": "xyxy"})
    spread = [{"given": title, "values": {"x": ["a", "b"]}}]
    verdict = fairopt.verify(instance, fairopt.solve(instance, clusters=2, spread=spread).certificate)
    assert "x: 'a', 'b'" in str(verdict)
    assert ["--spread" in typed(verdict.warnings[0]), "--fairness none" in typed(verdict.warnings[1])] == [True, True]


def test_choices_are_compared_with_the_edges_of_an_undirected_graph():
    def proof(**choices):
        return fairopt.solve(COUPLES, min_chosen={"given": 1, "choices": choices}).certificate

    assert not fairopt.verify(COUPLES, fairopt.solve(COUPLES, min_chosen=1).certificate).warnings
    assert "taken on trust" in fairopt.verify(COUPLES, proof(a=["b"], d=["c"])).warnings[0]
    for forged in (proof(a=["c"], b=["d"]), proof(a=["b"], b=["a"])):
        with refuses(VerificationError, match="--min-chosen '1' differs"):
            fairopt.verify(COUPLES, forged)
