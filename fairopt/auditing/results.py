"""The rows of an audit, and their summary."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import TYPE_CHECKING, Any, cast

from fairopt.auditing.lemmas import STATEMENTS
from fairopt.auditing.measure import Row
from fairopt.auditing.rows import AuditRow
from fairopt.auditing.store import read_rows, read_settings
from fairopt.methods.registry import APPROXIMATIONS

if TYPE_CHECKING:
    import pandas as pd

BOUNDS = ("sharp_bound", "stated_bound", "derived_bound")
_FACTORS = ("proved_gamma", "proved_eta", "proved_beta")
_LATER_KEYS = ("violation", "exempt", "sharp_bound")  # a stored row may lack them


@dataclass(frozen=True, repr=False)
class Audit:
    """The outcome of `audit`.

    Attributes
    ----------
    rows : list of AuditRow
        A dict for each instance and algorithm.
    seconds : dict
        The time of one run, by a row's `case` and `position`. A stored audit has none.
    summary : dict
        Counts, the ratios by rule and algorithm, and the slack of each inequality.
    holds : bool
        Whether every check passed.

    Examples
    --------
    >>> import fairopt
    >>> found = fairopt.audit(fairopt.generate("planted", n=8), pipelines="pivot", output="audit")
    >>> found.holds, found.rows[0]["status"]
    (True, 'exact')
    """

    rows: list[AuditRow]
    seconds: dict[tuple[int, int], float] = field(
        default_factory=dict, compare=False
    )  # by case and position, of this run

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> Audit:
        """Open the rows in an audit's folder, finished or not.

        Parameters
        ----------
        folder : path
            The `output` of an audit.

        Returns
        -------
        Audit
            The rows that are there.

        Raises
        ------
        InputError
            It is not the folder of an audit, or a row is damaged.

        Examples
        --------
        >>> import fairopt
        >>> found = fairopt.audit(fairopt.generate("planted", n=8), pipelines="pivot", output="audit")
        >>> Audit.read("audit").rows == found.rows
        True
        """
        read_settings(Path(folder))
        rows = sorted(read_rows(Path(folder)), key=lambda row: (row["case"], row["position"]))
        return cls(cast("list[AuditRow]", rows))

    @property
    def plain_rows(self) -> list[Row]:
        """The same rows, typed for code that looks keys up by a variable."""
        return cast("list[Row]", self.rows)

    @property
    def holds(self) -> bool:
        """Whether every check passed, and every answer was a fair clustering."""
        return all(row["holds"] for row in self.plain_rows)

    @cached_property
    def groups(self) -> dict[tuple[str, str], list[Row]]:
        """The rows by rule and pipeline. Where the bounds depend on C, each C is a group."""
        groups, varying = defaultdict(list), bounds_vary_with_colors(self.plain_rows, "pipeline")
        for row in self.plain_rows:
            by_colors = row["fairness"] == "equal" or row["pipeline"].startswith(
                ("repeated-matching", "hub", *APPROXIMATIONS)
            )
            by_colors |= (row["fairness"], row["pipeline"]) in varying
            groups[rule_and_colors(row) if by_colors else row["fairness"], row["pipeline"]].append(row)
        return dict(sorted(groups.items(), key=lambda item: item[0][0]))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Counts; ratios by rule and pipeline; and what each inequality loses. Only proved optima enter the ratios."""
        return {
            "instances": len({row["case"] for row in self.plain_rows}),
            "holds": self.holds,
            "violations": sum(not row["holds"] for row in self.plain_rows),
            "inconclusive": sum("inconclusive on" in row.get("message", "") for row in self.plain_rows),
            "statuses": dict(Counter(row["status"] for row in self.plain_rows)),
            "pipelines": [_pipeline_summary(*key, rows) for key, rows in self.groups.items()],
            "lemmas": [summary for name in STATEMENTS if (summary := _lemma_summary(name, self.plain_rows))],
        }

    def notable_rows(self, limit: int) -> list[Row]:
        """All rows if there are at most `limit`; else that many of those that are not plainly fine. Failed first."""
        unusual = [row for row in self.plain_rows if row["status"] != "exact" or not row["holds"] or row.get("message")]
        return sorted(self.plain_rows if len(self.plain_rows) <= limit else unusual, key=lambda row: row["holds"])[
            :limit
        ]

    def flat_rows(self) -> list[Row]:
        """The rows with plain values only, as in the CSV file."""
        nested = ("checks", "recipe", "seeds", "libraries")
        return [
            {key: value for key, value in row.items() if key not in (*nested, *_LATER_KEYS)}
            | {key: row.get(key) for key in _LATER_KEYS}
            | {f"instance_{key}": row["recipe"].get(key) for key in ("family", "noise", "bias", "seed")}
            | {f"slack_{name}": row["checks"].get(name, {}).get("slack") for name in STATEMENTS}
            | {"seeds": " ".join(map(str, row["seeds"]))}
            | {"libraries": " ".join(f"{name}={version}" for name, version in row["libraries"].items())}
            for row in self.plain_rows
        ]

    def to_frame(self) -> pd.DataFrame:
        """Give the rows as a table.

        Returns
        -------
        pandas.DataFrame
            The columns of rows.csv.

        Examples
        --------
        >>> import fairopt
        >>> found = fairopt.audit(fairopt.generate("planted", n=8), pipelines="pivot", output="audit")
        >>> found.to_frame()["n"].tolist()
        [8]
        """
        import pandas as pd

        return pd.DataFrame(self.flat_rows())

    def __repr__(self) -> str:
        return f"<Audit: {self.summary['instances']} instances, {self.summary['violations']} violations>"


