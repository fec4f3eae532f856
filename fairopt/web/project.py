"""The page holds a project, and sends it with each request. This turns one into an instance, a problem and a result.

A project knows each person by a *key*, which stays the same when their name is corrected.
"""

from __future__ import annotations

import hashlib
import inspect
import json
from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import count, permutations
from typing import Any

import numpy as np

import fairopt
from fairopt.formats.tables.clustering import MOST_NEWCOMERS, Clustering
from fairopt.problem.given import color_key, several
from fairopt.problem.instance import Instance
from fairopt.problem.measures import canonical
from fairopt.problem.naming import group_title
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.rules.links import Link
from fairopt.problem.rules.registry import KINDS
from fairopt.problem.rules.rule import Rule
from fairopt.problem.terms import Terms
from fairopt.reports.group_table import terms_of
from fairopt.reports.score import judged
from fairopt.web.class_list import LINK_ROLES, ClassList
from fairopt.web.session import Session

Document = dict[str, Any]
READING = {
    name: parameter.default
    for name, parameter in inspect.signature(fairopt.read).parameters.items()
    if name not in ("path", "colors", "config")
}
SET_RULES = [name for name, kind in KINDS.items() if kind.option.names_a_file]


def new_document(name: str, **given: Any) -> Document:
    """`static/data/types.js` says what each entry is."""
    empty: Document = {"list": None, "files": {}, "reading": {}, "rules": {}, "waived": [], "unit": "group"}
    return {"name": name, **empty, "title": "", "names": [], "groups": {}, "pins": [], "made_for": "", **given}


