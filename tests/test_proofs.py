"""Coq's definitions against fairopt's figures, and Coq's factors against those that fairopt prints."""

import itertools
import re
import shutil
import subprocess

import numpy as np
import pytest

import fairopt
from fairopt.fairlets import metric, reduction
from fairopt.fairlets.decompositions import decompose
from fairopt.fairlets.plan import plan_for
from fairopt.fairlets.splitting import cycles_of
from fairopt.problem.measures import labels_of
from fairopt.problem.problem import Problem
from fairopt.runtime.watch import Watch
from tests import oracle

PROOFS = oracle.ROOT / "proofs"
OPENING = """From Coq Require Import Reals Lra.
From mathcomp Require Import all_ssreflect.
From Fairopt Require Import Statement Evaluation.
"""
STEPS = {"lp": 2.06, "pivot": 3, "exact": 1}
KAPPA = 1.20710679


@pytest.fixture(scope="module")
def accepts(tmp_path_factory):
    """A function that says whether Coq accepts some lines."""

    def compiles(name):
        return subprocess.run(["coqc", "-Q", ".", "Fairopt", name], cwd=folder, capture_output=True).returncode == 0

    def accepts(lines):
        (folder / "Claims.v").write_text(OPENING + "\n".join(lines) + "\n", encoding="utf-8")
        return compiles("Claims.v")

    if not shutil.which("coqc"):
        pytest.skip("needs Coq")
    folder = shutil.copytree(PROOFS, tmp_path_factory.mktemp("coq") / "proofs")
    assert compiles("Statement.v") and compiles("Evaluation.v")
    return accepts


def listed(values):
    return f"[:: {'; '.join(map(str, values))}]" if len(values) else "[::]"


def figures_of(instance, rule, name, seed):
    """Pairs of a term of Coq's, and the value that fairopt gives it."""
    n, plan = instance.n, plan_for(Problem.of(instance, rule), name)
    rng = np.random.default_rng(seed)
    found, clustering = decompose(instance, plan, rng, Watch()), rng.integers(3, size=n)
    fairlet, between = labels_of(found.parts, n), metric.Between.of(instance, found.parts)
    reduced = reduction.reduced_instance(between)
    names = f"(table {listed(fairlet)})"
    yield f"cost (table {listed(clustering)})", fairopt.score(instance, clustering, fairness="none").cost
    yield f"mcost {names}", metric.mcost(instance, found.parts)
    distances = metric.distances(*[metric.points(instance)] * 2)
    for u, v in itertools.combinations(range(0, n, 2), 2):
        yield f"distance (at_place {u}) (at_place {v})", distances[u, v]
    for (i, j), weight in np.ndenumerate(reduced.weights):
        if i < j:
            majority, minority = (
                f"between {names} {sign} (at_place {i}) (at_place {j})"
                for sign in ("true", "false")[:: np.sign(weight)]
            )
            yield majority, abs(weight)
            yield f"nat_of_bool ({minority} <= {majority})", 1
    similar = listed([tuple(pair) for pair in np.argwhere(reduced.weights > 0).tolist()])
    signs, labels = f"(fun i j => (nat_of_ord i, nat_of_ord j) \\in {similar})", rng.integers(2, size=reduced.n)
    for on_weights, seen in (("true", reduced), ("false", reduction.signs_of(reduced))):
        yield f"reduced_cost {on_weights} {names} {signs} (table {listed(labels)})", oracle.cost_of(seen, labels)
    if plan.name == "two-factor":
        following = {u: v for cycle in cycles_of(found.edges, n) for u, v in zip(cycle, np.roll(cycle, -1))}
        yield f"cycles_weight (table {listed([following[u] for u in range(n)])})", found.objective
    elif plan.name == "hub":
        yield f"hub_weight {instance.kinds[found.edges[0, 0]]} {names}", found.objective
    elif plan.name == "repeated-matching":
        yield " + ".join(f"matching_weight {c} {c + 1} {names}" for c in range(plan.colors - 1)), found.objective


