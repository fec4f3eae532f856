"""Pictures of one result. Each function draws one plot, on `ax` or in a new figure, and returns its axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Circle, Patch, Rectangle
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fairopt.formats.writing.atomic import PathLike
from fairopt.problem.arrays import Floats, Ints
from fairopt.problem.errors import InputError, listed
from fairopt.problem.instance import Instance
from fairopt.problem.measures import cluster_counts, parts_of
from fairopt.problem.messages import named
from fairopt.problem.problem import Problem
from fairopt.problem.result import Result
from fairopt.problem.signatures import public
from fairopt.rendering import style
from fairopt.rendering.figures import axes_or_new, fonts, label, save_figure
from fairopt.reports.network_plot import draw_at, draw_network, draw_pairs, kind_label

_MOST_PIXELS, _MOST_CLUSTERS, _MOST_GROUPS = 1_000, 16, 24
_LEGEND_ROWS = 12
_FAIRLET, _FAIRLET_OUTLINE = "#fbe9a0", "#e0b000"


@public
def plot_clustering(
    result: Result,
    *,
    ax: Axes | None = None,
    pos: Mapping[Any, Any] | None = None,
    labels: Mapping[Any, Any] | None = None,
) -> Axes:
    """Draw a clustering.

    Up to 40 vertices it draws the graph, and above that the matrix of signs in the order of the clusters. Under
    modularity it draws the network by community. A result of the paper's algorithm shows its fairlets too.

    Parameters
    ----------
    result : Result
        What `solve` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    pos : dict, optional
        Each vertex's x and y, as a layout of networkx gives them. The graph is then drawn there, at any size, with a
        hue for each cluster and a shape for each color.
    labels : dict, optional
        The text to write at each vertex, as in networkx. ``{}`` writes none. The default is the ids, for up to 40.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        `pos` lacks a vertex.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> plot_clustering(fairopt.solve(graph)).get_title().endswith("cost 4 (optimal)")
    True
    """
    ax, instance, clusters = axes_or_new(ax), result.instance, np.array(result.labels)
    parts = result.fairlets.parts if result.fairlets else []
    fairlets = [np.array([instance.positions[vertex] for vertex in part]) for part in parts]
    fairlet_of = np.zeros(instance.n, dtype=np.int64)
    for number, members in enumerate(fairlets):
        fairlet_of[members] = number
    found = f"{len(result.clusters)} clusters" + (f" of {len(fairlets)} fairlets" if fairlets else "")
    status = "fair" if (result.method, result.status) == ("given", "feasible") else result.status
    ax.set_title(f"{found}, {result.standing or f'cost {result.cost}'} ({status})")
    if pos is not None:
        places = _places(pos, instance)
        draw_at(ax, instance, clusters, places, _cluster_names(result))
    elif instance.objective.network:
        places = draw_network(ax, instance, clusters)
    elif instance.n <= style.GRAPH_VERTICES:
        places = _draw_graph(ax, instance, clusters, fairlet_of)
    else:
        _draw_matrix(ax, instance, clusters, fairlet_of)
        return ax
    if fairlets:
        _band_fairlets(ax, [places[members] for members in fairlets])
    _name_vertices(ax, instance, places, labels)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, prop={"family": fonts(), "size": 8})
    return ax


def _cluster_names(result: Result) -> list[str]:
    return result.names or [*map(str, range(len(result.clusters)))]


def _band_fairlets(ax: Axes, fairlets: list[Floats]) -> None:
    width = float(np.clip(160 / len(fairlets), 2, 17))
    rings = [np.vstack((places, places[:1])) for places in fairlets]
    ax.add_collection(LineCollection(rings, colors=_FAIRLET, lw=width, capstyle="round", joinstyle="round", zorder=0.5))
    ax.plot([], [], color=_FAIRLET, lw=7, solid_capstyle="round", label="fairlet")


def _name_vertices(ax: Axes, instance: Instance, places: Floats, given: Mapping[Any, Any] | None) -> None:
    """Ids that are alike once they are shortened would only hide the picture."""
    if given is not None:
        names = [label(str(given.get(node, "")), 24) for node in instance.nodes]
    else:
        names = [label(vertex, 16 if instance.n <= 12 else 9) for vertex in instance.ids[: style.GRAPH_VERTICES]]
        if instance.n > style.GRAPH_VERTICES or 2 * len(set(names)) < instance.n:
            return
    box = {"boxstyle": "round,pad=0.08", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
    look: dict[str, Any] = {"ha": "center", "fontsize": 7, "fontfamily": fonts(), "bbox": box}
    for name, place in zip(names, places):
        if name:
            ax.annotate(name, tuple(place), (0, 6), textcoords="offset points", **look)


def _places(pos: Mapping[Any, Any], instance: Instance) -> Floats:
    by_id = {str(node): place for node, place in pos.items()}
    places = [pos.get(node, by_id.get(vertex)) for node, vertex in zip(instance.nodes, instance.ids)]
    if missing := [vertex for vertex, place in zip(instance.ids, places) if np.shape(place) != (2,)]:
        raise InputError(f"{named('pos')} has no x and y for {listed(missing)}.", "Give a pair for each vertex.")
    return np.array(places, dtype=np.float64)


@public
def plot_color_mix(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw each color's share of each cluster, the largest cluster first, against the rule's limits.

    Parameters
    ----------
    result : Result
        What `solve` returned.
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
    >>> graph = fairopt.Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> plot_color_mix(fairopt.solve(graph)).has_data()
    True
    """
    ax, instance = axes_or_new(ax), result.instance
    primitives, (sizes, counts) = (
        Problem.of(instance, result.fairness).primitives,
        cluster_counts(instance.membership, np.array(result.labels)),
    )
    order = np.argsort(-sizes, kind="stable")[:_MOST_CLUSTERS]
    groups, shades = instance.groups[:_MOST_GROUPS], style.colors_for(instance.groups)
    same_limits = len({*zip(primitives.lower, primitives.upper)}) == 1
    for g, group in enumerate(groups):
        x = np.arange(len(order)) + 0.5 * (g + 0.5) / len(groups) - 0.25
        look = {"marker": style.marker(g), "color": shades[g], "label": " " + label(group, 16)}
        ax.scatter(x, counts[order, g] / sizes[order], s=30, zorder=3, clip_on=False, **look)  # type: ignore[arg-type]
        for limit in {primitives.lower[g], primitives.upper[g]} - {0, 1} if g == 0 or not same_limits else ():
            ends, shade = [-0.5, len(order) - 0.5], style.INK if same_limits else shades[g]
            ax.plot(
                ends,
                [float(limit)] * 2,
                "--",
                color=shade,
                lw=1,
                marker="" if same_limits else style.marker(g),
                mfc="white",
            )
    if not primitives.vacuous:
        ax.plot([], [], "--", color=style.INK, lw=1, label="limit")
    names = _cluster_names(result)
    ticks = [f"{label(names[cluster], max(3, 60 // len(order)))}\n({sizes[cluster]})" for cluster in order]
    ax.set_xticks(range(len(order)), ticks, fontfamily=fonts(), fontsize=9 if sizes.max() < 100 else 7)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    which = "" if len(order) == len(sizes) else f", for the {len(order)} largest"
    ax.set(ylim=(0, 1), xlabel=f"cluster (and its size){which}", ylabel="share of the cluster")
    ax.set_title(f"Color mix under fairness {label(result.fairness, 22)}", fontfamily=fonts())
    if groups:
        left_out = len(instance.groups) - len(groups)
        ax.legend(
            title=f"{left_out} more groups are not drawn" if left_out else None,
            title_fontsize=8,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=-(-len(groups) // _LEGEND_ROWS),
            frameon=False,
            prop={"family": fonts(), "size": 8},
        )
    return ax


@public
def plot_convergence(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the best cost and the lower bound over time.

    Parameters
    ----------
    result : Result
        What `solve` returned.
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
    >>> graph = fairopt.Instance.from_edges([("a", "b"), ("c", "d")], colors={"a": "F", "b": "F", "c": "M", "d": "M"})
    >>> plot_convergence(fairopt.solve(graph)).has_data()
    True
    """
    ax = axes_or_new(ax)
    seconds, costs, bounds = np.array(result.history, dtype=np.float64).T
    own, instance = result.standing, result.instance
    title, limit = (own.title, own.bound_title) if own else ("cost", "lower bound")
    if (none := instance.standing(0)) and (most := instance.standing(max(1, instance.total_weight))):
        slope = (most.value - none.value) / max(1, instance.total_weight)
        costs, bounds = none.value + slope * costs, none.value + slope * bounds
    ax.plot(seconds, costs, drawstyle="steps-post", color=style.color(0), marker="o", ms=4, label=f"best {title}")
    if result.lower_bound is not None:
        ax.plot(seconds, bounds, "--", drawstyle="steps-post", color=style.CUT, marker="^", ms=4, label=limit)
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=not own, min_n_ticks=1))
    ax.xaxis.set_major_locator(MaxNLocator(5))
    ax.set_xlim(0, 1.06 * max(seconds[-1], 1e-3))
    ax.set(xlabel="seconds", ylabel=title if own else "disagreements")
    ax.set_title(title.capitalize() + " and bound" * (result.lower_bound is not None))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    return ax


def save_result_plot(result: Result, path: PathLike) -> None:
    """The plots in one figure. A cost and a bound that never changed make no curve, and are left out."""
    figure = Figure(figsize=(12, 6.4), layout=ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.1))
    plots = [plot_color_mix] if result.instance.groups else []
    if len({state[1:] for state in result.history}) > 1:
        plots.append(plot_convergence)
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=(1.15, 1 if plots else 0.01))[0]
    plot_clustering(result, ax=left.add_subplot())
    for place, plot in enumerate(plots, 1):
        plot(result, ax=right.add_subplot(len(plots), 1, place))
    save_figure(figure, path)


def _rings(labels: Ints, fairlet_of: Ints) -> tuple[Floats, list[Circle]]:
    """Each cluster on a ring of its own, and the rings on a larger one. Returns places and disks."""
    parts = [part[np.argsort(fairlet_of[part], kind="stable")] for part in parts_of(labels)]
    parts.sort(key=len, reverse=True)
    radii = np.array([0 if len(part) == 1 else 0.5 / np.sin(np.pi / len(part)) for part in parts])
    room = radii + 0.95
    angles = 2 * np.pi * (np.cumsum(room) - room) / room.sum()
    angles += np.pi * room / room.sum()
    chords = 2 * abs(np.sin((angles[:, None] - angles) / 2)) + 1e9 * np.eye(len(parts))
    distance = ((room[:, None] + room) / chords).max()
    places, disks = np.zeros((len(labels), 2)), []
    for part, radius, angle in zip(parts, radii, angles):
        center, turns = (
            distance * np.array([np.cos(angle), np.sin(angle)]),
            angle + 2 * np.pi * (np.arange(len(part)) + 0.5) / len(part),
        )
        places[part] = center + radius * np.column_stack((np.cos(turns), np.sin(turns)))
        disks.append(Circle(tuple(center), radius + 0.6, facecolor="#f1f3f4", edgecolor="#c4c8cc", zorder=0))
    return places, disks


def _draw_graph(ax: Axes, instance: Instance, labels: Ints, fairlet_of: Ints) -> Floats:
    """Returns the places of the vertices."""
    places, disks = _rings(labels, fairlet_of)
    for disk in disks:
        ax.add_patch(disk)
    draw_pairs(ax, instance, labels, places)
    kinds = style.kind_names(instance)
    for kind, shade in enumerate(style.colors_for(kinds)):
        members = np.flatnonzero(instance.kinds == kind)
        name = kind_label(instance, kinds[kind]) if instance.groups and kind < _MOST_GROUPS else ""
        ax.scatter(
            places[members, 0],
            places[members, 1],
            s=70,
            marker=style.marker(kind),
            color=shade,
            edgecolors="white",
            zorder=3,
            label=name,
        )
    if len(kinds) > _MOST_GROUPS:
        ax.plot([], [], " ", label=f"and {len(kinds) - _MOST_GROUPS} more")
    return places


def _draw_matrix(ax: Axes, instance: Instance, labels: Ints, fairlet_of: Ints) -> None:
    stride = 1 + (instance.n - 1) // _MOST_PIXELS
    order = np.lexsort((instance.kinds, fairlet_of, labels, -np.bincount(labels)[labels]))[::stride]
    weights, together = instance.weights[np.ix_(order, order)], labels[order, None] == labels[order]
    np.fill_diagonal(weights, 1)
    kinds = [
        ((weights < 0) & ~together, "dissimilar, apart", "white"),
        ((weights > 0) & together, style.AGREEING, style.INK),
        ((weights > 0) & ~together, style.CUT_LABEL, style.CUT),
        ((weights < 0) & together, style.KEPT_LABEL, style.KEPT_CELL),
        ((weights == 0) & together, "neutral, together", style.QUIET),
        ((weights == 0) & ~together, "neutral, apart", style.NEUTRAL_CELL),
    ]
    cells = np.select([pairs for pairs, _, _ in kinds], list(range(len(kinds))))
    colors = ListedColormap([shade for _, _, shade in kinds])
    ax.imshow(cells, cmap=colors, vmin=0, vmax=len(kinds) - 1, interpolation="nearest")
    shades = {name: shade for pairs, name, shade in kinds if pairs.any()}
    ax.spines[:].set_visible(True)
    which = "vertices" if stride == 1 else f"one vertex in {stride}"
    ax.set(xticks=[], yticks=[], ylabel=f"{which}, by cluster and {'fairlet' if fairlet_of.any() else 'color'}")
    patches = [Patch(facecolor=shade, edgecolor=style.QUIET, label=name) for name, shade in shades.items()]
    if fairlet_of.any() and stride == 1:
        _, firsts, sizes = np.unique(fairlet_of[order], return_index=True, return_counts=True)
        for first, size in zip(firsts, sizes):
            ax.add_patch(Rectangle((first - 0.5, first - 0.5), size, size, fill=False, edgecolor=_FAIRLET_OUTLINE))
        patches.append(Patch(fill=False, edgecolor=_FAIRLET_OUTLINE, label="fairlet"))
    ax.legend(handles=patches, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=8)
