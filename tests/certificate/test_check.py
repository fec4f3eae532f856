import copy
import json
import subprocess
import sys

import numpy as np
import pytest

import fairopt
from fairopt import InputError, Instance, VerificationError
from fairopt.certificate.document import VERSION
from fairopt.certificate.facts import Facts
from fairopt.certificate.pairs.dual import added_up
from fairopt.certificate.region import Region
from fairopt.problem.problem import Problem
from tests import oracle
from tests.wording import refuses

GRAPH = oracle.SAMPLES / "instance-v1.json"
PROOFS = [oracle.SAMPLES / f"certificate-v1-{kind}.json" for kind in ("rows", "prices")]


@pytest.fixture
def instance():
    return fairopt.read(GRAPH)


@pytest.fixture(params=PROOFS, ids=["rows", "prices"])
def proof(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


@pytest.fixture
def row_proof():
    return json.loads(PROOFS[0].read_text(encoding="utf-8"))


def rejected(instance, document, why):
    with refuses(VerificationError, match=why):
        fairopt.verify(instance, document)


def test_stored_certificates_prove_the_optimum(instance, proof):
    verdict = fairopt.verify(instance, proof)
    assert verdict.optimal
    assert verdict.cost == fairopt.solve(instance, fairness=verdict.fairness, method="subsets").cost
    assert len(proof["parts"][0]["nodes"]) > 1


def test_vertex_order_does_not_matter(instance, proof):
    assert fairopt.verify(instance.subset(np.arange(instance.n)[::-1]), proof).optimal


def test_changed_edge_or_color(instance, proof):
    weights, colors = instance.weights.copy(), list(instance.colors)
    weights[0, 1] = weights[1, 0] = -weights[0, 1]
    colors[0], colors[1] = colors[1], colors[0]
    for changed in (Instance(weights, colors=instance.colors), Instance(instance.weights, colors=colors)):
        rejected(changed, proof, "another instance")


def test_a_forged_fingerprint_proves_no_false_bound(instance, proof):
    """Flip each pair, and restate the fingerprint and the cost: whatever is still accepted must be true."""
    labels = oracle.labels_of([[int(v) for v in cluster] for cluster in proof["clusters"]], instance.n)
    refusals = 0
    for v in range(1, instance.n):
        weights = instance.weights.copy()
        weights[0, v] = weights[v, 0] = -weights[0, v]
        changed = Instance(weights, colors=instance.colors)
        forged = proof | {"fingerprint": changed.fingerprint, "cost": oracle.cost_of(changed, labels)}
        try:
            bound = fairopt.verify(changed, forged).lower_bound
        except VerificationError:
            refusals += 1
        else:
            assert bound <= fairopt.solve(changed, fairness=proof["fairness"], method="subsets").cost
    assert refusals


def test_changed_clusters(instance, proof):
    first, second, *rest = proof["clusters"]
    rejected(instance, proof | {"clusters": [list(instance.ids)]}, "cost that it states")
    rejected(instance, proof | {"clusters": [first[:1], first[1:], second, *rest]}, "not fair")
    rejected(instance, proof | {"clusters": [first, *rest]}, "exactly once")
    rejected(instance, proof | {"clusters": [first, first, second, *rest]}, "exactly once")


def test_a_worse_clustering_cannot_be_passed_off_as_optimal(instance, proof):
    cost = oracle.cost_of(instance, [0] * instance.n)
    proof.update(clusters=[list(instance.ids)], cost=cost)
    assert not fairopt.verify(instance, proof).optimal
    assert "bound only" in str(fairopt.verify(instance, proof))
    for claim in (proof["lower_bound"] + 1, cost):
        proof["lower_bound"] = proof["parts"][0]["lower_bound"] = claim
        rejected(instance, proof, "node")
    rejected(instance, proof | {"parts": []}, "no tree")


def test_changed_multipliers(instance, row_proof):
    for change, why in ((0, "does not reach"), (-1, "negative multiplier"), (2**60, "out of range")):
        forged = copy.deepcopy(row_proof)
        for node in forged["parts"][0]["nodes"]:
            for dual in node["duals"]:
                dual["multipliers"] = [change] * len(dual["multipliers"])
        rejected(instance, forged, why)


def test_lowered_prices(instance):
    proof = json.loads(PROOFS[1].read_text(encoding="utf-8"))
    dual = proof["parts"][0]["nodes"][0]["duals"][0]
    dual["prices"][0] -= 5 * dual["scale"]
    rejected(instance, proof, "more than its price")


@pytest.mark.parametrize(
    "row",
    [
        ["partition", 1, 0, 1, 1],
        ["partition", 1, 0, 0, 1],
        ["partition", 1, 0, 1, 99],
        ["partition", -1, 0, 1, 2],
        ["count", 0, 0, 0, 1, 2],
        ["count", 0, 0, 2, -1, 0],
        ["count", 0, 7, 0, 0, 0],
        ["balance", 0, 0, 1, 1, 1],
        ["wish", 0, 1],
    ],
)
def test_invalid_row(instance, row_proof, row):
    row_proof["parts"][0]["rows"][0] = row
    rejected(instance, row_proof, "row")


def test_missing_or_surplus_branch(instance, proof):
    nodes = proof["parts"][0]["nodes"]
    proof["parts"][0]["nodes"] = nodes[:-1]
    rejected(instance, proof, "lacks a branch")
    proof["parts"][0]["nodes"] = [*nodes, {"duals": []}]
    rejected(instance, proof, "more nodes")
    proof["parts"][0]["nodes"] = [{"duals": nodes[0]["duals"]}]
    rejected(instance, proof, "does not reach")


def test_reductions_are_refused_under_fairness(instance, proof):
    rejected(instance, proof | {"reductions": True}, "not valid under a fairness rule")


def test_connected_parts_are_refused():
    path = Instance([[0, 1, -1], [1, 0, 1], [-1, 1, 0]])
    proof = fairopt.solve(path).certificate
    rejected(path, proof | {"parts": [proof["parts"][0] | {"vertices": part} for part in ([0], [1, 2])]}, "connected")


def test_another_rule(instance, proof):
    with refuses(VerificationError, match="another rule"):
        fairopt.verify(instance, proof, fairness="none")
    rejected(instance, proof | {"fairness": "none"}, "node|row")


def test_every_accepted_row_holds_for_every_fair_clustering():
    accepted = 0
    for seed in range(42):
        instance, spec, ranges = oracle.random_case(seed, [5, 6])
        n, rng = instance.n, np.random.default_rng(seed)
        facts = Facts(instance.weights.astype(np.int64), Problem.of(instance, spec).primitives, 0)
        labelings = np.array([oracle.labels_of(parts, n) for parts in oracle.fair_partitions(instance, ranges)])
        together = np.triu(labelings[:, :, None] == labelings[:, None, :], 1)
        for _ in range(25):
            v, (g, h) = int(rng.integers(n)), rng.integers(len(instance.groups), size=2).tolist()
            a, b, c = rng.integers(-3, 4, size=3).tolist()
            sides = ["partition", abs(a), *rng.permutation(n)[: 3 + abs(b)].tolist()]
            for row in (["count", v, g, a, b, c], ["balance", v, g, h, a, b], sides):
                try:
                    rows = {"lengths": [len(row) - 1], "recipes": row[1:], "multipliers": [1]}
                    matrix, rhs = added_up(facts, {row[0]: rows}, Region.everything(n))
                except VerificationError:
                    continue
                assert ((together * matrix).sum(axis=(1, 2)) <= rhs).all(), (seed, row)
                accepted += 1
    assert accepted > 1000


@pytest.mark.parametrize("content", ["", "{", "[]", "[" * 100_000, '{"format": 1' + "0" * 9000 + "}", "\udcff"])
def test_files_that_are_no_certificates(instance, write, content):
    with refuses(InputError, match=r"bad\.json.*: .*not a certificate"):
        fairopt.verify(instance, write("bad.json", content.encode(errors="surrogateescape")))


def test_oversized_and_newer_files(instance, proof, tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(2**30)
    with refuses(InputError, match="over the limit"):
        fairopt.verify(instance, tmp_path / "huge.json")
    with refuses(InputError, match="Upgrade"):
        fairopt.verify(instance, proof | {"version": VERSION + 1})


def test_the_checker_loads_no_solver():
    program = (
        "import fairopt, sys; [fairopt.verify(fairopt.read(sys.argv[1]), p) for p in sys.argv[2:]]; print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", program, GRAPH, *PROOFS], capture_output=True, check=True, encoding="utf-8"
    )
    assert "fairopt.certificate.clusters.enumeration" in loaded.stdout
    for solver in ("ortools", "pulp", "scipy.optimize", "fairopt.exact", "fairopt.heuristics", "fairopt.models"):
        assert solver not in loaded.stdout


@pytest.mark.long
def test_a_good_proof_passes_where_no_cache_folder_is_writable():
    program = (
        "from numba.core import caching\n"
        "def refuse(self): raise PermissionError\n"
        "caching._CacheLocator.ensure_cache_path = refuse\n"
        "from fairopt.cli.main import main\n"
        "main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, "verify", GRAPH, PROOFS[1]], capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, done.stdout[:14]) == (0, "Proved optimal"), done.stderr


@pytest.mark.parametrize("kind", ["rows", "prices", "splits"])
def test_stored_certificates_of_version_2_prove_the_optimum(instance, kind):
    verdict = fairopt.verify(instance, oracle.SAMPLES / f"certificate-v2-{kind}.json")
    assert verdict.cost == verdict.lower_bound == fairopt.solve(instance, fairness="3/5", method="subsets").cost
