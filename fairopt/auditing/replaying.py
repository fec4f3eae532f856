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
from fairopt.problem.problem import Problem
from fairopt.rendering.table import number
from fairopt.runtime.watch import Limits

_ROUNDING = 0.005  # of a stored figure, which a page may have written with two decimals


def replayed_rows(
    path: Path,
    limits: Limits,
    algorithm: Function | Program | None,
    algorithm_time_limit: float | None,
    assigned: Sequence[Problem],
) -> Iterator[Row]:
    """In a folder, a file that cannot be replayed gets a row that says why."""
    files = sorted(file for file in path.glob("[!.]*") if file.is_file()) if path.is_dir() else [path]
    if path.is_dir() and not any(file.suffix.lower() == ".json" for file in files):
        raise InputError("this folder has no .json file.", "Give a find, or a folder of them.", place=str(path))
    first_with_graph: dict[str, str] = {}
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
            yield _beside_the_assignment(row, replay.problem, assigned, first_with_graph) if assigned else row


def _beside_the_assignment(
    row: Row, problem: Problem, assigned: Sequence[Problem], first_with_graph: dict[str, str]
) -> Row:
    """Names the graph that was handed out. Two students may have been given one graph, so that is only a remark."""
    same_graph = [other for other in assigned if other.instance.fingerprint == problem.instance.fingerprint]
    shares = [(other.fairness.lower, other.fairness.upper) for other in same_graph]
    graph, fault, remark = None, "its graph is not one that was handed out", ""
    if same_graph:
        graph, is_same_rule = same_graph[0].instance.name, (problem.fairness.lower, problem.fairness.upper) in shares
        fault = "" if is_same_rule else f"the rule should be {same_graph[0].fairness.spec}"
        first = first_with_graph.setdefault(problem.instance.fingerprint, row["instance"])
        if first != row["instance"] and len({other.instance.fingerprint for other in assigned}) > 1:
            remark = f"the same graph as {first}"
    message = "; ".join(filter(None, (row["message"], fault, remark)))
    if fault and row["hand_verdict"]:
        row = row | {"hand_verdict": "not marked"}
    return row | {"graph": graph, "holds": row["holds"] and not fault, "message": message}


def _row(place: int, name: str, replay: Replay, *, is_run: bool) -> Row:
    found, problem, _, labels, stored, hand = replay
    row = row_of_case(place, name, problem, replay.best) | found._figures | {"seeds": [found.seed]}
    row["ratio_low"], row["ratio_high"] = row.pop("interval") or (None, None)
    row |= {"optimum": found.optimum if replay.best.proved else None, "hand_cost": None, "hand_verdict": None}
    row |= {"one_run": bool(stored.get("one_run"))}
    row["worst_cost"] = None if labels is None else measures.cost(problem.instance, labels)
    row["holds"] = found.status in ("exact", "unbounded", "unproved", "skipped")
    remarks = [found.message]
    if found.status == "unproved":
        row["ratio"] = None
    if differences := _differences(found, stored):
        remarks.append(f"the file has {differences}")
        # A user's algorithm may have been mended since, but the optimum stays what it was.
        row["holds"] = row["holds"] and is_run and "answers" in stored and "optimum" not in differences
    if hand is not None:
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
