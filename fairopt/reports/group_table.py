"""The groups side by side: what a page and a workbook lead with."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fairopt.formats.text.vocabulary import name_parts, tokens
from fairopt.problem.instance import Instance
from fairopt.problem.measures import company
from fairopt.problem.result import Result
from fairopt.problem.terms import Terms

_MOST_VALUES = 12  # of one column


class Measure(NamedTuple):
    heading: str  # that several share
    name: str
    values: list[int | float | str]  # one a group


def in_order(ids: Iterable[str], terms: Terms) -> list[str]:
    """By the alphabet of their names, whatever the case and the accents, and numbers by size."""

    def key(vertex: str) -> tuple[bool, int, str]:
        name = terms.name(vertex)
        return not name.isdecimal(), len(name) * name.isdecimal(), unicodedata.normalize("NFKD", name.casefold())

    return sorted(ids, key=key)


def terms_of(instance: Instance) -> Terms:
    """Where a roster's people go by numbers, a page shows the names that it has for them."""
    titles = list(instance.columns)
    parts = [titles[c] for c in name_parts(titles)] or [title for title in titles if "name" in tokens(title)][:1]
    is_roster = instance.origin.startswith("people")
    if not (is_roster and parts and all(re.search(r"[\d@]", vertex) for vertex in instance.ids)):
        return Terms()
    return Terms(names=told_apart(instance.ids, list(map(" ".join, zip(*map(instance.columns.__getitem__, parts))))))


def told_apart(ids: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """Each id's name. Two of one name have their ids too."""
    uses = Counter(names)
    return {v: name if uses[name] == 1 and name.strip() else f"{name} ({v})".strip() for v, name in zip(ids, names)}


def group_order(result: Result, terms: Terms) -> list[int]:
    titles = result.titles
    if terms.order:
        return [titles.index(title) for title in terms.order if title in titles]
    return sorted(
        range(len(titles)), key=lambda label: (len(titles[label]) * titles[label].startswith("Group "), titles[label])
    )


def has_choosers(result: Result) -> bool:
    """The order of the two ids in a bare list of pairs may mean nothing."""
    return "min_chosen" in result.rules or "similar" in result.instance.roles.values()


def choices_met(result: Result) -> str:
    choices = result.instance.choices
    met, made = company(choices, np.array(result.labels)), choices.sum(axis=1)
    return (
        f"{met.sum():,} of {made.sum():,} choices are met. "
        f"{(met > 0).sum():,} of the {(made > 0).sum():,} who chose are with someone they chose."
    )


def measures_of(result: Result, terms: Terms) -> list[Measure]:
    """Sizes, the counts of each color and of each spread column, mean scores, and choices met."""
    instance, labels, order = result.instance, np.array(result.labels), group_order(result, terms)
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
    names = ("with one or more", "met")
    if terms.member == "pupil":
        heading, names = "Friends", ("pupils who have one", "choices met")
    if (made := wanted.sum(axis=1)).any():
        met = company(wanted, labels)
        for name, part, whole in zip(names, (met > 0, met), (made > 0, made)):
            found.append(
                Measure(heading, name, [f"{part[labels == c].sum()} of {whole[labels == c].sum()}" for c in order])
            )
    return found