def goals(instance, figures):
    edges = listed([tuple(pair) for pair in np.argwhere(np.triu(instance.similar)).tolist()])
    graph = f"{instance.n - 1} {len(instance.groups) - 1} {edges} {listed(instance.kinds)}"
    for term, value in figures:
        on_the_graph = re.sub(r"\((table|at_place) ", rf"(\1 {graph} ", term)
        yield f"Goal {on_the_graph} = {value}. Proof. evaluate. Qed."


@pytest.mark.long
def test_coq_computes_the_costs_distances_signs_and_weights_that_fairopt_does(accepts):
    cases = [
        ("1/2", 2, 6, None),
        ("1/2", 3, 7, None),
        ("equal", 3, 6, None),
        ("equal", 4, 8, "hub"),
        ("1/3", 4, 7, None),
    ]
    lines = []
    for seed, (rule, colors, n, name) in enumerate(cases * 2):
        instance = fairopt.generate("random", n=n, colors=colors, seed=seed)
        lines += goals(instance, figures := list(figures_of(instance, rule, name, seed)))
    assert len(lines) > 100 and accepts(lines)
    assert not accepts(goals(instance, [(term, value + 1) for term, value in figures[:1]]))


def printed_factors():
    """Coq's factor for each case, with every factor that fairopt gives for it."""
    cases = [("1/2", colors, "two-factor", "CheapestSplit") for colors in (2, 3, 5)] + [("1/2", 2, "matching", "Chain")]
    cases += [
        ("equal", c, *names) for c in (2, 3, 4, 5, 8, 16) for names in (("repeated-matching", "Chain"), ("hub", "Hub"))
    ]
    cases += [
        (f"1/{t}", c, "partition", f"(Partition {t})") for t, c in ((2, 2), (2, 4), (3, 3), (3, 4), (3, 6), (4, 7))
    ]
    for (rule, colors, name, decomposition), (step, rho) in itertools.product(cases, STEPS.items()):
        instance = fairopt.generate("random", n=colors * (2 if colors < 6 else 1), colors=colors)
        options = {"fairness": rule, "decomposition": name, "reduced": step}
        paper, first = (fairopt.solve(instance, method=method, **options) for method in ("fairlets", "cluster-first"))
        (row,) = fairopt.audit(instance, fairness=rule, pipelines=f"{name}+{step}", runs=1).rows
        assert paper.machine_checked and first.machine_checked
        factor = f"paper_factor {colors} {decomposition} {str(step == 'exact').lower()} {rho} {KAPPA}"
        yield (
            factor,
            min(
                paper.guarantee,
                paper.sharp_bound,
                *filter(None, (row[f"{kind}_bound"] for kind in ("stated", "derived", "sharp"))),
            ),
        )
        yield f"cluster_first_factor {colors} {decomposition} {rho}", first.guarantee


@pytest.mark.long
def test_no_printed_factor_is_below_the_one_that_coq_proves(accepts):
    def compared(factor, printed):
        return f"Goal ({factor} <= {printed})%R. Proof. compare_factor. Qed."

    factors = list(printed_factors())
    kappa = f"Goal (2 <= (2 * {KAPPA} - 1) ^ 2)%R. Proof. lra. Qed."
    assert accepts([kappa, *itertools.starmap(compared, factors)])
    assert not any(accepts([compared(factor, round(printed - 0.01, 2))]) for factor, printed in factors[6:8])


def test_the_statement_is_short_and_no_proof_is_left_open():
    assert len((PROOFS / "Statement.v").read_text(encoding="utf-8").splitlines()) < 300
    project = (PROOFS / "_CoqProject").read_text(encoding="utf-8").split()
    for path in PROOFS.glob("*.v"):
        assert path.name in project
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", path.read_text(encoding="utf-8"))
