"""A step of a lesson, and what all steps are drawn on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fairopt.problem import measures
from fairopt.problem.arrays import Ints
from fairopt.problem.result import Result
from fairopt.rendering import drawing, style
from fairopt.rendering.drawing import Canvas, Layer, Picture
from fairopt.rendering.table import Table
from fairopt.studies.walkthrough import Walkthrough

TABLE_ROWS, FEW = 8, 12


@dataclass
class Step:
    key: str
    title: str
    text: list[str]
    facts: dict[str, float | None] = field(default_factory=dict)
    pictures: list[tuple[str, Picture, Ints | None]] = field(default_factory=list)  # caption, picture and its clusters
    table: Table | None = None
    listing: str = ""
    reading: str = ""  # how to read the picture, which the terminal leaves out
    in_terminal: str = ""  # what the terminal shows in place of the picture


class Scene:
    """What the steps share: the run, and one canvas on which every vertex keeps its place."""

    def __init__(self, walk: Walkthrough) -> None:
        self.walk, self.instance = walk, walk.problem.instance
        n, best = self.instance.n, np.array(walk.optimum.labels)
        self.labels = measures.canonical(walk.algorithm.run.labels) if walk.algorithm else best
        self.fairlet = measures.labels_of(walk.algorithm.analysis.fairlets.parts, n) if walk.algorithm else None
        within = best if self.fairlet is None else self.fairlet
        leaders = np.unique(within, return_index=True)[1][within]  # a fairlet stays in one piece
        in_blocks = np.lexsort((self.instance.kinds, within, best[leaders], self.labels))
        # A ring keeps the order of the file, so that an edit moves no vertex. A matrix is legible only in blocks.
        self.canvas = Canvas(self.instance, in_blocks if n > style.GRAPH_VERTICES else np.arange(n))
        self.signs = drawing.sign_layers(self.instance.signs, n <= FEW)

    def show(self, layers: Sequence[Layer], bands: Ints | None = None) -> list[tuple[str, Picture, Ints | None]]:
        return [("", self.canvas.draw(layers, bands, "P"), None)]

    def clustered(self, labels: Ints | Sequence[int], caption: str = "") -> tuple[str, Picture, Ints]:
        labels = np.array(labels)
        return caption, self.canvas.draw(drawing.disagreement_layers(self.instance.signs, labels), labels), labels

    def members(self, vertices: Ints, most: int = 6) -> str:
        names = [self.instance.ids[v] for v in vertices[:most]]
        return ", ".join(names) + (f" and {len(vertices) - most} more" if len(vertices) > most else "")


def best_name(result: Result) -> str:
    return "the best clustering" if result.status == "optimal" else "the best clustering found in the time limit"


def clipped(header: list[str], rows: list[list[str]], text_columns: int = 1) -> Table | None:
    if len(rows) > TABLE_ROWS:
        rows = [*rows[: TABLE_ROWS - 1], [f"{len(rows) - TABLE_ROWS + 1} more", *[""] * (len(header) - 1)]]
    return Table(header, rows, text_columns) if rows else None
