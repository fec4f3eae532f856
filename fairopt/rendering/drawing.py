"""Inline SVG pictures of an instance. The vertices keep their places, on a ring or as the rows of a matrix."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.rendering import style
from fairopt.rendering.text import printable

_RING, _FONT = 170, 15
_SIDE, _STRIP = 480, 44
_GRAYS = ("#08306b", "#2171b5", "#6baed6", "#c6dbef", "#f7fbff")
_FRACTION_LOOKS = ((style.KEPT, "7 4"), (style.CUT, "2 3"), ("#009E73", "12 3 2 3"))
_MOST_KINDS = 12
_ROOMY = 20  # vertices, up to which a band has room for a prefix


class Layer(NamedTuple):
    """Some pairs, and how they look as lines and as cells. A layer with no `stroke` or no `fill` is left out there."""

    pairs: Bools
    name: str
    stroke: str | None
    fill: str | None
    width: float = 1.3
    dashes: str = "none"


class Picture(NamedTuple):
    svg: str
    legend: list[tuple[str, str]]  # a swatch, as SVG, and its meaning


def sign_layers(weights: Ints, few: bool) -> list[Layer]:
    return [
        Layer(weights < 0, "dissimilar", style.QUIET if few else None, "white", 1, "4 4"),
        Layer(weights > 0, "similar", style.INK, style.INK),
        *_neutral_layers(weights),
    ]


def _neutral_layers(weights: Ints) -> list[Layer]:
    neutral = (weights == 0) & ~np.eye(len(weights), dtype=np.bool_)
    return [Layer(neutral, style.NEUTRAL_LABEL, None, style.NEUTRAL_CELL)] if neutral.any() else []


def disagreement_layers(weights: Ints, labels: Ints) -> list[Layer]:
    together = labels[:, None] == labels
    return [
        Layer((weights > 0) & together, style.AGREEING, style.INK, style.INK),
        Layer((weights > 0) & ~together, style.CUT_LABEL, style.CUT, style.CUT, 1.7, "7 4"),
        Layer((weights < 0) & together, style.KEPT_LABEL, style.KEPT, style.KEPT_CELL, 2, "1.5 3.5"),
        *_neutral_layers(weights),
    ]


def distance_layers(distance: Ints) -> list[Layer]:
    edges = np.unique(np.linspace(0, distance.max() + 1, len(_GRAYS) + 1).astype(int))
    return [
        Layer(
            (low <= distance) & (distance < high),
            f"distance {low}" + (f" to {high - 1}" if high - 1 > low else ""),
            None,
            shade,
        )
        for low, high, shade in zip(edges, edges[1:], _GRAYS)
    ]


def fraction_layers(together: Floats, names: dict[float, str]) -> list[Layer]:
    """An LP point. Each of a few fractions has its own layer, and many share three."""
    ranges = [(value, value, f"x = {name}") for value, name in names.items()]
    if len(ranges) > len(_FRACTION_LOOKS):
        ranges = [(1e-9, 0.4 - 1e-9, "x < 0.4"), (0.4, 0.6, "x from 0.4 to 0.6"), (0.6 + 1e-9, 1 - 1e-9, "x > 0.6")]
    layers = [
        Layer((low <= together) & (together <= high), name, stroke, None, 1 + 2 * high, dashes)
        for (low, high, name), (stroke, dashes) in zip(ranges, _FRACTION_LOOKS)
    ]
    return [*layers, Layer(together == 1, "x = 1", style.INK, None, 2.6)]


def cut_layers(coefficients: Floats) -> list[Layer]:
    return [
        Layer(coefficients > 0, "added in the cut", "#F0E442", None, 11),
        Layer(coefficients < 0, "subtracted", "#d5d9dd", None, 11),
    ]


class Canvas:
    def __init__(self, instance: Instance, order: Ints) -> None:
        self.instance, self.order, self.n = instance, order, instance.n
        self.is_matrix = instance.n > style.GRAPH_VERTICES
        self.place = np.argsort(order)
        self.tags, shortened = style.tags_for(instance.ids), [style.shortened(vertex, 12) for vertex in instance.ids]
        self.has_own_tags = self.tags != shortened
        self.names = [f"{tag}: {name}" for tag, name in zip(self.tags, shortened)] if self.has_own_tags else shortened
        self.kinds = style.kind_names(instance)
        self.shades = style.colors_for(self.kinds)

    def draw(
        self, layers: Sequence[Layer], bands: Ints | None = None, prefix: str = "", parts: Sequence[Ints] = ()
    ) -> Picture:
        """`bands` labels each vertex's group. With `parts`, the layers are of those fairlets, not of vertices."""
        if self.is_matrix:
            shown = [layer for layer in layers if layer.fill]
            body, half = self._matrix(shown, bands, parts), None
            legend = [
                (f'<rect x="7" y="1" width="14" height="14" fill="{s.fill}" stroke="#999"/>', s.name) for s in shown
            ]
        else:
            shown = [layer for layer in layers if layer.stroke]
            body, half = (
                self._ring(shown, bands, prefix, parts),
                _RING + 52 + 0.66 * _FONT * max(map(style.width, self.names)),
            )
            legend = [(f'<path d="M0 8H28" {_line_style(layer)}/>', layer.name) for layer in shown]
        box = (
            f"{-half:.0f} {-half:.0f} {2 * half:.0f} {2 * half:.0f}"
            if half
            else f"{-_STRIP - 2} -22 {_SIDE + _STRIP + 6} {_SIDE + 26}"
        )
        kinds = self.kinds if self.instance.groups else []
        legend += [(self._shape(kind, 14, 8, 6), name) for kind, name in enumerate(kinds[:_MOST_KINDS])]
        legend += [("", f"and {len(kinds) - _MOST_KINDS} more colors")] if len(kinds) > _MOST_KINDS else []
        swatches = [(f'<svg viewBox="0 0 28 16" class="swatch">{swatch}</svg>', name) for swatch, name in legend]
        return Picture(f'<svg viewBox="{box}" class="picture" role="img" font-size="{_FONT}">{body}</svg>', swatches)

    def _at(self, place: float, radius: float) -> tuple[float, float]:
        angle = 2 * math.pi * (place + 0.5) / self.n
        return radius * math.sin(angle), -radius * math.cos(angle)

    def _ring(self, layers: Sequence[Layer], bands: Ints | None, prefix: str, parts: Sequence[Ints]) -> str:
        size = min(12, 330 / self.n)
        bend = 0.4 if self.n > 12 else 0
        ends = [self._at(place, _RING) for place in self.place]
        pieces = [] if bands is None else self._bands(bands, prefix)
        if parts:
            hubs = self._hubs(parts, ends)
            pieces += [
                _lines(
                    [(hub, ends[v]) for hub, part in zip(hubs, parts) for v in part],
                    'stroke="#d5d9dd" stroke-width="3"',
                )
            ]
            ends = hubs
        pieces += [
            _lines([(ends[u], ends[v]) for u, v in np.argwhere(np.triu(layer.pairs, 1))], _line_style(layer), bend)
            for layer in layers
        ]
        for number, (x, y) in enumerate(ends if parts else (), 1):
            pieces.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{size + 6:.1f}" fill="white" stroke="{style.INK}"/>')
            pieces.append(svg_text(x, y, f"P{number}", f'font-size="{size + 2:.0f}"'))
        for v, place in enumerate(self.place):
            x, y = self._at(place, _RING)
            turn = (360 * (place + 0.5) / self.n) % 180 - 90  # along the radius, and never upside down
            tx, ty = self._at(place, _RING + 44)
            anchor = "start" if 2 * place + 1 < self.n else "end"
            if max(map(style.width, self.names)) <= (4 if self.n <= 12 else 3):
                name = svg_text(*self._at(place, _RING + 52), self.names[v])
            else:
                name = svg_text(tx, ty, self.names[v], f'transform="rotate({turn:.1f} {tx:.1f} {ty:.1f})"', anchor)
            halo = f'<circle class="halo" cx="{x:.1f}" cy="{y:.1f}" r="{size + 5:.1f}"/>'
            pieces.append(self._vertex(v, halo + self._shape(self.instance.kinds[v], x, y, size) + name))
        return "".join(pieces)

    def _hubs(self, parts: Sequence[Ints], ends: list[tuple[float, float]]) -> list[tuple[float, float]]:
        """Evenly around an inner ring, each as near its members as the others allow."""
        from scipy.optimize import linear_sum_assignment

        radius, step = _RING - (75 if len(parts) < 9 else 40), self.n / len(parts)
        spots = np.array([self._at((k + 0.3) * step - 0.5, radius) for k in range(len(parts))])
        middles = np.array([np.array(ends)[part].mean(axis=0) for part in parts])
        return [(x, y) for x, y in spots[linear_sum_assignment(-middles @ spots.T)[1]].tolist()]

    def _runs(self, bands: Ints) -> list[tuple[int, int, int]]:
        """Each stretch of neighboring places with one label: the label, its first place and its last."""
        stretches = ((label, list(places)) for label, places in groupby(range(self.n), lambda p: bands[self.order[p]]))
        return [(int(label), places[0], places[-1]) for label, places in stretches]

    def _bands(self, bands: Ints, prefix: str) -> list[str]:
        pieces, radius, reach = [], _RING + 28, min(0.44, self.n / 22)
        prefix = prefix if self.n <= _ROOMY else ""
        for label, first, last in self._runs(bands):
            steps = np.linspace(first - reach, last + reach, 6 + 80 * (last - first + 1) // self.n)
            path = " ".join("{:.1f},{:.1f}".format(*self._at(step, radius)) for step in steps)
            pieces.append(f'<polyline points="{path}" fill="none" stroke="#dfe3e8" stroke-width="19"/>')
            pieces.append(
                svg_text(
                    *self._at((first + last) / 2, radius), f"{prefix}{label + 1}", 'font-size="12" font-weight="600"'
                )
            )
        return pieces

    def _matrix(self, layers: Sequence[Layer], bands: Ints | None, parts: Sequence[Ints]) -> str:
        cell, index = _SIDE / self.n, np.arange(self.n)
        for number, part in enumerate(parts):
            index[part] = number
        index, pieces = index[self.order], []
        for layer in layers:
            change = np.diff(layer.pairs[np.ix_(index, index)].astype(np.int8), prepend=0, append=0)
            spans = zip(np.argwhere(change > 0).tolist(), np.argwhere(change < 0)[:, 1].tolist())
            path = "".join(f"M{x} {y}H{end}v1H{x}z" for (y, x), end in spans)
            pieces.append(
                f'<path d="{path}" fill="{layer.fill}" transform="scale({cell:.5f})" shape-rendering="crispEdges"/>'
            )
        for _, first, last in [] if bands is None else self._runs(bands):
            x, length = first * cell, (last - first + 1) * cell
            pieces.append(
                f'<rect x="{x + 0.6:.1f}" y="-14" width="{max(0.6, length - 1.2):.1f}" height="9" fill="#5f6b76"/>'
            )
        pieces.append(f'<rect width="{_SIDE}" height="{_SIDE}" fill="none" stroke="#999"/>')
        kinds = int(self.instance.kinds.max()) + 1
        for v, place in enumerate(self.place):  # a color also has a column of its own in the strip on the left
            kind, y, wide = int(self.instance.kinds[v]), place * cell, (_STRIP - 6) / kinds
            band = f'y="{y:.2f}" height="{cell:.2f}"'
            mark = f'<rect x="{kind * wide - _STRIP:.1f}" width="{wide:.1f}" {band} fill="{self.shades[kind]}"/>'
            row = f'<rect class="halo" x="{-_STRIP}" width="{_SIDE + _STRIP}" {band}/>'
            pieces.append(self._vertex(v, mark + row))
        return "".join(pieces)

    def _shape(self, kind: int, x: float, y: float, radius: float) -> str:
        points = " ".join(f"{px:.1f},{py:.1f}" for px, py in style.corners(kind, x, y, radius))
        return f'<polygon points="{points}" fill="{self.shades[kind]}" stroke="white"/>'

    def _vertex(self, v: int, body: str) -> str:
        name = escape(printable(self.instance.ids[v]))
        return f'<g class="vertex" data-vertex="{v}"><title>{name}</title>{body}</g>'


def _line_style(layer: Layer) -> str:
    return f'stroke="{layer.stroke}" stroke-width="{layer.width}" stroke-dasharray="{layer.dashes}"'


def _lines(segments: Sequence[tuple[tuple[float, float], tuple[float, float]]], look: str, bend: float = 0) -> str:
    """`bend` pulls each line toward the center, clear of the vertices between its ends."""
    pull = (1 - bend) / 2
    path = "".join(
        f"M{x:.1f} {y:.1f}Q{(x + u) * pull:.1f} {(y + v) * pull:.1f} {u:.1f} {v:.1f}" for (x, y), (u, v) in segments
    )
    return f'<path d="{path}" fill="none" {look}/>'


def svg_text(x: float, y: float, text: str, extra: str = "", anchor: str = "middle") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" dominant-baseline="central"'
    return f"<text {place} {extra}>{escape(text)}</text>"
