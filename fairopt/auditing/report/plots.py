"""Plots of an audit. Users import them from `fairopt.reports.study_plots`."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from fairopt.auditing.pairing import CONFIDENCE, paired, standings
from fairopt.auditing.report.tables import name_of, worst_of
from fairopt.auditing.results import Audit
from fairopt.problem.errors import some
from fairopt.problem.signatures import public
from fairopt.rendering import style
from fairopt.rendering.figures import DASHES, axes_or_new, fonts, label

_TICKS = (1, 1.2, 1.5, 1.7, 2, 2.5, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100, 300, 1000)


@public
def plot_ratios(audit: Audit, *, ax: Axes | None = None) -> Axes:
    """Draw the distribution of each algorithm's ratios, against its bounds.

    Parameters
    ----------
    audit : Audit
        What `audit` returned.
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
    >>> plot_ratios(fairopt.audit(graph)).get_xlabel()
    'cost / optimum'
    """
    ax = axes_or_new(ax)
    for place, (rows, summary) in enumerate(zip(audit.groups.values(), audit.summary["pipelines"])):
        if ratios := [row["ratio"] for row in rows if row["status"] == "exact"]:
            low, first, middle, third, high = np.percentile(ratios, [0, 25, 50, 75, 100])
            ax.hlines([place, place], [low, first], [high, third], color=style.color(0), lw=[1, 7])
            ax.plot([middle, high], [place, place], "|", color=style.INK, ms=9)
        ax.plot(summary["stated_bound"] or np.nan, place, "D", color=style.CUT, mfc="none", ms=8)
        ax.plot(summary["sharp_bound"] or np.nan, place, "^", color=style.color(2))
        ax.plot(summary["derived_bound"] or np.nan, place, "x", color=style.INK)
    ax.plot([], [], color=style.color(0), lw=7, label="measured: quartiles and range")
    ax.plot([], [], "^", color=style.color(2), label="sharp bound")
    ax.plot([], [], "D", color=style.CUT, mfc="none", label="stated bound")
    ax.plot([], [], "x", color=style.INK, label="derived bound")
    names = [label(f"{rule}  {pipeline}", 44) for rule, pipeline in audit.groups]
    ax.set_yticks(range(len(names)), names, fontsize=8, fontfamily=fonts())
    least = min((row["ratio"] for row in audit.plain_rows if row["status"] == "exact"), default=1)
    ax.set_xlim(0.9 * max(0.1, min(1, least)), 1.5 * max(2, ax.get_xlim()[1]))
    ax.set(xscale="log", xlabel="cost / optimum", ylim=(len(names) - 0.5, -0.5))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(axis="y", color="#eeeeee")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize=8)
    return ax


@public
def plot_losses(audit: Audit, *, ax: Axes | None = None) -> Axes:
    """Draw the factor that each step of the paper's proof gives away.

    Parameters
    ----------
    audit : Audit
        What `audit` returned.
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
    >>> plot_losses(fairopt.audit(graph)).has_data()
    True
    """
    ax = axes_or_new(ax)
    links = [lemma for lemma in audit.summary["lemmas"] if lemma["link"] and lemma["loss"]]
    names = [f"{lemma['source']}\n{lemma['text'].replace('𝒫', 'P')}" for lemma in links]
    bars = ax.barh(range(len(links)), [lemma["loss"] - 1 for lemma in links], left=1, color=style.color(0))
    ax.bar_label(bars, [f"×{lemma['loss']:.2f}" for lemma in links], padding=3)
    ax.set_yticks(range(len(links)), names, fontsize=8)
    ax.invert_yaxis()
    ax.margins(x=0.12)
    ax.set_xlabel("right side / left side (geometric mean)")
    return ax


@public
def plot_profile(audit: Audit, *, ax: Axes | None = None) -> Axes:
    """Draw the performance profile: how often each algorithm is within a factor of the optimum.

    Parameters
    ----------
    audit : Audit
        What `audit` returned.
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
    >>> plot_profile(fairopt.audit(graph, pipelines=["pivot", "local"])).get_ylabel()
    'instances within that factor'
    """
    ax, entrants = axes_or_new(ax), paired(audit.plain_rows)
    worst = max((row["ratio"] for entrant in entrants for row in entrant.rows), default=1)
    for place, (name, rows, *_) in enumerate(entrants):
        if ratios := sorted(row["ratio"] for row in rows):
            shares = np.append(np.arange(len(ratios) + 1), len(ratios)) / len(ratios)
            look: dict[str, Any] = {
                "color": style.color(place),
                "marker": style.marker(place),
                "markevery": 0.2,
                "ms": 5,
            }
            ends = [ratios[0], *ratios, 1.05 * worst]
            ax.step(ends, shares, DASHES[place % len(DASHES)], where="post", label=" " + label(name, 32), **look)
    ax.set(xscale="log", ylim=(0, 1.03), xlabel="cost / optimum", ylabel="instances within that factor")
    ax.xaxis.set_major_locator(FixedLocator(_TICKS[:: 1 if worst < 4 else 2]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(FixedLocator([]))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    if ax.has_data():
        ax.legend(loc="lower right", frameon=False, prop={"family": fonts(), "size": 8})
    return ax


def comparison_figure(audit: Audit) -> Figure:
    """For a paper: the mean ratios with their intervals, beside the performance profile."""
    figure, rows = Figure(figsize=(9, 3.6), layout="constrained"), standings(audit.plain_rows, {}, by_rule=False)
    left, right = (figure.add_subplot(1, 2, place) for place in (1, 2))
    for place, row in enumerate(rows):
        if row["instances"]:
            left.plot([row["mean_low"], row["mean_high"]], [place, place], "|-", color=style.color(place))
            left.plot(row["mean"], place, color=style.color(place), marker=style.marker(place))
    names = [f"{label(name_of(row), 60)}\nworst: {worst_of(row)}" for row in rows]
    axes_or_new(left).axvline(1, color=style.QUIET, lw=1)
    left.set_yticks(range(len(rows)), names, fontsize=9, fontfamily=fonts())
    left.set(ylim=(len(rows) - 0.5, -0.5), xlabel=f"mean of cost / optimum, with its {CONFIDENCE:.0%} interval")
    plot_profile(audit, ax=right)
    shared = some(max(row["instances"] for row in rows), "instance")
    figure.suptitle(f"Means over the {shared} that every algorithm answered", fontsize=10)
    return figure
