"""What any rules come to. The search, the models, the engine and the checker know nothing else of them.

There are four primitives: the counts that a cluster may have, the number of clusters, decided pairs, and a least number
of partners from a given set.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Ints
from fairopt.problem.errors import InputError, OptionError
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_GROUPS
from fairopt.problem.measures import cluster_counts, company
from fairopt.problem.messages import setting

_MOST_APART = 2_000_000  # pairs


@dataclass(frozen=True, eq=False)
class Primitives:
    """A range that ends before it starts is empty."""

    membership: Bools  # vertices by groups: the instance's, then the sets that rules count; or else everyone
    lower: tuple[Fraction, ...]  # each group's least share of a cluster
    upper: tuple[Fraction, ...]
    counts: Ints  # each group's least and greatest count in a cluster, as two rows
    not_one: Bools  # by group: whether a count of exactly 1 is ruled out
    size: tuple[int, int]
    number: tuple[int, int]  # of clusters, as given and as the sizes imply
    leaders: Ints  # for each vertex, the first one that it must be together with
    apart: Ints  # each pair that must be apart, once, as a row
    partners: Bools  # for each kind of company, a matrix with each vertex's partners as its row
    needs: Ints  # for each kind of company, how many partners each vertex must be with
    kinds: Ints = field(compare=False)  # a number for each vertex, shared by those in exactly the same groups
    apart_sets: Sequence[Sequence[int]] = field(compare=False)  # that gave `apart`
    beyond_shares: bool = field(compare=False)

    def __eq__(self, other: object) -> bool:
        """By every field, so that no rule can be forgotten."""
        names = [own.name for own in fields(self) if own.compare]
        return all(np.array_equal(getattr(self, name), getattr(other, name, ())) for name in names)

    @property
    def n(self) -> int:
        return len(self.leaders)

    @cached_property
    def totals(self) -> tuple[int, ...]:
        return tuple(self.membership.sum(axis=0).tolist())

    @cached_property
    def overlapping(self) -> bool:
        return bool((self.membership.sum(axis=1) > 1).any())

    @property
    def limits_number(self) -> bool:
        """Whether the number of clusters is narrower than the sizes make it."""
        return self.number != (-(-self.n // self.size[1]), self.n // self.size[0])

    @cached_property
    def vacuous(self) -> bool:
        """Whether every clustering is allowed."""
        return not self.beyond_shares and all(
            high == 1 and (low == 0 or total == self.n) for low, high, total in zip(self.lower, self.upper, self.totals)
        )

    @cached_property
    def pinned(self) -> tuple[bool, ...]:
        """The groups that must have their overall share in every cluster.

        Cluster shares average to the overall share, so where that lies on a limit, no cluster can leave the limit.
        """
        return tuple(
            Fraction(total, self.n) in (low, high) for low, high, total in zip(self.lower, self.upper, self.totals)
        )

    def has_fair_shares(self, size: int, counts: Ints | tuple[int, ...]) -> bool:
        """Whether a cluster of this size, with these group counts, is fair."""
        return all(
            low.numerator * size <= int(count) * low.denominator
            and int(count) * high.denominator <= high.numerator * size
            for low, high, count in zip(self.lower, self.upper, counts)
        )

    @cached_property
    def count_limits(self) -> tuple[Ints, Ints]:
        """The least and greatest count of each group in a cluster of each size, as two (n + 1)-by-groups tables."""
        sizes = np.arange(self.n + 1, dtype=object)  # Python integers: a share may have a long denominator
        floors = {share: sizes * share.numerator // share.denominator for share in {*self.upper}}
        ceilings = {share: -(-sizes * share.numerator // share.denominator) for share in {*self.lower}}
        least = np.zeros((self.n + 1, len(self.totals)), dtype=np.int32)
        most = np.zeros_like(least)
        for g, (low, high) in enumerate(zip(self.lower, self.upper)):
            least[:, g], most[:, g] = ceilings[low], floors[high]
        return least, most

    @cached_property
    def reachable_shares(self) -> list[tuple[Fraction, Fraction]]:
        """Each group's range, narrowed to shares that a cluster can have. That keeps a model's coefficients below n."""
        least, most = (table[1:].T.tolist() for table in self.count_limits)
        return [
            (min(map(Fraction, low, range(1, self.n + 1))), max(map(Fraction, high, range(1, self.n + 1))))
            for low, high in zip(least, most)
        ]

    def are_obeyed(self, labels: Ints) -> bool:
        """By a clustering, in which a label may be unused."""
        sizes, counts = cluster_counts(self.membership, labels)
        least, most = self.count_limits
        if not ((least[sizes] <= counts) & (counts <= most[sizes])).all():
            return False
        if not self.beyond_shares:
            return True
        sizes, counts = sizes[sizes > 0], counts[sizes > 0]
        return bool(
            self.number[0] <= len(sizes) <= self.number[1]
            and ((self.size[0] <= sizes) & (sizes <= self.size[1])).all()
            and ((self.counts[0] <= counts) & (counts <= self.counts[1])).all()
            and not (self.not_one & (counts == 1)).any()
            and (labels[self.leaders] == labels).all()
            and (labels[self.apart[:, 0]] != labels[self.apart[:, 1]]).all()
            and all((company(partners, labels) >= needs).all() for partners, needs in zip(self.partners, self.needs))
        )


class Frame(NamedTuple):
    """What the rules on sizes and numbers come to. Other rules' limits may depend on it."""

    number: tuple[int, int]
    least_size: int  # as given, or else the mean size of the most clusters


SetLimits = Callable[[Frame], Iterable[tuple[Sequence[str], int, int]]]


