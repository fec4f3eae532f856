"""A result as one printable page, for readers who have never heard of correlation clustering."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from fairopt.formats.results import result_document
from fairopt.problem.errors import some
from fairopt.problem.instance import Instance
from fairopt.problem.measures import company
from fairopt.problem.result import Result
from fairopt.rendering import style
from fairopt.rendering.pages import render
from fairopt.reports.group_table import group_order, has_choosers, in_order, measures_of

_NAMES_A_COLUMN = 36  # that fit a printed page
_GROUPS_ACROSS = 10  # up to which the table has a column for each


def groups_page(result: Result, folder: Path, names_only: bool) -> str:
    instance, labels, titles = result.instance, np.array(result.labels), result.titles
    cards: list[dict[str, Any]] = [
        {
            "title": titles[c],
            "names": in_order(result.clusters[c]),
            "columns": -(-len(result.clusters[c]) // _NAMES_A_COLUMN),
        }
        for c in group_order(result)
    ]
    if names_only:
        return render("names.html", cards=cards)
    by_choice = has_choosers(result) and ("min_chosen" in result.rules or "min_similar" not in result.rules)
    wanted = instance.choices if by_choice else instance.similar
    is_alone, has_any = company(wanted, labels) == 0, wanted.any(axis=1)
    shades, measures = style.colors_for(instance.groups), measures_of(result)
    marks = [
        (shade, " ".join(f"{x:.1f},{y:.1f}" for x, y in style.corners(g, 7, 7, 5))) for g, shade in enumerate(shades)
    ]

    def named(chosen: Any) -> list[tuple[str, str]]:
        ids = in_order(instance.ids[v] for v in np.flatnonzero(chosen))
        return [(vertex, titles[labels[instance.positions[vertex]]]) for vertex in ids]

    lacks_own_choice = instance.choices.any(axis=1) & (company(instance.choices, labels) == 0)
    return render(
        "groups.html",
        name=instance.name,
        overview=_overview(instance, Counter(map(len, result.clusters))),
        measures=measures,
        is_across=len(cards) <= _GROUPS_ACROSS,
        cards=cards,
        marks={vertex: np.flatnonzero(row).tolist() for vertex, row in zip(instance.ids, instance.membership)},
        legend=list(zip(instance.groups, marks)),
        starred={vertex for vertex, _ in named(is_alone & has_any)},
        rules=rule_states(result),
        by_choice=by_choice,
        has_pairs=bool(has_any.any()),
        parted=named(is_alone & has_any),
        unnamed=named(~has_any),
        unchosen=named(lacks_own_choice) if has_choosers(result) and not by_choice else [],
        moved=named(np.isin(instance.ids, result.moved or [])),
        proof=_proof(result, int(company(instance.similar, labels).sum()) // 2),
        document=_shown_document(result, folder),
    )


def _shown_document(result: Result, folder: Path) -> dict[str, Any]:
    """For `--config`, `score` and `--start`. A page is handed out, so this says no more of a person than it shows.

    A rule on a column keeps only the column's name. The sentences of the other rules name all of their people.
    """
    document = {key: own for key, own in result_document(result, folder).items() if key not in ("notes", "fairlets")}
    document["clusters"] = list(map(in_order, result.clusters))  # The roster's order may be by rank.
    if result.moved:
        document["moved"] = in_order(result.moved)
    if result.rules:
        document["rules"] = {name: own for name, own in result.problem.options().items() if name != "fairness"}
    return document


def rule_states(result: Result) -> dict[str, list[str]]:
    """Each rule as a sentence, with where it is broken."""
    states: dict[str, list[str]] = {rule.sentence(): [] for rule in result.problem.rules}
    titles = result.titles
    for rule, cluster, reason in result.problem.faults(np.array(result.labels)):
        states[rule.sentence()].append(reason if cluster is None else f"{titles[cluster]}: {reason}")
    return states


def _overview(instance: Instance, sizes: Counter[int]) -> str:
    mix = ", ".join(f"{number} of {size}" for size, number in sorted(sizes.items(), reverse=True))
    return f"{instance.n} members in {some(sizes.total(), 'group')}: {mix}."


def _proof(result: Result, kept: int) -> list[str]:
    instance = result.instance
    is_weighted = int(abs(instance.weights).max()) > 1
    meaning = "A disagreement is a similar pair that is split, or a dissimilar pair that shares a group."
    lines = [
        f"Of {some(instance.positive_pairs, 'similar pair')}, these groups keep {kept:,} together.",
        f"{meaning} Here they {'weigh' if is_weighted else 'number'} {result.cost:,}.",
    ]
    if own := result.standing:
        lines[1] = f"Their {own.title} is {own.figure(own.value)}."
    if result.method == "given":
        claim = "These groups were given, and not searched for."
    elif result.method == "closest-fair" and result.moved is not None:
        claim = (
            "These groups meet the rules with as little change as was found. They were not searched for the least cost."
        )
    elif own and own.bound is not None:
        claim = "This is the best possible." if result.status == "optimal" else "This is the best that was found."
        claim += f" It is proved that no grouping that meets the rules gets past {own.bound_figure}."
    elif result.status == "optimal":
        claim = "This is the best possible: no grouping that meets the rules has less disagreement. Others may tie."
    elif result.lower_bound:
        claim = (
            "This is the best that was found, and a better one may exist. It is proved that no grouping that meets "
            f"the rules gets below {result.lower_bound:,}."
        )
    else:
        claim = "This is the best that was found. Nothing is proved: a better grouping may exist."
    return [claim, *lines]
