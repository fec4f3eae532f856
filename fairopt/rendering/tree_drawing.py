"""A small branch-and-bound tree as inline SVG."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from fairopt.rendering import style
from fairopt.rendering.drawing import Picture, svg_text

_FONT, _HEIGHT, _LEVEL = 15, 58, 84
_FILLS = {
    "optimum": "#bfe8d5",
    "clustering": "#e2f3ea",
    "pruned": "#e3e3e3",
    "infeasible": "#e3e3e3",
    "open": "#fdf0e6",
}


class Box(NamedTuple):
    """What was fixed on the way here, the LP's value, and why the branch ends, if it does."""

    fixing: str
    value: str
    end: str
    children: list[Box]

    def walk(self, level: int = 0) -> Iterator[tuple[Box, int]]:
        yield self, level
        for child in self.children:
            yield from child.walk(level + 1)


def draw_tree(root: Box) -> Picture:
    width = 0.56 * _FONT * max(10, *(style.width(box.fixing) for box, _ in root.walk())) + 8
    places = count()
    lines: list[str] = []
    boxes: list[str] = []

    def draw(box: Box, level: int) -> float:
        """Gives the box's middle. A parent stands between its children, so all boxes of a level are two steps apart."""
        ends = [draw(child, level + 1) for child in box.children[:1]]
        x, y = next(places) * (width / 2 + 3), level * _LEVEL
        ends += [draw(child, level + 1) for child in box.children[1:]]
        lines.extend(f"M{x:.1f} {y + _HEIGHT}L{end:.1f} {y + _LEVEL}" for end in ends)
        look = f'fill="{_FILLS.get(box.end, "white")}" stroke="{style.INK}" rx="5"'
        boxes.append(f'<rect x="{x - width / 2:.1f}" y="{y}" width="{width:.1f}" height="{_HEIGHT}" {look}/>')
        boxes.append(svg_text(x, y + 11, box.fixing))
        boxes.append(svg_text(x, y + 30, box.value, 'font-weight="700"'))
        boxes.append(svg_text(x, y + 48, box.end, 'font-size="13"'))
        return x

    draw(root, 0)
    span, depth = (next(places) - 1) * (width / 2 + 3), max(level for _, level in root.walk())
    full_width = span + width + 4
    box = f"{(span - full_width) / 2:.0f} -2 {full_width:.0f} {depth * _LEVEL + _HEIGHT + 4}"
    size = f'style="max-width: {1.5 * full_width:.0f}px; margin: auto"'  # so that a single box is not blown up
    body = f'<path d="{"".join(lines)}" stroke="{style.INK}"/>{"".join(boxes)}'
    return Picture(f'<svg viewBox="{box}" class="picture" role="img" font-size="{_FONT}" {size}>{body}</svg>', [])
