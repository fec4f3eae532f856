"""The rules that a certificate names, beside those that its reader has in mind."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from fairopt.certificate.document import field, malformed, require
from fairopt.problem.errors import InputError, quoted
from fairopt.problem.instance import Instance
from fairopt.problem.messages import Mention, named
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import Fairness
from fairopt.problem.rules.registry import KINDS

_DEEPEST = 4  # of the lists in the rules


def stated_problem(instance: Instance, document: dict[str, Any]) -> Problem:
    spec, keywords = field(document, "fairness", str), field(document, "rules", dict) if "rules" in document else {}
    if not keywords.keys() <= KINDS.keys():
        raise InputError("it has a rule that this release does not know.", "Upgrade fairopt.")
    level, longest = list(keywords.values()), 64 * (instance.n**2 + len(instance.groups))
    for _ in range(_DEEPEST):
        lists = [value.values() if type(value) is dict else value for value in level if isinstance(value, dict | list)]
        require(all(len(values) <= longest for values in lists), "it lists more rules than the instance can need")
        level = [value for values in lists for value in values]
    if any(isinstance(value, dict | list) for value in level):
        raise malformed("its rules are nested too deeply")
    return Problem.of(instance, spec, **keywords)


def require_the_same(stated: Problem, shares: Fairness | None, given: Problem | None) -> None:
    """A refusal names the first difference."""
    if shares is not None:
        is_same = (shares.lower, shares.upper) == (stated.fairness.lower, stated.fairness.upper)
        require(
            is_same, f"it is for another rule: {named('fairness', stated.fairness.spec[:200])}, and not {shares.spec}"
        )
    if given is not None:
        difference = _difference(stated, given)
        require(not difference, f"it is for other rules: {difference}")


def _difference(stated: Problem, given: Problem) -> str | None:
    if surplus := stated.first_beyond(given):
        return f"it has {surplus.mention()}, which is not among those given"
    missing = given.first_beyond(stated)
    return f"it lacks {missing.mention()}" if missing else None


def compare_with_the_table(problem: Problem) -> tuple[str, ...]:
    """What its rules say of columns and choices must be what the instance says. Returns the warnings."""
    instance, warnings = problem.instance, []
    by_option = defaultdict(list)
    for rule in problem.others:
        if rule.given() is not None:
            by_option[rule.keyword, rule.given()].append(rule)
    for (keyword, given), stated in by_option.items():
        option = str(Mention({keyword: given}, f"{stated[0].flag()} {quoted(given)}", f"{keyword}={given!r:.200}"))
        if not stated[0].is_checkable(instance):
            warnings.append(f"the graph does not say whom {option} concerns, so the proof's own list is taken on trust")
            continue
        try:
            own = set(KINDS[keyword].parse(given, instance))
        except InputError:
            own = set()
        require(own == set(stated), f"it is for other rules: its {option} differs from the graph's table or edges")
    return tuple(warnings)


def trust_warnings(problem: Problem, are_rules_checked: bool) -> tuple[str, ...]:
    """For a reader who named no fairness, and may have the default in mind. A spread taken on trust changes none."""
    has_spread = are_rules_checked and "spread" in problem.keywords()
    usual = Fairness.of("none" if has_spread else None, problem.instance)
    if (usual.lower, usual.upper) == (problem.fairness.lower, problem.fairness.upper):
        return ()
    return (
        (
            f"this proof is for {named('fairness', problem.fairness.spec)}, which is taken on trust. With no "
            f"{named('fairness')}, solve uses {usual.spec}, and its cost may differ. Give {named('fairness')} to have "
            "it checked."
        ),
    )