class Project:
    def __init__(self, document: Document, session: Session) -> None:
        self.document, self.session = document, session
        self.class_list = ClassList(**document["list"]) if document["list"] else None

    def changed(self, **entries: Any) -> Project:
        return Project(self.document | entries, self.session)

    @cached_property
    def instance(self) -> Instance:
        if self.class_list:
            return self.class_list.instance(self.document["name"])
        reading = {name: value for name, value in self.document["reading"].items() if name in READING}
        return self.session.read(self.document["files"], reading)

    @cached_property
    def keys(self) -> dict[str, str]:
        """By id. A network's have a mark in front, since a script's objects reserve some names."""
        if self.class_list:
            return {vertex: row["key"] for vertex, row in zip(self.class_list.ids, self.class_list.rows)}
        return {vertex: f"#{vertex}" for vertex in self.instance.ids}

    @cached_property
    def terms(self) -> Terms:
        own = (
            Terms(self.document["unit"], "pupil", self.class_list.names) if self.class_list else terms_of(self.instance)
        )
        return replace(own, order=self.names(), title=self.document["title"])

    @cached_property
    def groups(self) -> dict[str, str]:
        """By id, for those who have one."""
        given = self.document["groups"]
        return {vertex: given[key] for vertex, key in self.keys.items() if key in given}

    @cached_property
    def pins(self) -> dict[str, str]:
        pinned = set(self.document["pins"])
        return {vertex: group for vertex, group in self.groups.items() if self.keys[vertex] in pinned}

    @property
    def is_made(self) -> bool:
        """Whether so many have a group that the others are newcomers."""
        return len(self.keys) - len(self.groups) <= MOST_NEWCOMERS * len(self.keys)

    @property
    def number(self) -> int:
        """Of groups, where the rules give just one. Otherwise 0."""
        given = str(self.document["rules"].get("clusters", "")).strip()
        return min(int(given), len(self.keys)) if given.isdecimal() and len(given) < 10 else 0

    def names(self, least: int = 0) -> list[str]:
        """Of the groups: all that are in use, and as many more as are wanted."""
        used, wanted = set(self.groups.values()), max(least, self.number)
        names = list(dict.fromkeys([*self.document["names"], *sorted(used)]))
        for name in reversed(names.copy()):
            if name not in used and len(names) > wanted > 0:
                names.remove(name)
        unit, taken = self.document["unit"].capitalize(), set(map(color_key, names))
        usual = (group_title(label).replace("Group", unit) for label in count())
        free = (name for name in usual if color_key(name) not in taken)
        return names + [next(free) for _ in range(wanted - len(names))]

    @cached_property
    def _asked(self) -> Problem:
        """The rules as they were given, before any was waived."""
        instance, given = self.instance, self.document["rules"]
        rules = {name: value for name, value in given.items() if name in KINDS and name != "fixed"}
        ids = {key: vertex for vertex, key in self.keys.items()}
        for name in rules.keys() & SET_RULES:
            sets = ([ids[key] for key in keys if key in ids] for keys in rules[name])
            rules[name] = [members for members in sets if len(members) > 1]
        if self.class_list:
            rules |= {role: self.class_list.links(role) for role in LINK_ROLES}
            for name in rules.keys() & {"count", "not_alone"}:  # The page shows these for today's genders only.
                rules[name] = [own for own in several(rules[name]) if own.rsplit("=", 1)[0] in instance.groups]
            if self.number and not rules.get("size"):
                rules["size"] = instance.n // self.number, -(-instance.n // self.number)
        return Problem.of(instance, given.get("fairness", "none") if instance.groups else "none", **rules)

    def waiver(self, rule: Link) -> list[str]:
        """What stands in a project to say that this link need not hold."""
        return [rule.keyword.partition("_")[0], *sorted(self.keys[vertex] for vertex in rule.ids)]

    def linked(self, kind: str) -> defaultdict[str, list[str]]:
        """By id, those whom a link of that kind names with it, even if the link is waived."""
        found = defaultdict[str, list[str]](list)
        links = (rule for rule in self._asked.others if isinstance(rule, Link) and self.waiver(rule)[0] == kind)
        for one, other in dict.fromkeys(pair for rule in links for pair in permutations(rule.ids, 2)):
            found[one].append(other)
        return found

    @cached_property
    def waived(self) -> list[Link]:
        links = (rule for rule in self._asked.others if isinstance(rule, Link))
        return [rule for rule in links if self.waiver(rule) in self.document["waived"]]

    @cached_property
    def unpinned(self) -> Problem:
        """Where a column is waived in part, its other sets stand alone, so that nothing says that the column holds."""
        columns = {(rule.keyword, rule.given()) for rule in self.waived}
        rules: list[Rule] = []
        for rule in self._asked.rules:
            if not (isinstance(rule, Link) and (rule.keyword, rule.given()) in columns):
                rules.append(rule)
            elif rule not in self.waived:
                rules += KINDS[self.waiver(rule)[0]].parse([rule.ids], self.instance)
        return self._asked.under(dict.fromkeys(rules))

    def problem(self, pins: dict[str, str]) -> Problem:
        """The rule gets the pins as it stores them, so that a group called None is not taken for a blank."""
        values = {name: [vertex for vertex in pins if pins[vertex] == name] for name in pins.values()}
        return self.unpinned.under([*self.unpinned.rules, *KINDS["fixed"].parse({"values": values}, self.instance)])

    @cached_property
    def signature(self) -> str:
        """It changes with the instance and with the rules, and not with the groups or the pins."""
        rules = [self.instance.fingerprint, self.unpinned.fairness.spec, self.unpinned.keywords()]
        return hashlib.sha256(json.dumps(rules, sort_keys=True).encode()).hexdigest()

    @property
    def outcome(self) -> tuple[Any, ...]:
        """What a solve's result must share with the project, for its bound and its certificate to hold."""
        labels = canonical(np.unique(list(self.groups.values()), return_inverse=True)[1])
        return self.signature, tuple(self.pins), labels.tobytes()

    @cached_property
    def result(self) -> Result | None:
        """Once everyone has a group."""
        if len(self.groups) < len(self.keys):
            return None
        problem, names = self.problem(self.pins), list(dict.fromkeys(self.groups.values()))
        places = {name: label for label, name in enumerate(names)}
        labels = np.array([places[group] for group in self.groups.values()])
        result = self.session.results.get(self.outcome) or judged(problem, Clustering(labels, names, [], names))[1]
        return replace(result, labels=labels.tolist(), names=names, rules=problem.keywords(), instance=self.instance)