def rule_and_colors(row: Row) -> str:
    return f"{row['fairness']}, C={row['colors']}"


def bounds_vary_with_colors(rows: list[Row], algorithm_key: str) -> set[tuple[str, Any]]:
    """The pairs of a rule and an algorithm whose rows have several numbers of colors, and several bounds."""
    groups = defaultdict(list)
    for row in rows:
        if row["status"] == "exact":
            groups[row["fairness"], row[algorithm_key]].append(row)
    return {key for key, own in groups.items() if common(own, ["colors"])["varying"] and common(own, BOUNDS)["varying"]}


def common(rows: list[Row], keys: Sequence[str]) -> Row:
    """The value that all rows have for each key. Where they differ it is None, and `varying` names the key."""
    values = {key: {row.get(key) for row in rows} for key in keys}
    varying = " ".join(key for key in keys if len(values[key]) > 1)
    return {key: own.pop() if len(own) == 1 else None for key, own in values.items()} | {"varying": varying}


def _pipeline_summary(fairness: str, pipeline: str, rows: list[Row]) -> dict[str, Any]:
    exact = [row for row in rows if row["status"] == "exact"]

    def largest(key: str, among: list[Row]) -> float | None:
        return max((row[key] for row in among if row.get(key) is not None), default=None)

    return {
        "fairness": fairness,
        "pipeline": pipeline,
        "exact": len(exact),
        "others": dict(Counter(row["status"] for row in rows if row["status"] != "exact")),
        "mean_ratio": fmean(row["ratio"] for row in exact) if exact else None,
        "worst_ratio": largest("ratio", exact),
        "worst_run": largest("worst_ratio", exact),
        "worst_violation": largest("violation", rows),
        "mean_exempt": fmean(exempt)
        if (exempt := [row["exempt"] for row in rows if row.get("exempt") is not None])
        else None,
        **{f"worst_{key}": largest(key, exact) for key in ("gamma", "eta", "beta")},
        **common(exact or [row for row in rows if row["status"] != "skipped"], _FACTORS + BOUNDS),
    }


def _lemma_summary(name: str, rows: list[Row]) -> dict[str, Any] | None:
    """`loss` is the geometric mean of right side over left, for the theorem's pipeline where it was run."""
    checks = [row["checks"][name] for row in rows if name in row["checks"]]
    theorem = [row for row in rows if row["stated_bound"]] or rows
    sides = [row["checks"][name] for row in theorem if name in row["checks"] and row["status"] == "exact"]
    factors = [side["right"] / side["left"] for side in sides if side["left"] > 0 and side["right"] > 0]
    if not checks:
        return None
    return {
        "name": name,
        **STATEMENTS[name]._asdict(),
        "checked": len(checks),
        "least_slack": min(check["slack"] for check in checks),
        "loss": geometric_mean(factors) if factors else None,
    }
