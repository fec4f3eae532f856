"""Plots of comparisons, tradeoffs, optima and audits. Each draws on `ax` or in a new figure, and returns its axes."""

from __future__ import annotations

import logging
import textwrap
from collections import defaultdict
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fairopt.auditing.report.factor_plots import plot_ratios_by, write_audit_plot
from fairopt.auditing.report.plots import plot_losses, plot_profile, plot_ratios
from fairopt.problem.signatures import public
from fairopt.problem.standing import standing_in
from fairopt.rendering import style
from fairopt.rendering.figures import axes_or_new, fonts, label, plot_means
from fairopt.rendering.table import Rows
from fairopt.studies.comparison import HUB, LOCAL, MATCH, REPEATED_MATCH
from fairopt.studies.optima import Optima

__all__ = [
    "plot_error_by_colors",
    "plot_losses",
    "plot_optima",
    "plot_profile",
    "plot_ratios",
    "plot_ratios_by",
    "plot_tradeoff",
    "write_audit_plot",
]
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


@public
def plot_optima(found: Optima, *, ax: Axes | None = None) -> Axes:
    """Draw the pairs as a matrix: together in every optimum, in some, or in none.

    The vertices stand in the order of the first optimum's clusters, so each dark block is a group that stays together.

    Parameters
    ----------
    found : Optima
        What `optima` returned.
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
    >>> path = fairopt.Instance.from_edges([("a", "b"), ("b", "c")])
    >>> plot_optima(fairopt.optima(path)).get_title()
    '3 optimal clusterings'
    """
    ax, kinds, labels = axes_or_new(ax), found._kinds_of_pair, np.array(found.labels)
    order = np.lexsort((kinds["always"].argmax(axis=1), labels, -np.bincount(labels)[labels]))
    cells = np.select(list(kinds.values()), [0, 1, 2], 3)[np.ix_(order, order)]
    shades = {"always together": style.INK, "sometimes": style.color(4), "open": style.color(1), "never": "white"}
    ax.imshow(cells, cmap=ListedColormap(list(shades.values())), vmin=0, vmax=3, interpolation="nearest")
    names = [label(found.instance.ids[v], 14) for v in order] if len(order) <= style.GRAPH_VERTICES else []
    ax.set_xticks(range(len(names)), names, family=fonts(), size=8, rotation=90 if len("".join(names)) > 50 else 0)
    ax.set_yticks(range(len(names)), names, family=fonts(), size=8)
    ax.set(title=found._headline.capitalize(), ylabel="vertices, by their cluster in one optimum")
    ax.spines[:].set_visible(True)
    patches = [Patch(facecolor=shade, edgecolor=style.QUIET, label=name) for name, shade in shades.items()]
    if not kinds["open"].any():
        del patches[2]
    ax.legend(handles=patches, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    return ax
