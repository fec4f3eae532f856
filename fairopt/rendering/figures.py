"""Matplotlib figures: made without a screen, saved atomically, and with users' text kept as text."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from functools import cache
from statistics import fmean

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fairopt.formats.writing.atomic import PLOT_SUFFIXES, PathLike, check_destination, write_atomically
from fairopt.rendering import style

DASHES = ("-", "--", ":", "-.")
_SIZE = (6.4, 4.2)  # inches
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Noto Sans", "Arial Unicode MS", "Microsoft YaHei", "Segoe UI")


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


@cache
def fonts() -> list[str]:
    """Matplotlib's own font, then those installed that cover other scripts."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]


@cache
def _drawable() -> frozenset[int]:
    files = (font_manager.findfont(font_manager.FontProperties(family=[name])) for name in fonts())
    return frozenset(code for file in files for code in font_manager.get_font(file).get_charmap())


def label(text: str, columns: int = 24) -> str:
    """A user's text for a plot: a $ starts no formula, and a character that no font has shows as its code, U+4E2D."""
    shown = "".join(c if ord(c) in _drawable() else f"[U+{ord(c):04X}]" for c in style.shortened(text, columns))
    return shown.replace("$", r"\$")


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(suffix)
    # A PDF gets TrueType fonts, since many venues refuse Matplotlib's default, Type 3.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "fairopt", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=suffix[1:], dpi=130, metadata=undated)
    return buffer.getvalue()


def save_figure(figure: Figure, path: PathLike) -> None:
    write_atomically(path, figure_bytes(figure, check_destination(path, PLOT_SUFFIXES)))


def drawn(draw: Callable[[Axes], object], size: tuple[float, float] = _SIZE) -> Figure:
    figure = Figure(figsize=size, layout="constrained")
    draw(figure.add_subplot())
    return figure


def save_plot(draw: Callable[[Axes], object], path: PathLike, size: tuple[float, float] = _SIZE) -> None:
    save_figure(drawn(draw, size), path)


def inline_svg(figure: Figure) -> str:
    """For a page: without the prolog, the metadata, or a style that would leak out of the picture."""
    svg = figure_bytes(figure, ".svg").decode()
    return re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)


def plot_means(ax: Axes, series: dict[str, dict[int, list[float]]]) -> None:
    """One line a series, through the mean at each x."""
    for index, (name, values) in enumerate(series.items()):
        xs = sorted(values)
        means = [fmean(values[x]) for x in xs]
        ax.plot(
            xs,
            means,
            DASHES[index % 4],
            color=style.color(index),
            marker=style.marker(index),
            label=" " + label(name, 32),
        )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if series:
        ax.legend(frameon=False, prop={"family": fonts(), "size": 9})
