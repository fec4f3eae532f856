"""Plots of comparisons, tradeoffs and audits. Each draws on `ax` or in a new figure, and returns its axes."""

from __future__ import annotations

from collections import defaultdict
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from fairopt.auditing.results import Audit
from fairopt.reports import style
from fairopt.reports.figures import axes_or_new, fonts, label
from fairopt.reports.tables import Rows
from fairopt.studies.comparison import LOCAL, MATCH, REPEATED_MATCH

_DASHES = ("-", "--", ":", "-.")


def _lines(ax: Axes, series: dict[str, dict[int, list[float]]]) -> None:
    """One line a series, through the mean at each x."""
    for index, (name, values) in enumerate(series.items()):
        xs = sorted(values)
        means = [fmean(values[x]) for x in xs]
        ax.plot(
            xs,
            means,
            _DASHES[index % 4],
            color=style.color(index),
            marker=style.marker(index),
            label=" " + label(name, 32),
        )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if series:
        ax.legend(frameon=False, prop={"family": fonts(), "size": 9})


def plot_error_by_colors(rows: Rows, *, ax: Axes | None = None) -> Axes:
    """The paper's figure: the fair pipelines' Error over that of Local, against the number of colors."""
    ax = axes_or_new(ax)
    series: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    local = 0.0
    for row in rows:  # Local comes first for each instance
        local = row["error"] if row["method"] == LOCAL else local
        if row["method"] in (MATCH, REPEATED_MATCH) and local:
            series[row["method"]][row["colors"]].append(row["error"] / local)
    _lines(ax, series)
    ax.axhline(1, color=style.QUIET, lw=1)
    ax.set(xlabel="number of colors C", ylabel="Error / Error of Local", title="What fairness adds to the Error")
    return ax


def plot_tradeoff(rows: Rows, *, ax: Axes | None = None) -> Axes:
    """The optimal cost against the cap. Where it is unproved, a bar runs down to the bound."""
    ax = axes_or_new(ax)
    caps, costs, bounds = (np.array([row[key] for row in rows]) for key in ("cap", "cost", "lower_bound"))
    proved = costs == bounds
    ax.plot(caps, costs, color=style.QUIET, lw=1)
    ax.plot(caps[proved], costs[proved], "o", color=style.color(0), label="proved optimum")
    if not proved.all():
        ax.vlines(caps[~proved], bounds[~proved], costs[~proved], color=style.CUT, linestyles="dashed")
        ax.plot(caps[~proved], costs[~proved], "s", color=style.CUT, mfc="white", label="best found")
        ax.plot(caps[~proved], bounds[~proved], "^", color=style.CUT, label="lower bound")
    spaced = np.append(caps[:-1] - caps[-1] > (caps[0] - caps[-1]) / 14, True)  # no label runs into the last
    ax.set_xticks(caps[spaced], [row["fairness"] for row, shown in zip(rows, spaced) if shown])
    ax.invert_xaxis()
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="cap α on each color's share", ylabel="disagreements", title="The price of fairness")
    ax.legend(frameon=False)
    return ax


def plot_ratios(audit: Audit, *, ax: Axes | None = None) -> Axes:
    """The distribution of each pipeline's exact ratios, against its bounds."""
    ax = axes_or_new(ax)
    for place, (rows, summary) in enumerate(zip(audit.groups.values(), audit.summary["pipelines"])):
        if ratios := [row["ratio"] for row in rows if row["status"] == "exact"]:
            low, first, middle, third, high = np.percentile(ratios, [0, 25, 50, 75, 100])
            ax.hlines([place, place], [low, first], [high, third], color=style.color(0), lw=[1, 7])
            ax.plot([middle, high], [place, place], "|", color=style.INK, ms=9)
        ax.plot(summary["stated_bound"] or np.nan, place, "D", color=style.CUT, mfc="none", ms=8)
        ax.plot(summary["derived_bound"] or np.nan, place, "x", color=style.INK)
    ax.plot([], [], color=style.color(0), lw=7, label="measured: quartiles and range")
    ax.plot([], [], "D", color=style.CUT, mfc="none", label="stated bound")
    ax.plot([], [], "x", color=style.INK, label="derived bound")
    names = [label(f"{rule}  {pipeline}", 44) for rule, pipeline in audit.groups]
    ax.set_yticks(range(len(names)), names, fontsize=8, fontfamily=fonts())
    ax.set_xlim(0.9, 1.5 * max(2, ax.get_xlim()[1]))
    ax.set(xscale="log", xlabel="cost / optimum", ylim=(len(names) - 0.5, -0.5))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(axis="y", color="#eeeeee")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, fontsize=8)
    return ax


def plot_ratio_by(audit: Audit, key: str, *, ax: Axes | None = None) -> Axes:
    """The mean exact ratio against `n` or `colors`, for each solver of the reduced instance."""
    ax = axes_or_new(ax)
    series: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in audit.rows:
        if row["status"] == "exact":
            series[row["pipeline"].rpartition("+")[2]][row[key]].append(row["ratio"])
    _lines(ax, series)
    ax.set(xlabel="vertices n" if key == "n" else "colors C", ylabel="mean of cost / optimum")
    return ax


def plot_losses(audit: Audit, *, ax: Axes | None = None) -> Axes:
    """The factor that each link of the proof gives away."""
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
