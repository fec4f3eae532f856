"""Plots of comparisons, tradeoffs and audits. Each draws on `ax` or in a new figure, and returns its axes."""

from __future__ import annotations

import logging
import textwrap
from collections import defaultdict
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fairopt.auditing.report.plots import plot_losses, plot_profile, plot_ratios
from fairopt.problem.signatures import public
from fairopt.problem.standing import standing_in
from fairopt.rendering import style
from fairopt.rendering.figures import axes_or_new, fonts, label, plot_means
from fairopt.rendering.table import Rows
from fairopt.studies.comparison import HUB, LOCAL, MATCH, REPEATED_MATCH

__all__ = ["plot_error_by_colors", "plot_losses", "plot_profile", "plot_ratios", "plot_tradeoff"]
_NAMED_GRAPHS = 3


@public
def plot_error_by_colors(rows: Rows, *, ax: Axes | None = None) -> Axes:
    """Draw the paper's figure: the fair pipelines' error over that of Local, against the number of colors.

    Parameters
    ----------
    rows : list of ComparisonRow
        What `compare` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> plot_error_by_colors(fairopt.compare(graph, runs=1)).get_xlabel()
    'number of colors C'
    """
    ax = axes_or_new(ax)
    series: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    starts, left_out = [place for place, row in enumerate(rows) if row["method"] == LOCAL], []
    for start, end in pairwise([*starts, len(rows)]):  # Local comes first for each instance
        local, fair = rows[start], [row for row in rows[start:end] if row["method"] in (MATCH, REPEATED_MATCH, HUB)]
        if not (fair and local["error"]):
            left_out.append(f"{local['instance']} ({'the Error of Local is 0' if fair else 'no matching fits it'})")
        for row in fair if local["error"] else ():
            series[row["method"]][row["colors"]].append(row["error"] / local["error"])
    plot_means(ax, series)
    if left_out:
        logging.getLogger("fairopt").info("note: the plot leaves out %s", ", ".join(left_out))
        words = "Left out: " + ", ".join(label(graph, 70) for graph in left_out[:_NAMED_GRAPHS])
        words += f" and {len(left_out) - _NAMED_GRAPHS} more" if len(left_out) > _NAMED_GRAPHS else ""
        ax.annotate(
            textwrap.fill(words, 90),
            (0, 0),
            (0, -40),
            "axes fraction",
            "offset points",
            va="top",
            size=8,
            family=fonts(),
        )
    ax.axhline(1, color=style.QUIET, lw=1)
    ax.set(xlabel="number of colors C", ylabel="Error / Error of Local", title="What fairness adds to the Error")
    return ax


@public
def plot_tradeoff(rows: Rows, *, ax: Axes | None = None) -> Axes:
    """Draw the optimum against the cap. Where it is unproved, a bar runs to the bound.

    Parameters
    ----------
    rows : list of TradeoffRow
        What `tradeoff` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> plot_tradeoff(fairopt.tradeoff(graph)).get_title()
    'The price of fairness'
    """
    ax, rows = axes_or_new(ax), [row for row in rows if row["cost"] is not None]
    caps, costs, bounds = (np.array([row[key] for row in rows]) for key in ("cap", "cost", "lower_bound"))
    proved, scale = costs == bounds, standing_in(rows[0])
    if scale:
        costs, bounds = (np.array([row[key] for row in rows]) for key in scale.entries())
    ax.plot(caps, costs, color=style.QUIET, lw=1)
    ax.plot(caps[proved], costs[proved], "o", color=style.color(0), label="proved optimum")
    if not proved.all():
        ax.vlines(caps[~proved], bounds[~proved], costs[~proved], color=style.CUT, linestyles="dashed")
        ax.plot(caps[~proved], costs[~proved], "s", color=style.CUT, mfc="white", label="best found")
        ax.plot(
            caps[~proved], bounds[~proved], "^", color=style.CUT, label=scale.bound_title if scale else "lower bound"
        )
    spaced = np.append(caps[:-1] - caps[-1] > (caps[0] - caps[-1]) / 14, True)  # no label runs into the last
    ax.set_xticks(caps[spaced], [row["fairness"] for row, shown in zip(rows, spaced) if shown])
    ax.invert_xaxis()
    ax.yaxis.set_major_locator(MaxNLocator(integer=not scale, min_n_ticks=1))
    ax.set(
        xlabel="cap α on each color's share",
        ylabel=scale.title if scale else "disagreements",
        title="The price of fairness",
    )
    ax.legend()
    return ax
