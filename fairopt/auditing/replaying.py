"""The rows of an audit that replays finds."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fairopt.auditing.hunt.find import WorstCase
from fairopt.auditing.hunt.replay import Replay, replayed
from fairopt.auditing.measure import Row, blank_row, row_of_case
from fairopt.auditing.own.function import Function
from fairopt.auditing.own.program import Program
from fairopt.auditing.own.referee import Referee
from fairopt.problem import measures
from fairopt.problem.errors import FairoptError, InputError
from fairopt.problem.instance import Instance
from fairopt.problem.problem import Problem
from fairopt.problem.rules.fairness import Fairness, FairnessSpec
from fairopt.rendering.table import number
from fairopt.runtime.watch import Limits

_ROUNDING = 0.005  # of a stored figure, which a page may have written with two decimals


class Assignment:
    """The graphs that were handed out and the rules that were set, where the user names any."""

    def __init__(self, instances: Sequence[Instance], rules: Sequence[FairnessSpec]) -> None:
        self._graphs = {instance.fingerprint: instance for instance in instances}
        self._rules = rules
        self._first_with_graph: dict[str, str] = {}

    def marked(self, row: Row, problem: Problem) -> Row:
        """Two students may have been given one graph, so a second file with it only gets a remark."""
        fingerprint = problem.instance.fingerprint
        graph = self._graphs.get(fingerprint)
        fault = (
            "its graph is not one that was handed out" if self._graphs and not graph else self._fault(problem, graph)
        )
        first = self._first_with_graph.setdefault(fingerprint, row["instance"])
        is_copy = row["one_run"] and first != row["instance"] and len(self._graphs) != 1
        message = "; ".join(filter(None, (row["message"], fault, f"the same graph as {first}" if is_copy else "")))
        row = row | {
            "graph": graph.name if graph else row["graph"],
            "holds": row["holds"] and not fault,
            "message": message,
        }
        return row | {"hand_verdict": "not marked"} if fault and row["hand_verdict"] else row

    def _fault(self, problem: Problem, graph: Instance | None) -> str:
        if not (self._rules or graph):
            return ""
        rules = [Fairness.of(rule, graph or problem.instance) for rule in self._rules or [None]]
        if (problem.fairness.lower, problem.fairness.upper) in [(rule.lower, rule.upper) for rule in rules]:
            return ""
        return f"the rule should be {rules[0].spec}"


def replayed_rows(
    path: Path,
    limits: Limits,
    algorithm: Function | Program | None,
    algorithm_time_limit: float | None,
    assigned: Assignment,
) -> Iterator[Row]:
    """In a folder, a file that cannot be replayed gets a row that says why."""
    files = sorted(file for file in path.glob("[!.]*") if file.is_file()) if path.is_dir() else [path]
    if path.is_dir() and not any(file.suffix.lower() == ".json" for file in files):
        raise InputError("this folder has no .json file.", "Give a find, or a folder of them.", place=str(path))
    with contextlib.closing(Referee(algorithm_time_limit)) as referee:
        for place, file in enumerate(files):
            if file is not path and file.suffix.lower() != ".json":
                yield blank_row(place, file.name) | {"status": "skipped", "message": "its name does not end in .json"}
                continue
            try:
                replay = replayed(file, limits, algorithm, referee)
            except FairoptError as error:
                if file is path:
                    raise
                message = error.cause.typed
                yield blank_row(place, file.name) | {"status": "malformed", "holds": False, "message": message}
                continue
            row = _row(place, file.name, replay, is_run=algorithm is not None)
            yield assigned.marked(row, replay.problem)


def _row(place: int, name: str, replay: Replay, *, is_run: bool) -> Row:
    found, problem, _, labels, stored, hand = replay
    row = row_of_case(place, name, problem, replay.best) | found._figures | {"seeds": [found.seed]}
    row["ratio_low"], row["ratio_high"] = row.pop("interval") or (None, None)
    row |= {"optimum": found.optimum if replay.best.proved else None, "hand_cost": None, "hand_verdict": None}
    row |= {"one_run": bool(stored.get("one_run")), "graph": str(stored.get("graph", "")) or None}
    row["worst_cost"] = None if labels is None else measures.cost(problem.instance, labels)
    row["holds"] = found.status in ("exact", "unbounded", "unproved", "skipped")
    remarks = [found.message]
    if found.status == "unproved":
        row["ratio"] = None
    if differences := _differences(found, stored):
        remarks.append(f"the file has {differences}")
        # A user's algorithm may have been mended since, but the optimum stays what it was.
        row["holds"] = row["holds"] and is_run and "answers" in stored and "optimum" not in differences
    if hand is None and row["one_run"]:
        remarks.append("no clustering by hand")
    elif hand is not None:
        row["hand_cost"] = measures.cost(problem.instance, hand)
        verdict = "optimal" if row["hand_cost"] == replay.best.lower_bound else "fair"
        row["hand_verdict"] = verdict if problem.allows(hand) else "not fair"
    return row | {"message": "; ".join(filter(None, remarks))}


def _differences(found: WorstCase, stored: Mapping[str, Any]) -> str:
    """The file's figures that the replay does not bear out. Two samples of one size agree if their intervals meet."""
    low, high = found.interval or (0, 0)
    leeway = {"ratio": high - low, "cost": (high - low) * found.optimum, "optimum": 0}
    claims = {key: stored[key] for key in leeway if isinstance(stored.get(key), int | float)}
    wrong = [key for key, claim in claims.items() if abs(claim - getattr(found, key)) > leeway[key] + _ROUNDING]
    return " and ".join(f"the {key} {number(claims[key], 3 if key == 'ratio' else None)}" for key in wrong)