class Demands:
    """What rules have asked for so far. Each call narrows what is allowed."""

    def __init__(self, instance: Instance) -> None:
        n, groups = instance.n, instance.groups
        self.instance = instance
        self._shares = dict.fromkeys(groups, (Fraction(0), Fraction(1)))
        self._counts = dict.fromkeys(groups, (0, n))
        self._not_one: set[str] = set()
        self._size = self._number = (1, n)
        self._leaders: Ints = np.arange(n)
        self._apart: list[list[int]] = []
        self._companies: list[tuple[Bools, int]] = []
        self._set_limits: list[SetLimits] = []

    def limit_shares(self, lower: Sequence[Fraction], upper: Sequence[Fraction]) -> None:
        for (group, (least, most)), low, high in zip(self._shares.items(), lower, upper):
            self._shares[group] = max(least, low), min(most, high)

    def limit_size(self, low: int, high: int | None) -> None:
        self._size = self._narrowed(self._size, low, high)

    def limit_number(self, low: int, high: int | None) -> None:
        self._number = self._narrowed(self._number, low, high)

    def limit_count(self, group: str, low: int, high: int | None) -> None:
        self._counts[group] = self._narrowed(self._counts[group], low, high)

    def limit_sets(self, limits: SetLimits) -> None:
        """Any sets of ids, each with its least and greatest count in a cluster."""
        self._set_limits.append(limits)

    @property
    def frame(self) -> Frame:
        n, (smallest, largest) = self.instance.n, self._size
        fewest, most = max(self._number[0], -(-n // largest)), min(self._number[1], n // smallest)
        return Frame((fewest, most), smallest if smallest > 1 else n // max(1, most))

    def _counted_sets(self) -> dict[tuple[str, ...], tuple[int, int]]:
        """Those whose limits bind, in an order that does not depend on that of the rules or the vertices."""
        found: dict[tuple[str, ...], tuple[int, int]] = {}
        for ids, low, high in (limit for limits in self._set_limits for limit in limits(self.frame)):
            if low > 0 or high < len(ids):
                key = tuple(sorted(ids))
                found[key] = self._narrowed(found.get(key, (0, self.instance.n)), low, high)
        return dict(sorted(found.items()))

    def rule_out_one(self, group: str) -> None:
        self._not_one.add(group)

    def join(self, ids: Sequence[str]) -> None:
        joined = self._leaders[self._positions(ids)]
        self._leaders[np.isin(self._leaders, joined)] = joined.min()

    def part(self, ids: Sequence[str]) -> None:
        self._apart.append(self._positions(ids))

    def require_partners(self, partners: Bools, wanted: int) -> None:
        """Each vertex is with so many of those that its row marks, or with all of them."""
        for place, (known, before) in enumerate(self._companies):
            if np.array_equal(known, partners):
                self._companies[place] = known, max(before, wanted)
                return
        if partners.any():
            self._companies.append((partners, wanted))

    def _positions(self, ids: Sequence[str]) -> list[int]:
        return [self.instance.positions[vertex] for vertex in ids]

    def _narrowed(self, known: tuple[int, int], low: int, high: int | None) -> tuple[int, int]:
        return max(known[0], min(low, self.instance.n + 1)), known[1] if high is None else min(known[1], high)

    def primitives(self, *, beyond_shares: bool) -> Primitives:
        instance, n = self.instance, self.instance.n
        if sum(len(members) ** 2 // 2 for members in self._apart) > _MOST_APART:
            raise OptionError(
                f"over {_MOST_APART:,} pairs are apart.",
                f"Make such a set a group, and give {setting(count='GROUP=..1')}.",
            )
        membership, shares, counts = instance.membership, [*self._shares.values()], [*self._counts.values()]
        not_one = [group in self._not_one for group in instance.groups]
        kinds, sets = instance.kinds, self._counted_sets()
        if len(sets) > MAX_GROUPS:
            raise InputError(
                f"the rules count over {MAX_GROUPS:,} sets of people.", "Spread columns with fewer values."
            )
        for g, ids in enumerate(instance.members.values() if sets else ()):
            counts[g] = self._narrowed(counts[g], *sets.pop(tuple(sorted(ids)), (0, None)))
        if sets:
            membership = np.column_stack((membership, *(np.isin(np.arange(n), self._positions(ids)) for ids in sets)))
            membership.flags.writeable = False
            shares, counts = shares + [(Fraction(0), Fraction(1))] * len(sets), [*counts, *sets.values()]
            not_one, kinds = (
                not_one + [False] * len(sets),
                np.unique(~membership, axis=0, return_inverse=True)[1].ravel(),
            )
        elif beyond_shares and not instance.groups:  # rows on sizes are rows on the counts of a group
            membership = np.ones((n, 1), dtype=np.bool_)
            membership.flags.writeable = False
            shares, counts, not_one = [(Fraction(0), Fraction(1))], [(0, n)], [False]
        pairs = {pair for members in self._apart for pair in combinations(sorted(members), 2)}
        partners = np.array([own for own, _ in self._companies], dtype=np.bool_).reshape(-1, n, n)
        wanted = np.array([own for _, own in self._companies], dtype=np.int64)
        return Primitives(
            membership=membership,
            lower=tuple(low for low, _ in shares),
            upper=tuple(high for _, high in shares),
            counts=np.array(counts, dtype=np.int64).reshape(-1, 2).T,
            not_one=np.array(not_one, dtype=np.bool_),
            size=self._size,
            number=self.frame.number,
            leaders=self._leaders,
            apart=np.array(sorted(pairs), dtype=np.int64).reshape(-1, 2),
            partners=partners,
            needs=np.minimum(wanted[:, None], np.count_nonzero(partners, axis=2)),
            kinds=kinds,
            apart_sets=self._apart,
            beyond_shares=beyond_shares,
        )
