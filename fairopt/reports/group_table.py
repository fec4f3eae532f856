"""The groups side by side: what a page and a workbook lead with."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fairopt.problem.measures import company
from fairopt.problem.result import Result

_MOST_VALUES = 12  # of one column


class Measure(NamedTuple):
    heading: str  # that several share
    name: str
    values: list[int | float | str]  # one a group


def in_order(names: Iterable[str]) -> list[str]:
    """By the alphabet, whatever the case and the accents, and numbers by size."""
    return sorted(
        names,
        key=lambda name: (
            not name.isdecimal(),
            len(name) * name.isdecimal(),
            unicodedata.normalize("NFKD", name.casefold()),
        ),
    )


def group_order(result: Result) -> list[int]:
    titles = result.titles
    return sorted(
        range(len(titles)), key=lambda label: (len(titles[label]) * titles[label].startswith("Group "), titles[label])
    )


def has_choosers(result: Result) -> bool:
    """The order of the two ids in a bare list of pairs may mean nothing."""
    return "min_chosen" in result.rules or "similar" in result.instance.roles.values()


def measures_of(result: Result) -> list[Measure]:
    """Sizes, the counts of each color and of each spread column, mean scores, and choices met."""
    instance, labels, order = result.instance, np.array(result.labels), group_order(result)
    members = [set(result.clusters[label]) for label in order]
    spread = [own for rule in result.problem.others if (own := rule.to_compare())]
    found = [Measure("", "Size", [len(own) for own in members])]

    def add_counts(heading: str, values: Iterable[tuple[str, tuple[str, ...]]]) -> None:
        for value, ids in sorted(sorted(values, key=lambda entry: -len(entry[1]))[:_MOST_VALUES]):
            counts = Counter(labels[instance.positions[vertex]] for vertex in ids)
            found.append(Measure(heading, value or "blank", [counts[label] for label in order]))

    shown = {frozenset(ids) for rule in spread for _, ids in rule.values}
    add_counts("", ((group, ids) for group, ids in instance.members.items() if frozenset(ids) not in shown))
    for rule in spread:
        if scores := rule.scores:
            own_scores = [[scores[vertex] for vertex in own if vertex in scores] for own in members]
            found.append(Measure(rule.column, "mean", [round(fmean(own), 1) if own else "" for own in own_scores]))
        add_counts(rule.column, ((value, ids) for value, ids in rule.values if ids[0] not in scores))
    wanted, heading = (
        (instance.choices, "Own choices") if has_choosers(result) else (instance.similar, "Similar partners")
    )
    if (made := wanted.sum(axis=1)).any():
        met = company(wanted, labels)
        for name, part, whole in (("with one or more", met > 0, made > 0), ("met", met, made)):
            found.append(
                Measure(heading, name, [f"{part[labels == c].sum()} of {whole[labels == c].sum()}" for c in order])
            )
    return found
