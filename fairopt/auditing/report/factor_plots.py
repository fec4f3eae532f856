"""The audit's main figure: ratios against a factor of the instances, under the proved bounds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, StrMethodFormatter

from fairopt.auditing.measure import Row
from fairopt.auditing.pairing import CONFIDENCE, factors_in, levels
from fairopt.auditing.report.plots import comparison_figure
from fairopt.auditing.report.tables import name_of, note_on
from fairopt.auditing.results import Audit
from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.choices import Factor
from fairopt.problem.signatures import public
from fairopt.rendering import style
from fairopt.rendering.figures import axes_or_new, fonts, label, save_figure

_TICKS = (0.5, 0.8, 1, 1.2, 1.5, 2, 3, 5, 10, 20, 50, 100, 256, 500, 1_000, 3_000, 10_000)
_LINEAR_WIDTH = 0.12  # around a ratio of 1; beyond it the scale turns logarithmic
_TITLES = {"n": "vertices n", "colors": "colors C", "bias": "color bias", "fairness": "rule"}
_KINDS = {"-": f"mean, with its {CONFIDENCE:.0%} interval", "--": "worst", ":": "sharp bound, or else derived"}
_STATED = {"two-factor": ("_-", "the paper's 256, at α = 1/2"), "repeated-matching": ("x-.", "the paper's 16.48C²")}
_SHIFT = 0.04  # between two algorithms, in steps of the axis, so that their intervals do not hide each other
_COLUMNS = 3


@public
def plot_ratios_by(audit: Audit, by: Factor, *, ax: Axes | None = None) -> Axes:
    """Draw each algorithm's mean and worst ratio against one factor, with the bounds above them.

    The bounds that the paper states are black. A bound is the weakest of those of the instances at its point. The
    vertical scale is stretched near 1, so that one plot can show both a mean of 1.1 and a bound of 256.

    Parameters
    ----------
    audit : Audit
        What `audit` returned.
    by : {"n", "noise", "colors", "family", "bias", "fairness"}
        The factor.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        No instance has that factor.

    Examples
    --------
    >>> import fairopt
    >>> found = fairopt.audit(families="random", sizes=[6, 8], colors=[2], pipelines="pivot")
    >>> plot_ratios_by(found, "n").get_xlabel()
    'vertices n'
    """
    ax = axes_or_new(ax)
    ax.legend(**_draw(audit, by, ax), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


@public
def write_audit_plot(audit: Audit, path: PathLike, *, by: str | Sequence[str] = ()) -> None:
    """Write the figure that ``audit --plot`` writes. A PDF embeds TrueType fonts.

    Parameters
    ----------
    audit : Audit
        What `audit` returned.
    path : path
        A .png, .svg or .pdf file.
    by : str or list of str, optional
        As for `Audit.comparison`. Each factor gets a panel. With none, the figure compares the algorithms.

    Raises
    ------
    InputError
        An argument cannot be used, or the file cannot be written.

    Examples
    --------
    >>> import fairopt
    >>> found = fairopt.audit(families="random", sizes=[6, 8], colors=[2], pipelines="pivot")
    >>> write_audit_plot(found, "ratios.pdf", by="n")
    """
    factors = factors_in(by or audit.by, audit.plain_rows)
    save_figure(factor_figure(audit, factors) if factors else comparison_figure(audit), path)


def factor_figure(audit: Audit, factors: Sequence[str]) -> Figure:
    """One panel a factor, on one scale."""
    columns, rows = min(len(factors), _COLUMNS), math.ceil(len(factors) / _COLUMNS)
    figure, first = Figure(figsize=(max(6, 3.3 * columns), 1 + 3.2 * rows), layout="constrained"), None
    for place, factor in enumerate(factors):
        ax = axes_or_new(figure.add_subplot(rows, columns, place + 1, sharey=first))
        legend, first = _draw(audit, factor, ax), first or ax
        if place % columns:
            ax.set_ylabel("")
    figure.legend(**legend, loc="outside lower center", ncols=max(2, columns))
    if note := note_on(audit.comparison(factors)):
        figure.suptitle(note, size=8)
    return figure


def _draw(audit: Audit, factor: str, ax: Axes) -> dict[str, Any]:
    """Returns the keywords of its legend. The values of the factor stand at equal steps."""
    standings, groups = audit.comparison(factor), levels(audit.plain_rows, factor)
    count, places = len(standings) // len(groups), np.arange(len(groups))
    ax.set_yscale("function", functions=(_stretched, lambda y: 1 + _LINEAR_WIDTH * np.sinh(y)))
    handles = []
    for number in range(count):
        own, x = standings[number::count], places + _SHIFT * (number - (count - 1) / 2)
        look: dict[str, Any] = {"color": style.color(number), "marker": style.marker(number), "ms": 4}
        keys = "mean", "mean_low", "mean_high", "worst", "proved_bound", "weakest_sharp_bound"
        mean, low, high, worst, proved, sharp = (np.array([row[key] for row in own], dtype=float) for key in keys)
        handles += ax.plot(x, mean, "-", label=" " + label(name_of(*own), 60), **look)
        ax.vlines(x, low, high, color=look["color"])
        ax.plot(x, worst, "--", mfc="white", lw=1, **look)
        ax.plot(x, np.fmin(proved, sharp), ":_", color=look["color"], ms=9)
    handles += [Line2D([], [], color=style.QUIET, ls=dashes, label=words) for dashes, words in _KINDS.items()]
    for decomposition, (dashes, words) in _STATED.items():
        stated = [_stated_bound(rows, decomposition) for rows in groups.values()]
        if any(stated):
            handles += ax.plot(places, np.array(stated, dtype=float), dashes, color=style.INK, lw=1, ms=4, label=words)
    if factor in ("family", "fairness"):  # their values have no order that a line could follow
        for line in ax.lines:
            line.set_linestyle("")
    ax.axhline(1, color=style.QUIET, lw=0.8, zorder=0)
    ax.yaxis.set_major_locator(FixedLocator(_TICKS))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    ax.set_xticks(places, [label(str(value), 14) for value in groups], family=fonts())
    if sum(len(str(value)) + 2 for value in groups) > 30:
        ax.tick_params(axis="x", labelrotation=90)
    ax.set(xlim=(-0.3, len(places) - 0.7), xlabel=_TITLES.get(factor, factor), ylabel="cost / optimum")
    return {"handles": handles, "frameon": False, "handlelength": 3, "prop": {"family": fonts(), "size": 8}}


def _stated_bound(rows: Sequence[Row], decomposition: str) -> float | None:
    bounds = (row["stated_bound"] for row in rows if row["pipeline"].startswith(decomposition))
    return max(filter(None, bounds), default=None)


def _stretched(ratio: Any) -> Any:
    return np.arcsinh((ratio - 1) / _LINEAR_WIDTH)
