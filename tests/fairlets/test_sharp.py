"""The sharper analysis of docs/bounds.md, the hub, and the family on which the chain is linear."""

from itertools import combinations, permutations, product

import numpy as np
import pytest

import fairopt
from fairopt import Instance
from fairopt.fairlets import metric, sharp
from fairopt.fairlets.splitting import cheapest_starts, split_cycle
from fairopt.models.backends import solve_here
from tests import oracle


def blocks(rows, columns):
    """The minority of every block of that shape, and the minorities of its rows and columns."""
    cells = (np.arange(2 ** (rows * columns))[:, None] >> np.arange(rows * columns) & 1).reshape(-1, rows, columns)
    across, down, total = cells.sum(axis=2), cells.sum(axis=1), cells.sum(axis=(1, 2))
    lines = np.minimum(across, columns - across).sum(axis=1) + np.minimum(down, rows - down).sum(axis=1)
    return np.minimum(total, rows * columns - total), lines


def test_step_b_on_every_block_and_every_inside_of_small_fairlets():
    small = [blocks(*shape) for shape in ((2, 2), (2, 3), (3, 3))]
    assert sum(len(lines) for _, lines in small) == 592
    assert all((minority <= lines).all() for minority, lines in small)
    for size in (2, 3):
        for signs in product((1, -1), repeat=size * (size - 1) // 2):
            weights = np.zeros((size, size))
            weights[np.triu_indices(size, 1)] = signs
            assert signs.count(-1) <= metric.mcost(Instance(weights + weights.T), [np.arange(size)])
    minority, lines = blocks(4, 4)
    assert (minority <= sharp.KAPPA * lines).all()
    assert (minority > lines).any()


def test_step_d_the_cheapest_split_of_an_odd_cycle_takes_two_thirds():
    for seed in range(300):
        rng, n = np.random.default_rng(seed), 5 + 2 * (seed % 4)
        colors = np.append(0, rng.integers(1, 3, n - 1)).cumsum() % 3
        instance, cycle = fairopt.generate("random", n=n, theta=0.3, seed=seed), np.arange(n)
        if colors[0] != colors[-1]:
            phi = metric.points(instance)
            parts = split_cycle(cycle, cheapest_starts(cycle, colors, phi)[0])
            assert 3 * metric.mcost(instance, parts) <= 2 * metric.distances(phi, phi)[cycle, np.roll(cycle, 1)].sum()


def bound_of(colors, **options):
    instance = fairopt.generate("planted", n=2 * colors, colors=colors)
    return fairopt.solve(instance, method="fairlets", **options).to_dict()["sharp_bound"]


def test_the_published_factors_and_their_premises():
    assert [bound_of(3), bound_of(2), bound_of(2, reduced="exact")] == [19.67, 8.18, 5]
    for colors in (4, 9, 40):
        assert 8.38 * colors - 6.33 < bound_of(colors, fairness="equal") <= 8.39 * colors - 6.32
        assert bound_of(colors, fairness="equal", decomposition="hub") < 19.84
    assert max(sharp.bound(2, sharp.step_factor("lp", t, 2 * t - 1), t, 2 * t - 1) for t in (3, 50, 10**6)) == 34.55
    for premise_missing in (
        {"reduced": "local"},
        {"decomposition": "matching"},
        {"decomposition": "hub"},
        {"fairness": "0.6"},
    ):
        assert bound_of(3, **premise_missing) is None


@pytest.mark.parametrize(
    ("name", "lowered", "failing"),
    [
        ("KAPPA", 0.1, {"sharp_between"}),
        ("SMALL", 99, {"sharp_small"}),
        ("step_factor", lambda *_: 0, {"sharp_reduction"}),
        ("inside_factor", lambda *_: 0, {"sharp_inside"}),
        ("median_factor", lambda *_: 0.5, {"sharp_median"}),
        ("bound", lambda *_: 1.5, {"sharp_bound"}),
    ],
)
def test_each_check_fails_when_its_constant_is_lowered(monkeypatch, name, lowered, failing):
    strangers = Instance(-np.ones((12, 12)), colors="abcdef" * 2)
    graphs = [fairopt.generate("crossing", n=24, colors=4), fairopt.generate("bridge", n=20), strangers]
    graphs += [fairopt.generate("random", n=12, colors=4, seed=seed) for seed in range(4)]

    def violated():
        rows = fairopt.audit(graphs, fairness="equal", pipelines="lp").rows
        return {key for row in rows for key, check in row["checks"].items() if check["slack"] < -1e-9}

    assert not violated()
    monkeypatch.setattr(sharp, name, lowered)
    assert failing <= violated()


def test_step_a_fails_where_the_signs_are_scrambled(monkeypatch):
    monkeypatch.setattr("fairopt.auditing.analysis.Analysis.optimum_of_signs", 99)
    assert fairopt.audit(fairopt.generate("bridge", n=12), pipelines="lp").rows[0]["checks"]["sharp_signs"]["slack"] < 0


@pytest.mark.parametrize("backend", [None, *oracle.BACKENDS])
def test_the_hub_has_the_weight_that_enumeration_finds(backend, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fairopt.fairlets.formulations.solve_program", lambda model, *_: solve_here(model, backend))
    for seed in range(3 if backend else 20):
        instance = fairopt.generate("random", n=12, colors=4, seed=seed)
        rows = instance.similar | np.eye(12, dtype=bool)
        distance, classes = (rows[:, None] != rows).sum(axis=2), np.arange(12).reshape(3, 4).T
        least = np.zeros((4, 4), dtype=int)
        for g, h in combinations(range(4), 2):
            least[g, h] = least[h, g] = min(distance[classes[g], order].sum() for order in permutations(classes[h]))
        found = fairopt.solve(
            instance, fairness="equal", method="fairlets", decomposition="hub", backend=backend
        ).fairlets
        assert found.mcost <= found.objective == least.sum(axis=1).min()
        assert all(sorted(int(v) % 4 for v in part) == [0, 1, 2, 3] for part in found.parts)


def test_the_hub_is_in_the_export_the_comparison_and_the_lesson(tmp_path):
    instance = fairopt.generate("crossing", n=24, colors=4)
    fairopt.export_model(instance, tmp_path / "hub.lp", model="hub", fairness="equal")
    assert "one_hub: + 1 y_0 + 1 y_1" in (tmp_path / "hub.lp").read_text(encoding="utf-8")
    costs = {row["method"]: row["cost"] for row in fairopt.compare(instance, runs=1, time_limit=0)}
    assert costs["Hub + Local"] == 22 < costs["Rep. Match + Local"]
    assert "A hub in place of the chain" in fairopt.explain(instance, fairness="equal")
    assert "y[h] = 1" in fairopt.explain(instance, fairness="equal", decomposition="hub")


@pytest.mark.parametrize(("colors", "b"), [(4, 3), (4, 8), (6, 5), (12, 4), (16, 8)])
def test_a_crossing_has_the_ratio_of_its_formula(colors, b):
    instance, rest, far = fairopt.generate("crossing", n=2 * b * colors, colors=colors), b * colors - 1, colors // 2 - 1
    best, options = fairopt.solve(instance, fairness="equal"), {"fairness": "equal", "method": "fairlets"}
    assert (best.status, best.cost) == ("optimal", 2 * rest)
    assert fairopt.solve(instance, reduced="exact", reduced_weights="net", **options).cost == (
        4 * far * (rest - far) + 2 * rest - 4
    )
    assert fairopt.solve(instance, decomposition="hub", **options).cost == best.cost
