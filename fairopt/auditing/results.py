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
from fairopt.auditing.pairing import (
    BOUNDS,
    bounds_vary_with_colors,
    common,
    factors_in,
    rule_and_colors,
    standings,
    standings_by,
)
from fairopt.auditing.report.tables import field_table
from fairopt.auditing.rows import AuditRow
from fairopt.auditing.store import read_rows, read_seconds, read_settings
from fairopt.methods.registry import APPROXIMATIONS
from fairopt.problem.choices import TableStyle
from fairopt.problem.signatures import public

if TYPE_CHECKING:
    import pandas as pd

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
        The time of one run, by a row's `case` and `position`. An audit of an earlier release has none.
    by : list of str
        The factors that split `table` and `comparison`, unless those are given others.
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
    seconds: dict[tuple[int, int], float] = field(default_factory=dict, compare=False)
    by: Sequence[str] = field(default=(), compare=False)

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
        return cls(cast("list[AuditRow]", rows), read_seconds(Path(folder)))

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

    @public
    def comparison(self, by: str | Sequence[str] = ()) -> list[dict[str, Any]]:
        """Set the algorithms side by side, as the rows of ``--table csv``.

        Parameters
        ----------
        by : str or list of str, optional
            Any of the factors "n", "noise", "colors", "family", "bias" and "fairness". Each in turn gives a block of
            rows for each of its values. Without any, there is a block for each rule.

        Returns
        -------
        list of dict
            One for each block and algorithm, with the `mean` ratio, its interval, the `worst` and the bounds.

        Raises
        ------
        InputError
            No instance has that factor.

        Examples
        --------
        >>> import fairopt
        >>> found = fairopt.audit(families="random", sizes=[6, 8], colors=[2], fairness="1/2", pipelines="exact")
        >>> [(row["n"], row["instances"]) for row in found.comparison("n")]
        [(6, 3), (8, 3)]
        """
        if factors := factors_in(by or self.by, self.plain_rows):
            return standings_by(self.plain_rows, self.seconds, factors)
        return standings(self.plain_rows, self.seconds, by_rule=True)

    @public
    def table(self, style: TableStyle = "terminal", *, by: str | Sequence[str] = ()) -> str:
        """Give the table that ``--table`` prints.

        Parameters
        ----------
        style : {"terminal", "markdown", "latex", "csv"}, default "terminal"
            LaTeX is a tabular for the package booktabs. CSV has every key of `comparison`.
        by : str or list of str, optional
            As for `comparison`.

        Returns
        -------
        str
            The table.

        Raises
        ------
        InputError
            An argument cannot be used.

        Examples
        --------
        >>> import fairopt
        >>> found = fairopt.audit(fairopt.generate("planted", n=8), pipelines="lp")
        >>> "256" in found.table("latex")
        True
        """
        rows = self.comparison(by)
        return field_table(rows).text(style, rows)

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
