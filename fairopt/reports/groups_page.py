"""A result as one printable page, for readers who have never heard of correlation clustering."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fairopt.formats.results import result_document
from fairopt.problem.errors import some
from fairopt.problem.measures import company
from fairopt.problem.result import Result
from fairopt.problem.terms import Terms
from fairopt.rendering import style
from fairopt.rendering.pages import render
from fairopt.reports.group_table import choices_met, group_order, has_choosers, in_order, measures_of, terms_of

_NAMES_A_COLUMN = 36  # that fit a printed page
LARGEST_TEAM = 12  # members; a larger group has a door, and so a sheet, of its own
_GROUPS_ACROSS = 10  # up to which the table has a column for each


def groups_page(
    result: Result, folder: Path, names_only: bool, terms: Terms | None = None, remarks: Sequence[str] = ()
) -> str:
    """`remarks` stand under the rules."""
    instance, labels, titles = result.instance, np.array(result.labels), result.titles
    terms = terms or terms_of(instance)
    cards: list[dict[str, Any]] = [
        {
            "title": titles[c],
            "ids": in_order(result.clusters[c], terms),
            "columns": -(-len(result.clusters[c]) // _NAMES_A_COLUMN),
        }
        for c in group_order(result, terms)
    ]
    if names_only:
        return render("names.html", cards=cards, terms=terms, are_large=instance.n > LARGEST_TEAM * len(cards))
    by_choice = has_choosers(result) and ("min_chosen" in result.rules or "min_similar" not in result.rules)
    wanted = instance.choices if by_choice else instance.similar
    is_alone, has_any = company(wanted, labels) == 0, wanted.any(axis=1)
    shades, measures = style.colors_for(instance.groups), measures_of(result, terms)
    marks = [
        (shade, " ".join(f"{x:.1f},{y:.1f}" for x, y in style.corners(g, 7, 7, 5))) for g, shade in enumerate(shades)
    ]

    def named(chosen: Any) -> list[tuple[str, str]]:
        ids = in_order((instance.ids[v] for v in np.flatnonzero(chosen)), terms)
        return [(vertex, titles[labels[instance.positions[vertex]]]) for vertex in ids]

    lacks_own_choice = instance.choices.any(axis=1) & (company(instance.choices, labels) == 0)
    return render(
        "groups.html",
        name=instance.name,
        terms=terms,
        overview=_overview(result, terms),
        measures=measures,
        is_across=len(cards) <= _GROUPS_ACROSS,
        cards=cards,
        marks={vertex: np.flatnonzero(row).tolist() for vertex, row in zip(instance.ids, instance.membership)},
        legend=list(zip(instance.groups, marks)),
        starred={vertex for vertex, _ in named(is_alone & has_any)},
        rules=rule_states(result, terms),
        remarks=remarks,
        by_choice=by_choice,
        has_pairs=bool(has_any.any()),
        parted=named(is_alone & has_any),
        unnamed=named(~has_any),
        unchosen=named(lacks_own_choice) if has_choosers(result) and not by_choice else [],
        moved=named(np.isin(instance.ids, result.moved or [])),
        proof=what_is_proved(result),
        document=_shown_document(result, folder, terms),
    )


def _shown_document(result: Result, folder: Path, terms: Terms) -> dict[str, Any]:
    """For `--config`, `score` and `--start`. A page is handed out, so this says no more of a person than it shows.

    A rule on a column keeps only the column's name. The sentences of the other rules name all of their people.
    """
    document = {key: own for key, own in result_document(result, folder).items() if key not in ("notes", "fairlets")}
    document["clusters"] = [in_order(ids, terms) for ids in result.clusters]  # The roster's order may be by rank.
    if result.moved:
        document["moved"] = in_order(result.moved, terms)
    if result.rules:
        document["rules"] = {name: own for name, own in result.problem.options().items() if name != "fairness"}
    return document


def rule_states(result: Result, terms: Terms) -> dict[str, list[str]]:
    """Each rule as a sentence, with where it is broken."""
    states: dict[str, list[str]] = {rule.sentence(terms): [] for rule in result.problem.rules}
    titles = result.titles
    for rule, cluster, reason in result.problem.faults(np.array(result.labels), terms):
        if cluster is not None:
            reason = titles[cluster] + (reason[2:] if reason.startswith("it ") else f": {reason}")
        states[rule.sentence(terms)].append(f"{reason}.")
    return states


def _overview(result: Result, terms: Terms) -> str:
    *others, largest = sorted({len(ids) for ids in result.clusters})
    groups = f"{len(result.clusters)} {terms.groups if result.clusters[1:] else terms.group}"
    sizes = f"{others[0]} to {largest}" if others else str(largest)
    overview = f"{some(result.instance.n, terms.member)} in {groups} of {sizes}."
    return f"{overview} {choices_met(result)}" if has_choosers(result) else overview


def what_is_proved(result: Result) -> list[str]:
    """Where each choice weighs 1 and nothing else counts, the cost is the number of choices that are not met."""
    instance, own, bound = result.instance, result.standing, result.lower_bound
    others = "no grouping that meets the rules"
    if has_choosers(result) and np.array_equal(instance.weights, instance.choices.astype(int) + instance.choices.T):
        made = int(instance.choices.sum())
        lines, limit = [], f"meets more than {made - (bound or 0):,} of the {made:,} choices"
    else:
        kept = int(company(instance.similar, np.array(result.labels)).sum()) // 2
        verb = "weigh" if int(abs(instance.weights).max()) > 1 else "number"
        meaning = "A disagreement is a similar pair that is split, or a dissimilar pair that shares a group."
        lines = [
            f"Of {some(instance.positive_pairs, 'similar pair')}, these groups keep {kept:,} together.",
            f"Their {own.title} is {own.figure(own.value)}." if own else f"{meaning} Here they {verb} {result.cost:,}.",
        ]
        limit = f"gets past {own.bound_figure}" if own and own.bound is not None else f"gets below {bound or 0:,}"
    if result.method == "given":
        claim = "This grouping was given or changed by hand. Nothing is proved: a better grouping may exist."
    elif result.method == "fewest-moves" or (result.method == "closest-fair" and result.moved is not None):
        claim = "This grouping meets the rules with as little change as was found. A better one may need more change."
    elif result.status == "optimal":
        claim = f"This is the best possible: {others} {limit}. Others may tie."
    elif bound or (own and own.bound is not None):
        claim = f"This is the best that was found, and a better one may exist. It is proved that {others} {limit}."
    else:
        claim = "This is the best that was found. Nothing is proved: a better grouping may exist."
    return [claim, *lines]
