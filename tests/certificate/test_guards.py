"""Each guard of the checker has a forgery that it, and no guard before it, refuses."""

import ast
import traceback
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import fairopt
from benchmarks.hostile import packed
from fairopt import Instance, VerificationError
from tests import oracle
from tests.certificate.forgery import PAIRS, claim, multiplied, part, priced, prices, stepwise

CHECKER = oracle.ROOT / "fairopt" / "certificate"
STRANGERS = Instance(-np.ones((9, 9)))
PATH = Instance([[0, 1, 1], [1, 0, -1], [1, -1, 0]])
CLAW = Instance([[0, 1, 1, 1], [1, 0, -1, -1], [1, -1, 0, -1], [1, -1, -1, 0]])
CROWD = Instance(-np.ones((2001, 2001)))
INDIFFERENT = Instance(np.pad(-np.ones((2, 2)), (0, 8)))
TRIANGLE, LEAF = ["partition", 1, 0, 1, 2], {"duals": []}
ZEROS = (0, 0, 0, 0)
WRAPPING = [priced(0, *ZEROS, scale=2**62 // 35, shortlist=True), priced(-36, *ZEROS)]


def row(*recipe, rule="3/4", y=1):
    return claim(rule=rule, rows=[list(recipe)], duals=[multiplied(y)])


def branch(*recipe):
    return claim(nodes=[{"duals": [], "branch": list(recipe)}, LEAF, LEAF])


def counted(**lists):
    return stepwise({"step": "rows", "scale": 1, "count": lists})


def squared(*entries):
    lists = {"recipes": list(entries), "lengths": [4] * (len(entries) // 4), "multipliers": [1] * (len(entries) // 4)}
    return stepwise({"step": "rows", "scale": 1, "square": lists}, {"step": "leaf"})


def charged(*recipe):
    return stepwise(prices(rows=[list(recipe)], multipliers=[9]), {"step": "leaf"})


def split(*on):
    return stepwise(prices(sizes=[1, 4]), {"step": "split", "on": list(on)})


def bounded(**lists):
    return stepwise(prices(sizes=[1, 4]), {"step": "bound", **lists}, {"step": "leaf"})


def dolled(**changes):
    return stepwise(prices(dolls={"ranks": [0, 1, 2, 3], "count": 2, "offsets": [9, 9, 9]} | changes), {"step": "leaf"})


def starred(*vertices, leaves=2):
    step = {"step": "stars", "leaves": leaves, "vertices": list(vertices)}
    return stepwise(step, {"step": "leaf"}, instance=CLAW, rule="none", part={"stars": True}), CLAW


def wide(**changes):
    return bounded(**{"lengths": [2], "members": [0, 3], "offsets": [0], "charges": [1]} | changes)


def sparse(**changes):
    step = {"step": "sparse", "scale": 1, "stars": [0, 1, 2], "lengths": [3], "charges": [1]}
    return stepwise(step | {"facets": [0, 0, 1, 4], "products": [0] * 4} | changes, part={"sparse": True})


IDLE, NARROWER = {"step": "rows", "scale": 1}, {"step": "branch", "on": ["number", 0, 1, 4]}
MANY = Instance(-np.ones((23, 23)))

FORGERIES = [
    ("in a list of over 4 numbers", stepwise(prices(prices=packed([0], 10**6)))),
    ("longer than any proof", stepwise(*[IDLE] * 1025)),
    ("deeper than any proof", stepwise(*[NARROWER] * 99)),
    ("splits lie deeper", stepwise(prices(sizes=[1, 4]), *[{"step": "split", "on": ["count", 0, 4]}] * 99)),
    ("branches on numbers", stepwise(*[NARROWER] * 1001, instance=MANY, rule="none"), MANY),
    ("more clusters or parts", claim(parts=[part([0], 0)] * 5)),
    ("more rules than", claim(rules={"not_alone": ["a"] * 2000})),
    (
        "differs from the graph's table",
        claim(rules={"fixed": {"given": "seat", "values": {"x": ["0", "1"]}}}),
        Instance(PAIRS.weights, colors=PAIRS.colors, columns={"seat": "xyxy"}),
    ),
    ("wide row's length is out of range", wide(lengths=[0])),
    ("wide row's member is out of range", wide(members=[0, -1])),
    ("wide row's offset is out of range", wide(offsets=[2**32])),
    ("wide row's multiplier is out of range", wide(charges=[-9])),
    ("lists of the wide rows do not fit", wide(charges=[])),
    ("lengths of the wide rows do not fit", wide(lengths=[3])),
    ("total of the wide rows", wide(charges=[2**57])),
    ("sparse rows do not reach", sparse()),
    ("scale of a sparse step", sparse(scale=2**62)),
    ("sparse star's vertex is out of range", sparse(stars=[0, 1, -1])),
    ("sparse star's length is out of range", sparse(lengths=[1, 2])),
    ("sparse star's multiplier is out of range", sparse(charges=[-9])),
    ("sparse star must have a multiplier", sparse(charges=[])),
    ("total of the sparse stars", sparse(charges=[2**60])),
    ("sparse star repeats a vertex", sparse(stars=[0, 1, 1])),
    ("number in a sparse facet is out of range", sparse(facets=[0, 0, 2**62, 0])),
    ("sparse facet's multiplier is out of range", sparse(products=[-9] * 4)),
    ("sparse facets do not fit", sparse(products=[1])),
    ("sparse facet's feature is out of range", sparse(facets=[-1, 0, 0, 1])),
    ("total of the sparse facets", sparse(products=[2**59] * 4)),
    ("can break a sparse facet", sparse(facets=[0, 0, 0, -1], products=[9] * 4)),
    ("has no star", *starred()),
    ("company row's vertex is out of range", row("company", -1)),
    ("finds a cheaper clustering", stepwise({"step": "subsets"}, {"step": "leaf"})),
    ("up to 20 vertices", stepwise({"step": "subsets"}, instance=MANY, rule="none"), MANY),
    ("number of leaves is out of range", *starred(0, 1, leaves=1)),
    ("star's vertex is out of range", *starred(0, 1, -1)),
    ("whole stars", *starred(0, 1)),
    ("star is not bad", *starred(1, 0, 2)),
    ("star repeats a vertex", *starred(0, 1, 1)),
    ("share a pair", *starred(0, 0, 0, 1, 2, 3, 2, 3, 1)),
    ("stars do not reach", *starred(0, 1, 2, 3, leaves=3)),
    ("for other rules", claim(rules={"size": "4"}), PAIRS, "none"),
    ("more squares than", squared(*[0] * 4 * 17)),
    ("number in a square is out of range", squared(2**30, 2**30, 2**30, 2**30)),
    ("total row is invalid", row("total", 1, y=9)),
    ("reductions are not valid", claim(rules={"size": "..4"}, reductions=True)),
    ("allows more than one cluster", claim(rules={"size": "2..4"}, parts=[])),
    ("another instance", claim(fingerprint=STRANGERS.fingerprint)),
    ("another rule", claim(), PAIRS, "1/2"),
    ("clusters do not hold every vertex", claim(clusters=[["0", "1", "2"]])),
    ("not fair", claim(rule="1/2", clusters=[["0", "2"], ["1", "3"]])),
    ("its cost is out of range", claim(cost=-1)),
    ("cost that it states", claim(cost=0, lower_bound=0)),
    ("its bound is out of range", claim(lower_bound=5)),
    ("no tree", claim(parts=[])),
    ("part's vertex is out of range", claim(part={"vertices": [0, 1, 2, 2**64]})),
    ("not valid under a fairness rule", claim(rule="1/2", reductions=True)),
    ("connected", claim(parts=[part([0, 2], 4), part([1, 3], 0)])),
    ("share of the bound is out of range", claim(parts=[part([0, 1], -1), part([2, 3], 5)])),
    ("do not add up", claim(part={"lower_bound": 0})),
    ("more than 2,000 vertices", claim(CROWD), CROWD),
    (
        "part's bound is out of range",
        claim(STRANGERS, parts=[part([0], 36, *WRAPPING), part(list(range(1, 9)), 0)]),
        STRANGERS,
    ),
    ("lacks a branch", claim(nodes=[])),
    ("more nodes than branches", claim(PATH, rows=[TRIANGLE], nodes=[{"duals": [multiplied(1)]}, LEAF]), PATH),
    ("does not reach", claim()),
    ("branch's vertex is out of range", branch("pair", -1, 0)),
    ("branch's size is out of range", branch("size", 0, 5)),
    ("vertex of a branch on a size", branch("size", -1, 2)),
    ("branch's feature is out of range", branch("number", -1, 2, 0)),
    ("branch's count is out of range", branch("number", 0, -2, 0)),
    ("unknown kind", row("wish", 0, 1)),
    ("number in a row is out of range", row("count", 0, 0, 2**62, 2**62, -1)),
    ("must have 5 numbers", row("count", 0, 0)),
    ("partition row's vertex is out of range", row("partition", 1, 0, 1, 4)),
    ("invalid |S|", row("partition", -1, 0)),
    ("repeats a vertex", row("partition", 1, 0, 1, 1)),
    ("count row's vertex is out of range", row("count", -1, 0, 0, 1, 4)),
    ("count row's group is out of range", row("count", 0, -1, 0, 1, 4)),
    ("balance row's vertex is out of range", row("balance", -1, 0, 1, 1, 1, rule="1/2")),
    ("balance row's group is out of range", row("balance", 0, 0, -1, 1, 1, rule="1/2")),
    ("does not fix that ratio", row("balance", 0, 0, 1, 1, 0, rule="1/2")),
    ("a fair cluster can break it", row("count", 0, 0, 0, 0, -9)),
    ("negative multiplier", row("count", 0, 0, 0, 0, 9, y=-1)),
    ("a multiplier is out of range", row(*TRIANGLE, y=2**63)),
    ("total of the multiplied rows", row("count", 0, 0, 0, 0, 16, y=2**60 - 1)),
    ("scale of the multipliers", claim(duals=[multiplied(scale=-1)])),
    ("row's number is out of range", claim(rows=[TRIANGLE], duals=[multiplied(1, rows=[-1])])),
    ("one multiplier for each", claim(rows=[TRIANGLE], duals=[multiplied(1, 1, rows=[0])])),
    ("scale of the prices", claim(duals=[priced(*ZEROS, *ZEROS, scale=2**62)])),
    ("a price is out of range", claim(duals=[priced(*[2**62] * 4, *ZEROS)])),
    ("total of the prices", claim(duals=[priced(*[2**58] * 4, *ZEROS)])),
    ("a price for each vertex", claim(duals=[priced(0, 0)])),
    ("price of a row is out of range", claim(duals=[priced(*ZEROS, -9, 0, 0, 0)])),
    ("more than its price", claim(duals=[priced(*ZEROS, *ZEROS)])),
    ("too many clusters", claim(INDIFFERENT, duals=[priced(*[1] * 10, *ZEROS, shortlist=True)]), INDIFFERENT),
    ("row's length is out of range", counted(lengths=[0], recipes=[], multipliers=[1])),
    ("as many numbers as the rows are long", counted(lengths=[5], recipes=[0] * 10, multipliers=[1])),
    ("the pad is out of range", stepwise(prices(prices=[9] * 4, pad=-9))),
    ("size of a step is out of range", stepwise(prices(sizes=[1, 2**63]))),
    ("modulus is out of range", charged("remainder", -3)),
    ("triple's vertex is out of range", charged("triple", 0, 1, 4, 2)),
    ("triple's size is out of range", charged("triple", 0, 1, 2, -1)),
    ("number in a limit is out of range", charged("number", 0, 1, 1, 2**64)),
    ("no branch has limited", charged("number", 0, 1, 1, 0)),
    ("more than its price", dolled()),
    ("cover the vertices", stepwise(prices(prices=[9] * 4, cover=True), {"step": "leaf"})),
    ("facet is invalid", dolled(facets=[0, 0, 1, 1], products=[9] * 8)),
    ("rank in the dolls is out of range", dolled(ranks=[0, 1, 2, -1])),
    ("number of dolls is out of range", dolled(count=-3)),
    ("doll's offset is out of range", dolled(offsets=[0, 0, 2**62])),
    ("dolls do not fit", dolled(offsets=[9])),
    ("must end in bounds", stepwise(prices(sizes=[1, 4]), {"step": "leaf"})),
    ("large cluster may weigh more", bounded()),
    ("split's feature is out of range", split("count", -1, 0)),
    ("split's count is out of range", split("count", 0, 2**63)),
    ("split's vertex is out of range", split("vertex", -1)),
    ("shape is out of range", bounded(shapes=[-1], vertices=[0, 1, 2], multipliers=[1])),
    ("short row's vertex is out of range", bounded(shapes=[0], vertices=[0, -1, 2], multipliers=[1])),
    ("short row's multiplier is out of range", bounded(shapes=[1], vertices=[0, 1, 2], multipliers=[-9])),
    ("short rows do not fit", bounded(shapes=[0, 0], vertices=[0, 1, 2], multipliers=[1])),
    ("total of the short rows", bounded(shapes=[1] * 16, vertices=[0] * 48, multipliers=[2**59] * 16)),
    ("number in a facet is out of range", bounded(facets=[0, 0, 2**62, 0], products=[1] * 8)),
    ("product's multiplier is out of range", bounded(facets=[0, 0, 0, 1], products=[-9] * 8)),
    ("products do not fit", bounded(facets=[0, 0, 0, 1], products=[1])),
    ("facet's feature is out of range", bounded(facets=[-1, 0, 0, 1], products=[1] * 8)),
    ("total of the products", bounded(facets=[0, 0, 0, 4], products=[2**59] * 8)),
    ("facet is invalid", bounded(facets=[0, 0, 0, -1], products=[9] * 8)),
    ("number in a direction is out of range", bounded(directions=[2**62] * 4, weights=[1], slopes=[0])),
    ("square's weight is out of range", bounded(directions=[1] * 4, weights=[-9], slopes=[0])),
    ("square's slope is out of range", bounded(directions=[1] * 4, weights=[1], slopes=[2**62])),
    ("squares do not fit", bounded(directions=[1] * 4, weights=[1], slopes=[])),
    ("total of the squares", bounded(directions=[2**30] * 4, weights=[4], slopes=[0])),
]


@pytest.fixture(autouse=True)
def short_lists(monkeypatch):
    monkeypatch.setattr("fairopt.certificate.clusters.dual._MOST_LISTED", 100)


def refusal(document, instance=PAIRS, rule=None):
    with pytest.raises(VerificationError) as caught:
        fairopt.verify(instance, document, fairness=rule)
    return caught.value


@pytest.mark.parametrize("forgery", FORGERIES, ids=[forgery[0] for forgery in FORGERIES])
def test_a_forgery_is_refused_for_its_own_reason(forgery):
    assert forgery[0] in str(refusal(*forgery[1:]))


def test_no_guard_needs_scipy_to_sum_repeated_entries(monkeypatch):
    """SciPy 1.13.0 leaves them in a new matrix, and the checker then took a row with a repeated vertex."""
    monkeypatch.setattr(scipy.sparse.csr_matrix, "sum_duplicates", lambda matrix: None)
    friends = Instance([[0, 1], [1, 0]])
    repeated = {"recipes": [1, 0, 1, 1], "lengths": [4], "multipliers": [1]}
    steps = {"step": "rows", "scale": 2, "partition": repeated}, {"step": "leaf"}
    proof = stepwise(*steps, instance=friends, rule="none") | {"clusters": [["0"], ["1"]], "cost": 1, "lower_bound": 1}
    proof["parts"][0]["lower_bound"] = 1
    assert "repeats a vertex" in str(refusal(proof, friends))
    for reason, *forgery in FORGERIES:
        assert reason in str(refusal(*forgery))


def test_no_guard_is_without_a_forgery():
    reached = set()
    for forgery in FORGERIES:
        error = refusal(*forgery[1:])
        while error:
            reached |= {(Path(frame.filename), frame.lineno) for frame in traceback.extract_tb(error.__traceback__)}
            error = error.__context__
    guards = {
        (path, node.lineno)
        for path in CHECKER.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("require", "number", "numbers")
    }
    assert len(guards) > 40
    lacking = sorted(f"{path.relative_to(CHECKER)}:{line}" for path, line in guards - reached)
    assert not lacking, f"these guards need a forgery: {lacking}"
