"""A network by community: each one in a disk, and the disks near those that they have edges to."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from fairopt.problem.arrays import Bools, Floats, Ints
from fairopt.problem.instance import Instance
from fairopt.problem.measures import parts_of
from fairopt.rendering import style
from fairopt.rendering.figures import label

_MOST_EDGES, _MOST_KINDS = 20_000, 12
_SPRUNG = 450  # the most members of a community that are placed by forces
_MARGIN = 0.7  # around a disk, in which a vertex has about unit area
_MOST_BENT = 20  # vertices; with more, bent lines are harder to follow than straight ones
_BENDS = np.array([0, 0.05, -0.05, 0.1, -0.1, 0.17, -0.17])  # as shares of a line's length, the least first
_CLEARANCE = 0.035  # between a line and another vertex, as a share of the picture
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def draw_network(ax: Axes, instance: Instance, labels: Ints) -> Floats:
    """Returns the places of the vertices."""
    network, parts = instance.objective.network, parts_of(labels)
    assert network is not None
    edges = np.column_stack((network.first, network.second))[(network.values > 0) & (network.first != network.second)]
    is_inside = labels[edges[:, 0]] == labels[edges[:, 1]]
    radii = np.sqrt([len(part) for part in parts])
    centers, places = _packed(radii + _MARGIN, labels[edges[~is_inside]]), np.zeros((instance.n, 2))
    for c, part in enumerate(parts):
        places[part] = centers[c] + (radii[c] - 0.4) * _in_a_disk(part, edges[is_inside & (labels[edges[:, 0]] == c)])
        ax.add_patch(Circle(tuple(centers[c]), radii[c] + 0.2, facecolor="#f1f3f4", edgecolor="#aab0b6", zorder=0))
    _draw_edges(ax, places, edges, is_inside, style.CUT)
    kinds, size = style.kind_names(instance), _dot_size(instance)
    for kind, shade in enumerate(style.colors_for(kinds)):
        name = kind_label(instance, kinds[kind]) if instance.groups and kind < _MOST_KINDS else ""
        x, y = places[instance.kinds == kind].T
        ax.scatter(x, y, s=size, marker=style.marker(kind), color=shade, linewidths=0, zorder=3, label=name)
    return places


def draw_at(ax: Axes, instance: Instance, labels: Ints, places: Floats, names: Sequence[str]) -> None:
    """At the user's places, where clusters may mingle. So a vertex's hue shows its cluster, and its shape its color."""
    if instance.objective.network or instance.n > style.GRAPH_VERTICES:
        edges = np.argwhere(np.triu(instance.similar))
        _draw_edges(ax, places, edges, labels[edges[:, 0]] == labels[edges[:, 1]], style.QUIET)
    else:
        draw_pairs(ax, instance, labels, places)
    if labels.max() < 20:
        hues = colormaps["tab10" if labels.max() < 10 else "tab20"](labels)
    else:
        hues = colormaps["turbo"](labels * _GOLDEN_ANGLE / (2 * np.pi) % 1)
    for kind, name in enumerate(style.kind_names(instance)):
        own = instance.kinds == kind
        x, y = places[own].T
        ax.scatter(x, y, s=_dot_size(instance), marker=style.marker(kind), c=hues[own], linewidths=0, zorder=3)
        if instance.groups and kind < _MOST_KINDS:
            ax.scatter([], [], marker=style.marker(kind), color=style.QUIET, label=kind_label(instance, name))
    if labels.max() >= _MOST_KINDS:
        ax.plot([], [], " ", label="one hue for each cluster")
        return
    for cluster, first in zip(*np.unique(labels, return_index=True)):
        ax.plot([], [], color=hues[first], lw=5, label=f"cluster {label(names[cluster], 16)}")


def draw_pairs(ax: Axes, instance: Instance, labels: Ints, places: Floats) -> None:
    """The similar pairs, and every disagreement."""
    positive, negative = np.triu(instance.weights > 0), np.triu(instance.weights < 0)
    together = labels[:, None] == labels
    for pairs, name, shade, dashes in (
        (positive & together, style.AGREEING, style.INK, "solid"),
        (positive & ~together, style.CUT_LABEL, style.CUT, "dashed"),
        (negative & together, style.KEPT_LABEL, style.KEPT, "dotted"),
    ):
        paths = _clear_paths(places, np.argwhere(pairs))
        ax.add_collection(LineCollection(paths, colors=shade, linestyles=dashes, lw=0.9, alpha=0.75, label=name))


def kind_label(instance: Instance, name: str) -> str:
    """Where groups overlap, the names of their columns would leave no room for what tells the kinds apart."""
    return " " + (label(re.sub(r"[^,:]*:", " ", name).strip(), 28) if instance.overlapping else label(name, 18))


def _clear_paths(places: Floats, pairs: Ints) -> list[Floats]:
    """A line for each pair. In a small picture, one that would run through another vertex bends around it."""
    if len(places) > _MOST_BENT:
        return list(places[pairs])
    room, along, paths = _CLEARANCE * np.ptp(places, axis=0).max(), np.linspace(0, 1, 41)[:, None], []
    for u, v in pairs:
        step, others = places[v] - places[u], np.delete(places, [u, v], axis=0)
        bulge = 4 * along * (1 - along) * np.array([-step[1], step[0]])
        curves = places[u] + along * step + _BENDS[:, None, None] * bulge
        gaps = np.linalg.norm(curves[:, :, None] - others, axis=3).min(axis=(1, 2), initial=room)
        paths.append(curves[gaps.argmax()])
    return paths


def _dot_size(instance: Instance) -> float:
    return float(np.clip(6_000 / instance.n, 3, 70))


def _draw_edges(ax: Axes, places: Floats, edges: Ints, is_inside: Bools, between: str) -> None:
    stride, faint = 1 + len(edges) // _MOST_EDGES, float(np.clip(18 / len(edges) ** 0.5, 0.1, 0.8)) if len(edges) else 1
    for chosen, name, shade, dashes in (
        (is_inside, "edge inside", style.INK, "solid"),
        (~is_inside, "edge between", between, "dashed"),
    ):
        lines = _clear_paths(places, edges[chosen][::stride])
        ax.add_collection(LineCollection(lines, colors=shade, linestyles=dashes, lw=0.7, alpha=faint))
        ax.plot([], [], color=shade, linestyle=dashes, lw=0.9, label=name + f" (one in {stride})" * (stride > 1))


def _spiral(count: int) -> Floats:
    """Points that fill the unit disk evenly, from the middle out."""
    turns, distance = _GOLDEN_ANGLE * np.arange(count), np.sqrt((np.arange(count) + 0.5 * (count > 1)) / count)
    return np.column_stack((distance * np.cos(turns), distance * np.sin(turns)))


def _in_a_disk(members: Ints, edges: Ints) -> Floats:
    """Forces say who is near whom. Each then takes the nearest free point of the spiral, so that none is hidden."""
    import networkx as nx
    from scipy.optimize import linear_sum_assignment

    points = _spiral(len(members))
    if not 2 < len(members) <= _SPRUNG:
        return points
    graph = nx.empty_graph(members.tolist())
    graph.add_edges_from(edges.tolist())
    wanted = np.array(list(nx.spring_layout(graph, seed=0).values()))
    return np.asarray(points[linear_sum_assignment(-wanted @ points.T)[1]])


def _packed(radii: Floats, between: Ints) -> Floats:
    """From the largest down, each disk touches one that is placed, where its edges are shortest."""
    centers, order = np.zeros((len(radii), 2)), np.argsort(-radii, kind="stable")
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    around = np.column_stack((np.cos(turns), np.sin(turns)))
    for rank, c in enumerate(order[1:], 1):
        placed = order[:rank]
        beside = np.union1d(placed[:12], placed[-12:])
        spots = (centers[beside, None] + (radii[beside, None, None] + radii[c]) * around).reshape(-1, 2)
        distance = np.linalg.norm(spots[:, None] - centers[placed], axis=2)
        pull = np.bincount(between[(between == c).any(axis=1)].ravel(), minlength=len(radii))[placed]
        price = distance @ pull / max(1, pull.sum()) + 2 * np.linalg.norm(spots, axis=1)
        overlap = (radii[placed] + radii[c] - distance - 1e-9).clip(0).sum(axis=1)
        centers[c] = spots[np.lexsort((price, overlap))[0]]
    return centers
