"""What the clusters are called on a page, and who has moved since the start."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.given import color_key
from fairopt.problem.problem import Problem


def group_title(label: int) -> str:
    """Group A for cluster 0, and AA after Z. Letters cannot be taken for the labels, which start at 0."""
    letters, rest = "", int(label) + 1
    while rest:
        rest, place = divmod(rest - 1, 26)
        letters = chr(ord("A") + place) + letters
    return f"Group {letters}"


class Origins:
    """The clusters of a start, with −1 for a newcomer, and which clusters of a later clustering continue them."""

    def __init__(self, problem: Problem, labels: Ints, titles: Sequence[str]) -> None:
        self.labels = labels
        titled = {color_key(title): label for label, title in enumerate(titles)}
        names = {v: color_key(name) for v, name in _ruled_names(problem)}
        # A rule that puts a vertex in "Oak" means the start's cluster of that name, whoever else is there.
        self.places = {v: titled[name] for v, name in names.items() if name in titled}

    def heirs(self, labels: Ints) -> dict[int, int]:
        """For as many clusters as can be, the one of the start that it continues, so that the fewest have moved."""
        from scipy.optimize import linear_sum_assignment

        shared, is_placed = np.zeros((labels.max() + 1, self.labels.max() + 1), dtype=np.int64), self.labels >= 0
        np.add.at(shared, (labels[is_placed], self.labels[is_placed]), 1)
        for v, place in self.places.items():
            shared[labels[v], place] += len(labels)
        matched = zip(*linear_sum_assignment(shared, maximize=True))
        return {int(new): int(old) for new, old in matched if shared[new, old]}

    def renumbered(self, labels: Ints) -> Ints:
        """The same clustering, in which each cluster that continues one of the start's has its number."""
        heirs, clusters = self.heirs(labels), range(labels.max() + 1)
        free = (number for number in count() if number not in heirs.values())
        return np.array([heirs[label] if label in heirs else next(free) for label in clusters])[labels]

    def moved(self, labels: Ints) -> list[int]:
        heirs = self.heirs(labels)
        return [v for v, (old, new) in enumerate(zip(self.labels, labels)) if 0 <= old != heirs.get(new)]


def _ruled_names(problem: Problem) -> list[tuple[int, str]]:
    positions = problem.instance.positions
    return [(positions[vertex], name) for rule in problem.others for vertex, name in rule.cluster_names().items()]


def cluster_names(problem: Problem, labels: Ints, inherited: dict[int, str]) -> list[str]:
    """A rule's name comes first, then that of the start, then the next free letter. Empty where all are letters."""
    names, ruled = dict[int, str](), [(int(labels[v]), name) for v, name in _ruled_names(problem)]
    for label, name in [*ruled, *inherited.items()]:
        if color_key(name) not in map(color_key, names.values()):
            names.setdefault(label, name)
    taken = set(map(color_key, names.values()))
    free = (title for title in map(group_title, count()) if color_key(title) not in taken)
    found = [names.get(label) or next(free) for label in range(labels.max() + 1)]
    return [] if found == page_titles([], len(found)) else found


def page_titles(names: Sequence[str], clusters: int) -> list[str]:
    return list(names) or list(map(group_title, range(clusters)))
