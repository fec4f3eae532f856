"""A complete graph with integer weights, named vertices and groups."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fairopt.problem.arrays import Bools, Ints, row_blocks
from fairopt.problem.building import convert
from fairopt.problem.building.finishing import places_of
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.objectives.objective import DISAGREEMENTS, Objective, OnNetwork
from fairopt.problem.choices import USUAL_UNLISTED, Merge, ObjectiveName, Unlisted
from fairopt.problem.colors import color_names, group_vertices
from fairopt.problem.errors import InputError, OptionError, WrongTypeError, quoted
from fairopt.problem.graphs import Colors, Graph, Matrix, NodeColors, Series
from fairopt.problem.ids import checked_ids, nodes_of
from fairopt.problem.limits import MAX_WEIGHT, check_vertex_count
from fairopt.problem.messages import Message, named
from fairopt.problem.names import People
from fairopt.problem.shares import Share
from fairopt.problem.signatures import public
from fairopt.problem.sparsity import Sparse, sparse_weights
from fairopt.problem.standing import Standing


class Instance:
    """An instance of fair correlation clustering: a weight for each pair, and a color for each vertex.

    The constructor takes a matrix as it stands. For data in which an absent pair means "dissimilar", use
    `from_networkx`, `from_edges`, `from_matrix` or `fairopt.read`.

    Parameters
    ----------
    weights : array of shape (n, n)
        Symmetric integers. Above zero is similar, below zero is dissimilar, and zero is indifferent. The diagonal is
        ignored.
    colors : dict, Series, frame or sequence, optional
        Each vertex's color, or a list of colors where groups overlap. A dict or a pandas object goes by id, and a
        sequence by position. Several columns give overlapping groups.
    ids : iterable, optional
        The vertices, in order. The default is 0 to n − 1.
    name : str, optional
        What tables and pages call it.
    notes : list of str, optional
        Remarks to keep with it.
    columns : dict, optional
        A table for the rules that read a column: under each title, a cell for each vertex.
    choices : array of shape (n, n), optional
        Who named whom: each row marks those whom its vertex named.
    objective : optional
        For fairopt's own use. To choose an objective, use one of the `from_` calls.

    Attributes
    ----------
    n : int
        The number of vertices.
    nodes : sequence
        The vertices as you gave them, such as networkx nodes or a frame's index.
    ids : tuple of str
        The same as text, which is how files and `Result.clusters` have them.
    weights : array of shape (n, n)
        The weight of each pair.
    groups : tuple of str
        The colors, in sorted order.
    membership : array of shape (n, groups)
        Whether each vertex has each color.
    name, notes, columns : str, tuple of str, dict
        As given, or as the reader found them.
    fairness : str or None
        The rule that its file states. It applies wherever you give none, and `write_instance` keeps it.

    Raises
    ------
    InputError
        An argument cannot be used.

    Examples
    --------
    >>> instance = Instance([[0, 1, -1], [1, 0, -1], [-1, -1, 0]], colors=["red", "blue", "red"])
    >>> instance.n, instance.positive_pairs, instance.group_counts
    (3, 1, {'blue': 1, 'red': 2})
    """

    @public
    def __init__(
        self,
        weights: Matrix,
        *,
        colors: Colors | None = None,
        ids: Iterable[Any] | None = None,
        name: str = "",
        notes: Iterable[str] = (),
        columns: Mapping[str, Iterable[Any]] | None = None,
        choices: Matrix | None = None,
        objective: Objective = DISAGREEMENTS,
    ) -> None:
        self.weights: Ints = _checked_weights(weights)
        self.n: int = len(self.weights)
        self.nodes: Sequence[Any] = nodes_of(ids, self.n)
        self.ids: tuple[str, ...] = tuple(checked_ids(self.nodes, self.n))
        if isinstance(colors, Series) and (hasattr(colors, "columns") or set(map(str, colors.index)) == set(self.ids)):
            colors = convert.colors_by_id(colors, list(self.ids))
        self.name = name
        self.fairness: str | None = None
        self.origin = ""  # where in a file its pairs were found
        self.has_order = True  # False where a file's vertices only turn up in its pairs
        self.renames: Mapping[str, str] = {}  # what the user says that a name means, in any file
        self.roles: dict[int, str] = {}  # of its table's columns, by their numbers
        groups, membership, color_notes = group_vertices(colors, self.ids)
        self.groups: tuple[str, ...] = groups
        membership.flags.writeable = False
        self.membership: Bools = membership  # vertices by groups
        self.notes: tuple[str, ...] = tuple(map(Message, (*notes, *color_notes)))
        self.objective = objective
        self.columns = {str(title): _checked_cells(title, cells, self.n) for title, cells in (columns or {}).items()}
        self._choices = None if choices is None else np.asarray(choices, dtype=np.bool_)
        if self._choices is not None and self._choices.shape != self.weights.shape:
            raise InputError(
                f"the choices have shape {self._choices.shape}.", "Give a square, with a row for each vertex."
            )
        self.reading: dict[str, Any] = {}  # the arguments of `read` that made it, with whole paths

    @classmethod
    @public
    def from_edges(
        cls,
        edges: Iterable[Any],
        *,
        colors: Colors | None = None,
        weighted: bool = False,
        drop_uncolored: bool = False,
        columns: str | Sequence[str | int] | None = None,
        threshold: float | str | None = None,
        distances: bool = False,
        theta: Share | None = None,
        merge: Merge | None = None,
        unlisted: Unlisted = USUAL_UNLISTED,
        objective: ObjectiveName | None = None,
        resolution: float | str | None = None,
    ) -> Instance:
        """Make an instance from a list of pairs.

        Parameters
        ----------
        edges : iterable or DataFrame
            Rows ``(u, v)`` or ``(u, v, value)``. A pair is similar unless its value is at most 0.
        colors : dict, Series or frame, optional
            Each id's color. An id with a color and no pair is an isolated vertex.
        weighted : bool, default False
            Use the magnitudes of the values, and not only their signs.
        drop_uncolored : bool, default False
            Leave out the vertices that have no color, in place of an error.
        columns : list, optional
            The two columns of ids in a frame, and perhaps one of values.
        threshold : float, optional
            A value above this is similar. With `weighted`, a pair weighs its value less this.
        distances : bool, default False
            Small values are the similar ones. It needs `threshold` or `theta`.
        theta : float or str, optional
            This share of all pairs is similar: those with the highest values.
        merge : {"sum", "mean", "min", "max"}, optional
            How to join several values of one pair, such as its two directions.
        unlisted : {"dissimilar", "neutral"}, default "dissimilar"
            What a pair with no value weighs: −1 or 0.
        objective : {"disagreements", "modularity"}, optional
            What to optimize. The default is the fewest disagreements.
        resolution : float, optional
            Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.

        Returns
        -------
        Instance
            Its `notes` say what was merged or left out.

        Raises
        ------
        InputError
            The data cannot be read in one way only, or an option is wrong. The message names the way out.

        Examples
        --------
        >>> Instance.from_edges([("a", "b"), ("b", "c", -1)]).weights.tolist()
        [[0, 1, -1], [1, 0, -1], [-1, -1, 0]]
        """
        meaning = Meaning.of(weighted, threshold, distances, theta, merge, unlisted, objective, resolution)
        return cls(**convert.from_edges(edges, columns, colors, meaning, drop_uncolored))

    @classmethod
    @public
    def from_matrix(
        cls,
        matrix: Matrix,
        *,
        colors: Colors | None = None,
        ids: Iterable[Any] | None = None,
        weighted: bool = False,
        threshold: float | str | None = None,
        distances: bool = False,
        theta: Share | None = None,
        merge: Merge | None = None,
        unlisted: Unlisted = USUAL_UNLISTED,
        objective: ObjectiveName | None = None,
        resolution: float | str | None = None,
    ) -> Instance:
        """Make an instance from an adjacency or similarity matrix, in which above zero means similar.

        Parameters
        ----------
        matrix : array, sparse array or DataFrame
            A square. An entry of 0 is a pair with no value.
        colors : dict, Series, frame or sequence, optional
            Each vertex's color, or a list of colors where groups overlap. A dict or a pandas object goes by id, and a
            sequence by position. Several columns give overlapping groups.
        ids : iterable, optional
            The vertices, in order. The default is the index of a frame, or else 0 to n − 1.
        weighted : bool, default False
            Use the magnitudes of the values, and not only their signs.
        threshold : float, optional
            A value above this is similar. With `weighted`, a pair weighs its value less this.
        distances : bool, default False
            Small values are the similar ones. It needs `threshold` or `theta`.
        theta : float or str, optional
            This share of all pairs is similar: those with the highest values.
        merge : {"sum", "mean", "min", "max"}, optional
            How to join several values of one pair, such as its two directions.
        unlisted : {"dissimilar", "neutral"}, default "dissimilar"
            What a pair with no value weighs: −1 or 0.
        objective : {"disagreements", "modularity"}, optional
            What to optimize. The default is the fewest disagreements.
        resolution : float, optional
            Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.

        Returns
        -------
        Instance
            Its `notes` say what was merged or left out.

        Raises
        ------
        InputError
            The data cannot be read in one way only, or an option is wrong. The message names the way out.

        Examples
        --------
        >>> Instance.from_matrix([[0, 3, 0], [3, 0, 0], [0, 0, 0]], weighted=True).weights[0].tolist()
        [0, 3, -1]
        """
        meaning = Meaning.of(weighted, threshold, distances, theta, merge, unlisted, objective, resolution)
        return cls(**convert.from_matrix(matrix, colors, ids, meaning))

    @classmethod
    @public
    def from_networkx(
        cls,
        graph: Graph,
        *,
        color: NodeColors | None = None,
        weighted: bool = False,
        drop_uncolored: bool = False,
        threshold: float | str | None = None,
        distances: bool = False,
        theta: Share | None = None,
        merge: Merge | None = None,
        unlisted: Unlisted = USUAL_UNLISTED,
        objective: ObjectiveName | None = None,
        resolution: float | str | None = None,
        weight: str | None = None,
    ) -> Instance:
        """Make an instance from a networkx graph.

        Parameters
        ----------
        graph : networkx graph
            Of any kind. An edge is similar unless its `sign` or `weight` is at most 0. Node attributes become columns.
        color : str, list of str, dict or Series, optional
            The colors of a networkx graph: the name of a node attribute, several names for overlapping groups, or each
            node's color.
        weighted : bool, default False
            Use the magnitudes of the values, and not only their signs.
        drop_uncolored : bool, default False
            Leave out the vertices that have no color, in place of an error.
        threshold : float, optional
            A value above this is similar. With `weighted`, a pair weighs its value less this.
        distances : bool, default False
            Small values are the similar ones. It needs `threshold` or `theta`.
        theta : float or str, optional
            This share of all pairs is similar: those with the highest values.
        merge : {"sum", "mean", "min", "max"}, optional
            How to join several values of one pair, such as its two directions.
        unlisted : {"dissimilar", "neutral"}, default "dissimilar"
            What a pair with no value weighs: −1 or 0.
        objective : {"disagreements", "modularity"}, optional
            What to optimize. The default is the fewest disagreements.
        resolution : float, optional
            Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.
        weight : str, optional
            The attribute of the edges that holds their values, in place of `sign` or `weight`.

        Returns
        -------
        Instance
            Its `notes` say what was merged or left out.

        Raises
        ------
        InputError
            The data cannot be read in one way only, or an option is wrong. The message names the way out.

        Examples
        --------
        >>> import networkx as nx
        >>> Instance.from_networkx(nx.karate_club_graph(), color="club").group_counts
        {'Mr. Hi': 17, 'Officer': 17}
        """
        meaning = Meaning.of(weighted, threshold, distances, theta, merge, unlisted, objective, resolution, weight)
        return cls(**convert.from_networkx(graph, color, meaning, drop_uncolored))

    @classmethod
    @public
    def from_features(
        cls,
        features: Matrix,
        *,
        theta: Share,
        colors: Colors | None = None,
        ids: Iterable[Any] | None = None,
        objective: ObjectiveName | None = None,
        resolution: float | str | None = None,
    ) -> Instance:
        """Make an instance from a vector for each vertex, by the paper's rule. It takes all n²/2 dot products.

        Parameters
        ----------
        features : array or DataFrame
            One row for each vertex.
        theta : float or str
            This share of all pairs is similar: those with the greatest dot products.
        colors : dict, Series, frame or sequence, optional
            Each vertex's color, or a list of colors where groups overlap. A dict or a pandas object goes by id, and a
            sequence by position. Several columns give overlapping groups.
        ids : iterable, optional
            The vertices, in order. The default is the index of a frame, or else 0 to n − 1.
        objective : {"disagreements", "modularity"}, optional
            What to optimize. The default is the fewest disagreements.
        resolution : float, optional
            Higher values give smaller clusters. The default is 1 for modularity, and 0.5 for disagreements.

        Returns
        -------
        Instance
            Its `notes` say what was merged or left out.

        Raises
        ------
        InputError
            The data cannot be read in one way only, or an option is wrong. The message names the way out.

        Examples
        --------
        >>> Instance.from_features([[1, 0], [2, 0], [0, 1]], theta=1 / 3).weights[0].tolist()
        [0, 1, -1]
        """
        meaning = Meaning.of(objective=objective, resolution=resolution)
        return cls(**convert.from_features(features, theta, colors, ids, meaning))

    @classmethod
    @public
    def from_clusterings(
        cls, clusterings: Matrix | Iterable[Any], *, colors: Colors | None = None, ids: Iterable[Any] | None = None
    ) -> Instance:
        """Make an instance whose optimum is the consensus of several clusterings.

        A pair weighs the number of clusterings that join it, less the number that part it.

        Parameters
        ----------
        clusterings : DataFrame or list of sequences
            A label for each vertex, in each column or each entry of the list. None and NaN abstain.
        colors : dict, Series, frame or sequence, optional
            Each vertex's color, or a list of colors where groups overlap. A dict or a pandas object goes by id, and a
            sequence by position. Several columns give overlapping groups.
        ids : iterable, optional
            The vertices, in order. The default is the index of a frame, or else 0 to n − 1.

        Returns
        -------
        Instance
            Its `notes` say what was merged or left out.

        Raises
        ------
        InputError
            The data cannot be read in one way only, or an option is wrong. The message names the way out.

        Examples
        --------
        >>> Instance.from_clusterings([[0, 0, 1], [0, 0, 0], ["a", "a", None]]).weights[0].tolist()
        [0, 3, 0]
        """
        return cls(**convert.from_clusterings(clusterings, colors, ids))

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each id's row in the matrix."""
        return {vertex: v for v, vertex in enumerate(self.ids)}

    @cached_property
    def colors(self) -> tuple[tuple[str, ...], ...]:
        """The groups of each vertex."""
        return tuple(tuple(self.groups[g] for g in np.flatnonzero(row)) for row in self.membership)

    @cached_property
    def group_counts(self) -> dict[str, int]:
        """The number of vertices in each group."""
        return dict(zip(self.groups, self.membership.sum(axis=0).tolist()))

    @cached_property
    def members(self) -> dict[str, tuple[str, ...]]:
        """The ids in each group."""
        columns = zip(self.groups, self.membership.T)
        return {group: tuple(self.ids[v] for v in np.flatnonzero(column)) for group, column in columns}

    @property
    def similar(self) -> Bools:
        """Which pairs are similar. Under an objective on a network they are its edges, whatever they weigh."""
        return self.objective.network.similar() if self.objective.network else self.weights > 0

    @property
    def signs(self) -> Ints:
        """Above zero for the similar pairs, and below for the dissimilar: what a picture shows."""
        if not self.objective.network:
            return self.weights
        signs: Ints = 2 * self.similar.view(np.int8) - 1
        np.fill_diagonal(signs, 0)
        return signs

    @property
    def choices(self) -> Bools:
        """Whom each vertex named. Where the pairs have no direction, both ends named each other."""
        return self.similar if self._choices is None else self._choices & ~np.eye(self.n, dtype=np.bool_)

    @property
    def has_choices(self) -> bool:
        """Whether it knows who named whom."""
        return self._choices is not None

    def marked(self, rows: Iterable[tuple[str, Iterable[str]]]) -> Bools:
        """A square in which each of some ids marks others in its row."""
        marks = np.zeros((self.n, self.n), dtype=np.bool_)
        for vertex, others in rows:
            marks[self.positions[vertex], [self.positions[other] for other in others]] = True
        return marks

    def standing(self, cost: int, lower_bound: int | None = None, labels: Ints | None = None) -> Standing | None:
        """A cost and its bound on the objective's own scale, if it has one. `labels` undo any rounding."""
        most = None if lower_bound is None else self.positive_weight - lower_bound
        return self.objective.standing(self.positive_weight - cost, most, labels)

    @cached_property
    def overlapping(self) -> bool:
        """Whether some vertex is in several groups."""
        return bool((self.membership.sum(axis=1) > 1).any())

    @cached_property
    def kinds(self) -> Ints:
        """A number for each vertex, shared by those in exactly the same groups. Without overlap it is the color."""
        numbers = {groups: number for number, groups in enumerate(sorted(set(self.colors)))}
        return np.array([numbers[groups] for groups in self.colors], dtype=np.int64)

    @cached_property
    def positive_pairs(self) -> int:
        """|E⁺|, the number of similar pairs."""
        if self.objective.network:
            return int(np.count_nonzero(self.similar)) // 2
        return sum(int(np.count_nonzero(self.weights[rows] > 0)) for rows in row_blocks(self.n)) // 2

    @cached_property
    def sparse(self) -> Sparse | None:
        """The weights as lists of neighbors, where nearly all pairs weigh the same."""
        return sparse_weights(self.weights)

    @cached_property
    def total_weight(self) -> int:
        """The sum of all magnitudes: the number of pairs, in the paper's setting."""
        if self.weights.dtype == np.int8:
            return int(np.count_nonzero(self.weights)) // 2
        return sum(int(np.abs(self.weights[rows]).sum(dtype=np.int64)) for rows in row_blocks(self.n)) // 2

    @cached_property
    def positive_weight(self) -> int:
        """The sum of the positive weights: the cost of leaving every vertex alone."""
        if self.weights.dtype == np.int8 and not self.objective.network:
            return self.positive_pairs
        return (self.total_weight + int(self.weights.sum(dtype=np.int64)) // 2) // 2

    @property
    def single_cluster_cost(self) -> int:
        """The sum of the negative weights' magnitudes."""
        return self.total_weight - self.positive_weight

    @property
    def unweighted(self) -> bool:
        """Whether every pair weighs +1 or −1, as the paper's theorems assume."""
        is_full = self.weights.dtype == np.int8 and self.total_weight == self.n * (self.n - 1) // 2
        return is_full and not self.objective.words()

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 of the ids, groups, weights and objective that does not depend on the order of the vertices."""
        order = sorted(range(self.n), key=self.ids.__getitem__)
        digest = hashlib.sha256(json.dumps([[self.ids[v], self.colors[v]] for v in order]).encode())
        columns = np.array(order)
        for place, v in enumerate(order):
            digest.update(self.weights[v, columns[place + 1 :]].astype("<i4").tobytes())
        if words := self.objective.words():  # the weights alone do not fix its scale, or the similar pairs
            digest.update(json.dumps([words, self.standing(0)]).encode())
            digest.update(np.packbits(self.similar[columns][:, columns]).tobytes())
        return digest.hexdigest()

    def people(self) -> People:
        """A matcher of the names that users write for its vertices."""
        return People(self.ids, self.renames)

    @public
    def subset(self, vertices: Sequence[int] | Ints) -> Instance:
        """Take the instance that some vertices induce. Its pairs keep their weights.

        Parameters
        ----------
        vertices : sequence of int
            Their positions.

        Returns
        -------
        Instance
            It has those vertices, in that order.

        Examples
        --------
        >>> Instance([[0, 1, -1], [1, 0, -1], [-1, -1, 0]], ids="abc").subset([2, 0]).ids
        ('c', 'a')
        """
        network = self.objective.network
        return Instance(
            self.weights[np.asarray(vertices)[:, None], vertices],
            colors=[self.colors[v] for v in vertices] if self.groups else None,
            ids=[self.nodes[v] for v in vertices],
            name=self.name,
            columns={title: [cells[v] for v in vertices] for title, cells in self.columns.items()},
            choices=None if self._choices is None else self._choices[np.asarray(vertices)[:, None], vertices],
            objective=OnNetwork(network.on(places_of(vertices, self.n), len(vertices))) if network else DISAGREEMENTS,
        )

    def describe(self) -> str:
        """One line: vertices, positive pairs and group counts."""
        counts = [f"{group}: {count}" for group, count in self.group_counts.items()]
        shown = ", ".join(counts[:16]) + (f" and {len(counts) - 16} more" if len(counts) > 16 else "")
        groups = f"groups {shown}" if counts else "no colors"
        return f"{self.n} vertices, {self.positive_pairs} positive pairs, {groups}" + (
            f"; for {words}" if (words := self.objective.words()) else ""
        )

    def __repr__(self) -> str:
        return f"<Instance: {self.describe()}>"


def as_instance(given: Instance | Graph, color: NodeColors | None) -> Instance:
    """For a function that takes a networkx graph as well as an instance."""
    if isinstance(given, Instance):
        if color is not None:
            raise OptionError(
                f"{named('color')} is for a networkx graph, and an instance has its colors.", "Leave it out."
            )
        return given
    if not isinstance(given, Graph):
        raise WrongTypeError(
            f"{named('instance')} cannot be {given!r:.60}.",
            "Give a networkx graph, or an Instance, as from fairopt.read or Instance.from_edges.",
        )
    instance = Instance(**convert.from_networkx(given, color, Meaning(), drop_uncolored=None))
    point_to_from_networkx(instance)
    return instance


def point_to_from_networkx(instance: Instance) -> None:
    """For a call that takes a graph, but none of the options that its notes may mention."""
    if any(Message(note).mentions for note in instance.notes):
        instance.notes += ("the options that say what the edges mean are those of Instance.from_networkx",)


def _checked_cells(title: str, given: Iterable[Any], n: int) -> tuple[str, ...]:
    cells = tuple(cell.strip() if isinstance(cell, str) else "; ".join(color_names(cell)) for cell in given)
    if len(cells) != n:
        raise InputError(f"the column {quoted(title)} has {len(cells)} cells for {n} vertices.", "Give one a vertex.")
    return cells


def _checked_weights(given: Matrix) -> Ints:
    try:
        matrix = np.asarray(given)
    except ValueError:
        raise InputError("the rows of the weights differ in length.", "Give a square matrix.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"the weights have shape {matrix.shape} and type {matrix.dtype}.", "Give a square of integers."
        )
    check_vertex_count(len(matrix))
    if matrix.dtype.kind == "f" and not np.array_equal(matrix, np.round(matrix)):
        raise InputError(
            "the weights are not all integers.", "Instance.from_matrix(..., weighted=True) scales decimals."
        )
    if not -MAX_WEIGHT <= matrix.min().item() <= matrix.max().item() <= MAX_WEIGHT:
        raise InputError(f"a weight is over the limit of {MAX_WEIGHT:,}.", "Scale the weights down.")
    weights: Any = matrix.astype(np.int8 if matrix.dtype == np.int8 else np.int32, order="C")
    np.fill_diagonal(weights, 0)
    weights = weights.astype(np.int8 if -1 <= weights.min() and weights.max() <= 1 else np.int32, copy=False)
    if not _is_symmetric(weights):
        raise InputError("the weights are not symmetric.", "Instance.from_matrix reads directed networks.")
    weights.flags.writeable = False
    return np.asarray(weights)


def _is_symmetric(matrix: Ints) -> bool:
    tiles = [slice(start, start + 512) for start in range(0, len(matrix), 512)]  # a tile's transpose stays in cache
    return all(np.array_equal(matrix[a, b], matrix[b, a].T) for i, a in enumerate(tiles) for b in tiles[i:])
