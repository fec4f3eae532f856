"""The manual's figure for each kind of benchmark, drawn from the data file."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from matplotlib.axes import Axes

from benchmarks.measured import Measured, value_of
from benchmarks.summaries import FAIR_SETS, LIBRARIES, is_proved, own_rows, runs_by_graph, waits
from fairopt.rendering import style
from fairopt.rendering.figures import DASHES


def _dots(ax: Axes, names: Sequence[str], series: Mapping[str, Sequence[str]], label: str, log: bool = True) -> None:
    """A row for each name. A cell that starts with > is drawn as an arrow, and one with no number as a remark."""
    for index, (title, cells) in enumerate(series.items()):
        color = style.color(index)
        ax.plot([], [], "o", color=color, label=title)
        for row, cell in enumerate(cells):
            if math.isnan(value := value_of(cell)):
                remark = f"{title}: {'failed' if cell.startswith('failed') else 'none found'}"
                ax.text(1, row, remark, transform=ax.get_yaxis_transform(), ha="right", va="center", fontsize=8)
            else:
                ax.plot(value, row, ">" if cell.startswith(">") else "o", color=color, ms=8 - 2 * index)
    if any(cell.startswith(">") for cells in series.values() for cell in cells):
        ax.plot([], [], ">", color=style.QUIET, label="at least")
    ax.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5), xlabel=label)
    if log:
        ax.set_xscale("log")
        ax.xaxis.set(major_formatter="{x:g}", minor_formatter="")
    ax.grid(axis="y", color=style.NEUTRAL_CELL)
    if len(series) > 1:
        ax.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=9, borderaxespad=0)


def _shares_proved(ax: Axes, series: Mapping[str, Sequence[str]]) -> None:
    start, end = (pick(value_of(cell) for cells in series.values() for cell in cells) for pick in (min, max))
    for index, (title, cells) in enumerate(series.items()):
        times = sorted(value_of(cell) for cell in cells if is_proved(cell))
        shares = [100 * count / len(cells) for count in (*range(len(times) + 1), len(times))]
        look = {"color": style.color(index), "linestyle": DASHES[index % len(DASHES)], "label": title}
        ax.step([0.8 * start, *times, 1.1 * end], shares, where="post", **look)
    ax.set(xscale="log", xlabel="seconds, for the whole process", ylabel="instances proved, %", ylim=(-2, 102))
    ax.xaxis.set(major_formatter="{x:g}", minor_formatter="")
    ax.set_xticks([tick for tick in (0.5, 1, 2, 5, 10, 20, 60) if 0.8 * start <= tick <= 1.1 * end])
    ax.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8, borderaxespad=0)


def _paper(data: Measured, ax: Axes) -> None:
    runs = runs_by_graph(data)
    own, _, ilp = ([row["seconds"] for row in rows] for rows in zip(*runs.values()))
    _dots(ax, list(runs), {"fairopt": own, "the best ILP": ilp}, "seconds to a proof")


def _noisy(data: Measured, ax: Axes) -> None:
    series: dict[str, list[str]] = {}
    for row in data.rows("noisy", table=1):
        if row["solver"] == "fairopt":
            series.setdefault(f"{row['vertices']} vertices", []).append(row["seconds"])
    _shares_proved(ax, series)


def _sets(titles: Mapping[str, str], data: Measured, ax: Axes) -> None:
    _shares_proved(ax, {title: [row["seconds"] for row in own_rows(data, name)] for name, title in titles.items()})


def _large(data: Measured, ax: Axes) -> None:
    rows = [row for row in data.rows("large", "sparse") if not is_proved(row["seconds"])]
    gaps = [f"{100 * (1 - value_of(row['bound']) / value_of(row['cost'])):f}" for row in rows]
    _dots(ax, [row["instance"] for row in rows], {"fairopt": gaps}, "gap at the time limit, %")


def _modularity(data: Measured, ax: Axes) -> None:
    rows = data.rows("modularity")
    series = {name: [row[f"{name}, s"] for row in rows] for name in ("fairopt", "igraph")}
    _dots(ax, [f"{row['graph']}, n = {row['vertices']}" for row in rows], series, "seconds to a proof")


def _teams(data: Measured, ax: Axes) -> None:
    teams, years = data.rows("teams"), data.rows("years")
    names = [row["people, sizes and rules"] for row in teams] + [f"a year of {row['pupils']}" for row in years]
    ratios = [f"{value_of(row['CP-SAT: cost']) / value_of(row['cost']):f}" for row in teams + years]
    _dots(ax, names, {"CP-SAT": ratios}, "CP-SAT's cost over fairopt's", log=False)
    ax.axvline(1, color=style.QUIET, zorder=0)


def _heuristics(data: Measured, ax: Axes) -> None:
    rows = data.rows("scale")
    columns = {"the paper's algorithm": "Error", "the search": "Error of the search in that time"}
    series = {title: [row[column] for row in rows] for title, column in columns.items()}
    _dots(ax, [row["1,600 texts, 16 colors"] for row in rows], series, "the share of pairs that disagree", log=False)


def _parts(data: Measured, ax: Axes) -> None:
    """Where only the run with the part ends in a proof, the other needs at least the limit."""
    rows, more_work, wider_gap = data.rows("ablation"), {}, {}
    for row in rows:
        own, other = value_of(row["with it"]), value_of(row["without it"])
        if row["with it"].startswith("gap"):
            wider_gap[row["part"]] = f"{other / own:f}"
        elif row["without it"].startswith("gap"):
            more_work[row["part"]] = f"> {value_of(row['work limit']) / own:f}"
        else:
            more_work[row["part"]] = f"{other / own:f}"
    names = [*more_work, *(f"{part} (gap)" for part in wider_gap)]
    _dots(
        ax, names, {"": [*more_work.values(), *wider_gap.values()]}, "work or gap without the part, over that with it"
    )
    ax.axvline(1, color=style.QUIET, zorder=0)


def _waits(data: Measured, ax: Axes) -> None:
    times = waits(data)
    _dots(ax, list(times), {"fairopt": [f"{seconds:f}" for seconds in times.values()]}, "seconds")


# Each has its height in inches.
FIGURES: dict[str, tuple[Callable[[Measured, Axes], None], float]] = {
    "paper": (_paper, 2.6),
    "noisy": (_noisy, 3.2),
    "fair": (partial(_sets, FAIR_SETS), 3.6),
    "large": (_large, 2.4),
    "modularity": (_modularity, 3.4),
    "teams": (_teams, 4.8),
    "libraries": (partial(_sets, LIBRARIES), 3.0),
    "heuristics": (_heuristics, 3.6),
    "parts": (_parts, 5.8),
    "waits": (_waits, 2.9),
}
