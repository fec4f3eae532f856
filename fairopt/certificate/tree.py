"""Check one part's branching tree: no fair clustering of the part costs less than its claimed bound."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fairopt.certificate.branches import on_number, on_pair, on_size
from fairopt.certificate.document import Step, field, malformed, require
from fairopt.certificate.facts import Facts
from fairopt.certificate.pairs import dual as rows
from fairopt.certificate.region import Region
from fairopt.problem.errors import VerificationError

BRANCHES = {"pair": on_pair, "size": on_size, "number": on_number}


def check_tree(facts: Facts, root: Region, steps: Iterator[Step]) -> None:
    """The nodes come depth first, so each takes the next region that is waiting. None is one with nothing left."""
    waiting: list[tuple[Region | None, int]] = [(root, 0)]
    place, steps = 0, _within_need(facts, steps)
    while waiting:
        region, depth = waiting.pop()
        try:
            require(depth <= facts.ranges.deepest, "the tree is deeper than any proof needs")
            waiting.extend((child, depth + 1) for child in reversed(_check_node(facts, region, steps)))
        except VerificationError as error:
            raise VerificationError(f"node {place}: {error.cause.marked}") from None
        except StopIteration:
            raise VerificationError("the tree lacks a branch") from None
        place += 1


def _within_need(facts: Facts, steps: Iterator[Step]) -> Iterator[Step]:
    """A row of prices counts as a step, since it takes as long to check."""
    spent = 0
    for step in steps:
        spent += 1 + (len(field(step, "rows", list)) if step["step"] == "prices" else 0)
        require(spent <= facts.ranges.most_steps, f"it is longer than any proof on {facts.n} vertices needs")
        yield step


def _check_node(facts: Facts, region: Region | None, steps: Iterator[Step]) -> tuple[Region | None, ...]:
    """Apply its duals, up to the step that ends it. Returns its children."""
    while True:
        step, region = next(steps), None if region is None or region.empty else region
        if step["step"] == "branch":
            return _sides(facts, field(step, "on", list), region)
        if step["step"] == "leaf":
            require(region is None or _closed_without_rows(facts, region), "its bound does not reach the claimed one")
            return ()
        if step["step"] not in ("rows", "prices", "split", "bound", "subsets"):
            raise malformed("a step is of an unknown kind")
        if region is not None and step["step"] == "rows":
            region = rows.apply(facts, step, region)
        elif region is not None and step["step"] == "prices":
            from fairopt.certificate.clusters import dual as prices  # it loads Numba, which most proofs do without

            region = prices.apply(facts, step, region, steps)
        elif region is not None and step["step"] == "subsets":
            from fairopt.certificate import subsets  # likewise

            subsets.rule_out(facts, region)
            region = None


def _closed_without_rows(facts: Facts, region: Region) -> bool:
    complete = region.complete_clusters()
    fewest, most = len(complete) + (not complete.any(axis=0).all()), len(region.apart)
    if not facts.allow(complete, facts.counts).all() or fewest > facts.number[1] or most < facts.number[0]:
        return True
    return rows.apply(facts, {"scale": 1}, region) is None


def _sides(facts: Facts, on: list[Any], region: Region | None) -> tuple[Region | None, ...]:
    for name, branch in BRANCHES.items():
        if on[:1] == [name] and len(on) == 1 + branch.NUMBERS:
            return (None, None) if region is None else branch.sides(facts, on[1:], region)
    raise malformed(f"a branch must be on one of {', '.join(BRANCHES)}, with its numbers")
