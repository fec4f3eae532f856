"""Where nothing obeys the rules: a smallest set of them that conflict, and the nearest setting that works.

Rules are said to conflict only where that is proved, and a setting to work only where a clustering was found for it.
It is called the nearest only where every nearer form of that rule is proved not to work.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from itertools import chain, combinations, islice, takewhile

import numpy as np

from fairopt.feasibility.counting import is_ruled_out
from fairopt.feasibility.deciding import Decision, decide
from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InfeasibleError
from fairopt.problem.problem import Problem
from fairopt.problem.rules.rule import Ladder, Rule
from fairopt.runtime.watch import Watch

_WORK, _WORK_A_QUESTION = 8, 3  # for each part of the inquiry, and for one set of rules
_MOST_SUBSETS = 300  # that are tried for a smaller conflict


def conflict_error(problem: Problem, rng: np.random.Generator, watch: Watch, caveat: str = "") -> InfeasibleError:
    """The error for rules that conflict. A `caveat` says on whose word that rests."""
    instance, rules = problem.instance, list(problem.rules)
    inquiry = _Inquiry(problem, rng, watch.stage(work=_WORK))
    conflict = inquiry.smallest_conflict(rules)
    inquiry.watch = watch.stage(work=_WORK)
    counts = ", ".join(f"{name}: {number}" for name, number in instance.group_counts.items())
    people = f"these {instance.n} vertices" + f" ({counts})" * bool(counts)
    together = " together" * (len(conflict) > 1)
    advice, working = inquiry.way_out(rules, conflict)
    if working is None:
        inquiry.watch = watch.stage(work=_WORK)
        advice, working = inquiry.wide_way_out(rules, conflict) or (advice, None)
    error = InfeasibleError(
        f"no clustering of {people} obeys {_words(conflict)}{together}.", f"{advice} {caveat}".strip()
    )
    error._conflict, error._working = conflict, working
    if working is None:
        return error
    # Where only some of a column's sets are left out, its name would bring those back.
    columns = {(rule.keyword, rule.given()) for rule in working if rule.given()}
    in_part = {rule.keyword for rule in rules if rule not in working and (rule.keyword, rule.given()) in columns}
    return error.with_setting(problem.under(working).options(in_part))


def loosened(problem: Problem, conflict: Sequence[Rule]) -> list[Rule] | None:
    """Rules that work, for a run whose time was up before it found any. This has a little work of its own."""
    inquiry = _Inquiry(problem, np.random.default_rng(0), Watch(work_limit=_WORK))
    found = inquiry.wide_way_out(list(problem.rules), conflict)
    return found[1] if found else None


class _Inquiry:
    def __init__(self, problem: Problem, rng: np.random.Generator, watch: Watch) -> None:
        self.problem, self.rng, self.watch = problem, rng, watch
        self._witnesses: list[Ints] = []

    def _ask(self, rules: Sequence[Rule], *, briefly: bool = False) -> Decision:
        problem = self.problem.under(rules)
        known = next((labels for labels in self._witnesses if problem.allows(labels)), None)
        watch = self.watch.stage(work=_WORK_A_QUESTION)
        decision = decide(problem, self.rng, watch, near=known, briefly=briefly)
        if decision.labels is not None and known is None:
            self._witnesses.append(decision.labels)
        return decision

    def smallest_conflict(self, rules: list[Rule]) -> list[Rule]:
        """Drop rules in ever shorter runs while the rest still conflict. Then look for a smaller set elsewhere."""
        by_counting = self._is_ruled_out(rules)
        conflict = self._thinned(self._thinned(rules, True) if by_counting else rules, False)
        smaller = chain.from_iterable(combinations(rules, size) for size in range(1, len(conflict)))
        for subset in islice(smaller, _MOST_SUBSETS):
            if not ({*subset} <= {*conflict} or self.watch.stopped) and self._ask(subset).is_impossible:
                return list(subset)
        return conflict

    def _thinned(self, conflict: list[Rule], by_counting: bool) -> list[Rule]:
        run = len(conflict)
        while run > 1:
            run = (run + 1) // 2
            for start in reversed(range(0, len(conflict), run)):
                rest = conflict[:start] + conflict[start + run :]
                if by_counting and self._is_ruled_out(rest):
                    conflict = rest
                elif not (by_counting or self.watch.stopped) and self._ask(rest).is_impossible:
                    conflict = rest
        return conflict

    def way_out(self, rules: list[Rule], conflict: list[Rule]) -> tuple[str, list[Rule] | None]:
        """The least change to one rule of the conflict that was found to make all the rules work; and those rules."""
        tries = []
        for old in conflict:
            for ladder in old.ladders(self.problem.instance, self.problem.primitives.size[1]):
                first = bisect_left(ladder.rungs, True, key=partial(self._passes_counting, rules, old))
                lead = first if ladder.has_steps else 0.5
                tries += [(lead + skip, first, first + skip, old, ladder) for skip in _skips(len(ladder.rungs) - first)]
        for _, low, high, old, ladder in sorted(tries, key=lambda attempt: attempt[0]):
            if self._works(_replaced(rules, old, ladder.rungs[high])):
                place = bisect_left(ladder.rungs, True, low, high, key=partial(self._works_for, rules, old))
                opening = "The nearest setting" if self._is_nearest(rules, old, ladder, place) else "A setting"
                new = ladder.rungs[place]
                return f"{opening} that works has {new.mention()} for {old.mention()}.", _replaced(rules, old, new)
        for old in reversed(conflict):
            if self._works(rest := [d for d in rules if d != old]):
                return f"A setting that works leaves out {old.mention()}.", rest
        kept: list[Rule] = []
        for rule in sorted(rules, key=conflict.__contains__):
            if self._works([*kept, rule]):
                kept.append(rule)
        if self.watch.stopped:
            return "Loosen one of those, or leave it out.", None
        without = _words([d for d in rules if d not in kept])
        return f"No single change was found to be enough. It works without {without}.", kept

    def wide_way_out(self, rules: list[Rule], conflict: Sequence[Rule]) -> tuple[str, list[Rule]] | None:
        """Near settings that fail can use up all the work. So this starts from the loosest, which is quick to find."""
        for old in reversed(conflict):
            for ladder in old.ladders(self.problem.instance, self.problem.primitives.size[1]):
                forms = reversed(ladder.rungs if ladder.has_steps else [])
                if found := list(takewhile(partial(self._works_for, rules, old), forms)):
                    advice = f"A setting that works has {found[-1].mention()} for {old.mention()}."
                    return advice, _replaced(rules, old, found[-1])
        return None

    def _works_for(self, rules: list[Rule], old: Rule, new: Rule) -> bool:
        return self._works(_replaced(rules, old, new))

    def _is_nearest(self, rules: list[Rule], old: Rule, ladder: Ladder, place: int) -> bool:
        """One form that allows all that the nearer ones do decides it, unless loosening also changes what is asked."""
        nearer = ladder.just_short_of(place)
        if nearer is None or nearer == old:
            return nearer == old
        if ladder.has_steps and any(rule.bands(self.problem.frame) for rule in rules):
            forms = (ladder.just_short_of(step) or old for step in range(place + 1))
            frames = {self.problem.under(_replaced(rules, old, form)).frame for form in forms}
            if any(len({rule.bands(frame) for frame in frames}) > 1 for rule in rules):
                return False
        return self._ask(_replaced(rules, old, nearer)).is_impossible

    def _is_ruled_out(self, rules: Sequence[Rule]) -> bool:
        return is_ruled_out(self.problem.under(rules).primitives)

    def _works(self, rules: Sequence[Rule]) -> bool:
        return not self.watch.stopped and self._ask(rules, briefly=True).labels is not None

    def _passes_counting(self, rules: Sequence[Rule], old: Rule, new: Rule) -> bool:
        return not self._is_ruled_out(_replaced(rules, old, new))


def _words(rules: Sequence[Rule]) -> str:
    return " and ".join(rule.mention() for rule in rules)


def _replaced(rules: Sequence[Rule], old: Rule, new: Rule) -> list[Rule]:
    return [new if rule == old else rule for rule in rules]


def _skips(count: int) -> list[int]:
    """Places in a list of this length: the first few, then ever farther, and the last."""
    return sorted({skip for skip in (0, count - 1, *(2**k for k in range(count.bit_length()))) if 0 <= skip < count})
