"""What the paper's algorithm may choose once it has its fairlets, and what each choice costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from fairopt.auditing.hunt.lp_optima import optimal_points
from fairopt.fairlets import lp_rounding, metric, reduction
from fairopt.heuristics import baselines
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.runtime.watch import Watch

_NORMAL_QUANTILE = 3.29  # for an interval of 99.9%
_MOST_TIES = 3  # among the majorities, up to which all their signs are tried
_LOCAL_RUNS = 6


class Draws(NamedTuple):
    """How many clusterings a mean takes, by what one costs."""

    by_kernel: int
    by_python: int
    by_grid: int
    exact_fairlets: int  # up to which the expectation is computed instead; that takes a second on 14


ROUGH, CHOOSING, FINE = Draws(400, 24, 1, 8), Draws(20_000, 24, 1, 8), Draws(200_000, 4_000, 40, 14)


class Cost(NamedTuple):
    """An expected cost."""

    mean: float
    margin: float | None = None  # of a sample's mean; None where it is exact

    @classmethod
    def of(cls, sample: Sequence[float]) -> Cost:
        spread = float(np.std(sample, ddof=1)) if len(sample) > 1 else 0.0
        return cls(float(np.mean(sample)), _NORMAL_QUANTILE * spread / len(sample) ** 0.5)


class Fairlets(NamedTuple):
    """A chain of matchings lists each fairlet along its path. A 2-factor has `cycles`, unless they are the fairlets."""

    parts: Sequence[Ints]
    cycles: Sequence[Ints] = ()


class Choices(NamedTuple):
    """The signs of the reduced instance; for `lp` its distances; and for `exact` or `local`, perhaps its clustering."""

    signs: Ints
    distance: Floats | None = None
    labels: Ints | None = None


class Reduction:
    """The reduced instance of some fairlets, under one color-blind step."""

    def __init__(self, instance: Instance, fairlets: Fairlets, step: str) -> None:
        between = metric.Between.of(instance, fairlets.parts)
        self.fairlets, self.step, self.n = fairlets, step, len(fairlets.parts)
        self.net = (between.positive - between.negative).astype(np.int64)
        self.all_apart = instance.positive_weight - int(self.net.trace()) // 2  # with every fairlet a cluster
        self.majority = np.maximum(*between).astype(np.int64)
        np.fill_diagonal(self.net, 0)
        np.fill_diagonal(self.majority, 0)

    def tied_choices(self, *, lp_ties: bool, is_small: bool) -> Iterator[Choices]:
        """On a small instance, `exact` takes its worst optimum, and `local` the worst of a few runs."""
        for signs in self._tied_signs():
            if self.step == "lp":
                yield from (Choices(signs, point) for point in optimal_points(signs > 0, self.net, lp_ties))
            elif self.step == "exact" and not is_small:
                yield Choices(signs, labels=self.draw(Choices(signs), np.random.default_rng(0)))
            elif self.step != "pivot" and is_small:
                yield Choices(signs, labels=self._worst_labels(signs * self.majority))
            else:
                yield Choices(signs)

    def _tied_signs(self) -> Iterator[Ints]:
        first, second = np.nonzero(np.triu(self.net == 0, 1))
        for tied in product((1, -1), repeat=len(first)) if len(first) <= _MOST_TIES else (1, -1):
            signs = np.sign(self.net)
            signs[first, second] = signs[second, first] = tied
            yield signs

    def _worst_labels(self, weights: Ints) -> Ints:
        if self.step == "local":
            smaller, rng = Instance(weights), np.random.default_rng(0)
            labelings = np.array([baselines.local(smaller, rng) for _ in range(_LOCAL_RUNS)])
        else:
            labelings = all_labelings(self.n)
        together = (labelings[:, :, None] == labelings[:, None, :]).reshape(len(labelings), -1)
        kept = together @ weights.ravel() * (self.step == "exact")  # every run of `local` counts
        worst: Ints = labelings[np.lexsort((together @ self.net.ravel(), -kept))[0]]
        return worst

    def cost(self, choices: Choices, draws: Draws, rng: np.random.Generator) -> Cost:
        """Exact where that is in reach."""
        if choices.labels is not None or self.step == "exact":
            return Cost(self._expanded_cost(self.draw(choices, rng)))
        if self.step == "local":
            return Cost.of([self._expanded_cost(self.draw(choices, rng)) for _ in range(draws.by_python)])
        if self.n <= draws.exact_fairlets:
            return Cost(self.all_apart - lp_rounding.expected_inside(self._chance(choices), self.net))
        inside = lp_rounding.sampled_inside(self._chance(choices), self.net, draws.by_kernel, rng)
        return Cost.of((self.all_apart - inside).tolist())

    def draw(self, choices: Choices, rng: np.random.Generator) -> Ints:
        """One run's clustering of the fairlets."""
        if choices.labels is not None:
            return choices.labels
        if self.step in ("lp", "pivot"):
            return lp_rounding.round_by_pivots(self._chance(choices), rng)
        reduced = Instance(choices.signs * self.majority)
        return reduction.color_blind_solver(self.step, reduced, reduced, Watch()).draw(rng)

    def _chance(self, choices: Choices) -> Floats:
        if choices.distance is None:
            return (choices.signs > 0) * 1.0
        return lp_rounding.joining_chance(choices.signs, choices.distance)

    def _expanded_cost(self, labels: Ints) -> int:
        return self.all_apart - int(self.net[labels[:, None] == labels].sum()) // 2


@cache
def all_labelings(n: int) -> Ints:
    labelings = [[0]]
    for _ in range(n - 1):
        labelings = [[*labels, label] for labels in labelings for label in range(max(labels) + 2)]
    return np.array(labelings)
