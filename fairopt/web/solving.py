"""Make or mend a project's groups. Where its rules conflict, offer the change that was found to work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import fairopt
from fairopt.feasibility.conflict import loosened
from fairopt.problem.errors import InfeasibleError
from fairopt.problem.measures import cost
from fairopt.problem.naming import group_title
from fairopt.problem.problem import Problem
from fairopt.problem.result import Interrupted, Result
from fairopt.problem.rules.links import Link
from fairopt.problem.rules.rule import Rule
from fairopt.problem.terms import Terms
from fairopt.reports.group_table import in_order
from fairopt.runtime.watch import Progress
from fairopt.web.jobs import Event
from fairopt.web.project import Project
from fairopt.web.wording import error_event


def solved(project: Project, is_mending: bool, seconds: float, progress: Callable[[Progress], None]) -> Event:
    """The solver gets letters for the groups, since a name such as 3 or None would mean something else to it."""
    letters = {name: group_title(place) for place, name in enumerate(project.names())}
    problem = project.problem({vertex: letters[name] for vertex, name in project.pins.items()})
    run: dict[str, Any] = {"time_limit": seconds, "method": "fewest-moves" if is_mending else "exact"}
    if project.is_made:
        run["start"] = {vertex: letters[name] for vertex, name in project.groups.items()}
    try:
        result = fairopt.solve(
            project.instance, fairness=problem.fairness.spec, progress=progress, **run, **problem.keywords()
        )
    except Interrupted as interruption:
        result = interruption.result
    except InfeasibleError as error:
        return _conflict(project, problem, error) if error._conflict or project.class_list else _offer(project, error)
    return _outcome(project, result, letters)


def _outcome(project: Project, result: Result, letters: dict[str, str]) -> Event:
    known = {letter: name for name, letter in letters.items() if letter in result.titles}
    spare = (name for name in project.names(len(letters) + len(result.titles)) if name not in known.values())
    in_turn = sorted(result.titles, key=lambda letter: (len(letter), letter))
    names = {letter: known.get(letter) or next(spare) for letter in in_turn}
    titles = [names[letter] for letter in result.titles]
    groups = {key: titles[label] for key, label in zip(project.keys.values(), result.labels)}
    made = project.changed(groups=groups, names=list(names.values()), made_for=project.signature)
    project.session.keep(made.outcome, replace(result, moved=None, moved_bound=None, start_cost=None))
    return {"project": made.document, "moves": _moves(project, made), "moved_bound": result.moved_bound}


def urgency(rule: Rule) -> int:
    """From 0, for a link, to 3. A broken promise to one child matters more than an uneven count."""
    return 0 if isinstance(rule, Link) else {"min_chosen": 1, "min_similar": 1, "spread": 3}.get(rule.keyword, 2)


def with_newcomers_placed(project: Project) -> Event:
    """No one else moves. Each newcomer in turn joins the group that breaks the least, and then has the most friends."""
    problem, names = project.unpinned, list(dict.fromkeys(project.groups.values()))
    labels = np.array([names.index(project.groups.get(vertex, names[0])) for vertex in project.keys])
    newcomers = [v for v, vertex in enumerate(project.keys) if vertex not in project.groups]
    is_promised = "min_chosen" in problem.keywords()

    def harm(v: int, label: int) -> tuple[int, ...]:
        labels[v] = label
        rules = [rule for rule, _, _ in problem.faults(labels)]
        links, promises, *counts = np.bincount([*map(urgency, rules)], minlength=4).tolist()
        is_alone = is_promised and not project.instance.choices[v, labels == label].any()
        return links, is_alone, promises, *counts, cost(project.instance, labels)

    for v in newcomers:
        labels[v] = np.bincount(labels).argmin()
    for v in newcomers:
        labels[v] = min(range(len(names)), key=partial(harm, v))
    groups = {key: names[label] for key, label in zip(project.keys.values(), labels)}
    placed = project.changed(groups=groups, made_for=project.signature)
    return {"project": placed.document, "moves": _moves(project, placed)}


def _moves(before: Project, after: Project) -> list[tuple[str, str | None, str]]:
    """Each has a name, the old group if there is one, and the new group."""
    moved = [vertex for vertex, group in after.groups.items() if group != before.groups.get(vertex)]
    return [(before.terms.name(v), before.groups.get(v), after.groups[v]) for v in in_order(moved, before.terms)]


def _offer(project: Project, error: InfeasibleError) -> Event:
    """For a rule on shares that no clustering meets, whose error names one that works."""
    offered = project.changed(rules=project.document["rules"] | error.setting).document if error.setting else None
    return error_event(error) | {"offer": offered}


def _conflict(project: Project, problem: Problem, error: InfeasibleError) -> Event:
    """The offer differs from the project by exactly the changes that are listed."""
    conflict = [_described(rule, project) for rule in error._conflict or problem.rules]
    found = loosened(problem, error._conflict) if error._working is None else error._working
    if found is None:
        return {"conflict": conflict, "changes": [], "offer": None}
    working = problem.under(found)
    options, rules, waived = working.options(), dict(project.document["rules"]), list(project.document["waived"])
    pins, changes = list(project.document["pins"]), []
    for rule in (rule for rule in problem.rules if rule not in working.rules):
        if isinstance(rule, Link):
            waived.append(project.waiver(rule))
            changes.append(waiver_text(rule, project.terms))
        elif rule.keyword == "fixed":
            kept = [vertex for ids in working.keywords().get("fixed", {}).get("values", {}).values() for vertex in ids]
            pins = [project.keys[vertex] for vertex in kept]
            changes += [f"{project.terms.name(v)} is no longer pinned." for v in project.pins if v not in kept]
        else:
            # A class list with no size gets even sizes, so to leave that rule out takes a range.
            rules[rule.keyword] = options.get(rule.keyword, "1.." if rule.keyword == "size" else None)
            new = [own for own in working.rules if own.keyword == rule.keyword and own not in problem.rules]
            before = rule.sentence(project.terms)
            changes.append(f"{new[0].sentence(project.terms)} It was: {before}" if new else f"Leave out: {before}")
    rules = {name: value for name, value in rules.items() if value is not None}
    offer = project.changed(rules=rules, waived=waived, pins=pins).document
    return {"conflict": conflict, "changes": changes, "offer": offer}


def _described(rule: Rule, project: Project) -> str:
    if isinstance(rule, Link):
        return f"{project.terms.people(rule.ids)} are {project.waiver(rule)[0]}."
    if rule.keyword == "fixed":
        (rule,) = (own for own in project.problem(project.pins).others if own.keyword == "fixed")
    return rule.sentence(project.terms)


def waiver_text(rule: Link, terms: Terms) -> str:
    verb = "may" if rule.keyword.startswith("apart") else "need not"
    return f"{terms.people(rule.ids)} {verb} share a {terms.group}."
