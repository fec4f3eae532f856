"""Instances from Python objects: rows of pairs, matrices, networkx graphs and feature vectors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from numbers import Number
from typing import Any

import numpy as np

from fairopt.problem.building.draft import Draft, draft_from_pairs, draft_from_signs
from fairopt.problem.building.features import threshold_signs
from fairopt.problem.building.finishing import Ingredients, attribute_colors, finish
from fairopt.problem.building.frames import SIGN_NAMES, pair_rows
from fairopt.problem.building.matrices import draft_from_matrix, draft_from_sparse
from fairopt.problem.building.meaning import Meaning
from fairopt.problem.building.network import UNDECLARED, Declared
from fairopt.problem.building.objectives.consensus import Consensus
from fairopt.problem.building.weights import as_float
from fairopt.problem.colors import is_missing
from fairopt.problem.errors import InputError, Place, Way, listed, quoted
from fairopt.problem.given import several
from fairopt.problem.ids import checked_ids, merge_float_ids, nodes_of
from fairopt.problem.limits import check_vertex_count
from fairopt.problem.messages import named
from fairopt.problem.questions import Question


def from_edges(edges: Any, columns: Any, colors: Any, meaning: Meaning, drop_uncolored: bool) -> Ingredients:
    rows = pair_rows(edges, columns)
    for number, row in enumerate(rows):
        if len(row) not in (2, 3) or is_missing(row[0]) or is_missing(row[1]):
            raise InputError(
                f"{quoted(row)} is not a pair.", "Give (u, v) or (u, v, sign).", place=Place("the edges", number, "row")
            )
    spelled = list(dict.fromkeys(str(vertex) for row in rows for vertex in row[:2]))
    by_id = colors_by_id(colors, None)
    ids, places, notes = merge_float_ids(spelled, by_id or ())
    name = {vertex: ids[place] for vertex, place in zip(spelled, places)}
    triples = [(name[str(row[0])], name[str(row[1])], row[2] if len(row) == 3 else 1) for row in rows]
    draft = draft_from_triples(
        ids or list(by_id or ()), triples, meaning, "the edges", UNDECLARED, lambda row: Place("the edges", row, "row")
    )
    draft.notes += notes
    own = [*(vertex for row in rows for vertex in row[:2]), *getattr(colors, "keys", tuple)()]
    if hasattr(colors, "columns"):
        own += list(colors["id"] if "id" in colors.columns else colors.index)
    wholes = [int(name[text]) for text in spelled if name[text] != text]
    return _with_nodes(finish(draft, by_id, drop=drop_uncolored), [*own, *wholes])


def from_networkx(graph: Any, color: Any, meaning: Meaning, drop_uncolored: bool | None) -> Ingredients:
    """`drop_uncolored` is None where the user's call has no such keyword."""
    declared = Declared(graph.is_directed(), graph.is_multigraph())
    draft = draft_from_graph(list(graph.nodes(data=True)), list(graph.edges(data=True)), meaning, "the graph", declared)
    names = [] if color is None or hasattr(color, "items") else [str(name) for name in several(color)]
    if absent := [name for name in names if name not in draft.attributes]:
        attributes = f"Use {listed(draft.attributes)}, or give" if draft.attributes else "Give"
        raise InputError(
            f"no node has the attribute {listed(absent)}.",
            f"{attributes} the colors as a dict, or as a Series whose index holds the nodes.",
        )
    colors = attribute_colors({name: draft.attributes[name] for name in names}, draft.ids) if names else None
    if hasattr(color, "items"):  # it may cover more than the graph, as where that is a part of a network
        given = colors_by_id(color, None) or {}
        if given and draft.ids and given.keys().isdisjoint(draft.ids):
            raise InputError(
                f"the colors are for {listed(given, 3)}, and the nodes are {listed(draft.ids, 3)}.",
                "Index the colors by the graph's own nodes.",
            )
        if len(getattr(color, "columns", ())) > 1:
            draft.notes.append(f"every column of the frame gives colors: {listed([*map(str, color.columns)])}")
        colors = {vertex: given.get(vertex, ()) for vertex in draft.ids}
    return _with_nodes(finish(draft, colors, drop=drop_uncolored, name=str(graph.name)), graph)


def from_matrix(matrix: Any, colors: Any, ids: Iterable[Any] | None, meaning: Meaning) -> Ingredients:
    if hasattr(matrix, "columns"):
        labels = matrix.columns
        rows, columns = [str(label) for label in matrix.index], [str(label) for label in labels]
        if sorted(rows) == sorted(columns):
            matrix = matrix.iloc[:, np.argsort(columns)[np.argsort(np.argsort(rows))]]
        elif _has_own_index(matrix) and len(rows) == len(columns) and columns != [str(v) for v in range(len(rows))]:
            raise InputError(
                "the frame's rows and columns have different labels.", "Label both with the vertices' ids."
            )
        if ids is None:
            ids = matrix.index if _has_own_index(matrix) else labels
    try:
        shape = np.shape(matrix)
    except ValueError:
        shape = ()
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError("the matrix is not square.", "For rows of pairs use from_edges; for vectors, from_features.")
    check_vertex_count(shape[0], "the matrix")
    ids = nodes_of(ids, shape[0])
    names = checked_ids(ids, shape[0])
    draft = draft_from_array(
        names, matrix, meaning, lambda row: Place("the matrix", row, "row"), with_gaps=np.ma.is_masked(matrix)
    )
    return _with_nodes(finish(draft, colors_by_id(colors, names)), ids)


def from_features(features: Any, theta: Any, colors: Any, ids: Iterable[Any] | None, meaning: Meaning) -> Ingredients:
    if ids is None and hasattr(features, "columns"):
        ids = features.index
    features, left_out = _without_colors(features, colors, "features")
    signs, notes = threshold_signs(_numbers(features, "the features").astype(np.float64), theta)
    ids = nodes_of(ids, len(signs))
    names = checked_ids(ids, len(signs))
    draft = draft_from_signs(names, signs, meaning)
    draft.notes += notes + left_out
    return _with_nodes(finish(draft, colors_by_id(colors, names)), ids)


def from_clusterings(clusterings: Any, colors: Any, ids: Iterable[Any] | None) -> Ingredients:
    clusterings, left_out = _without_colors(clusterings, colors, "clusterings")
    if hasattr(clusterings, "columns"):
        ids = clusterings.index if ids is None else ids
        clusterings = [column for _, column in clusterings.items()]
    rows = list(clusterings) if isinstance(clusterings, Iterable) else []
    if not rows or not all(np.ndim(row) == 1 and len(row) == len(rows[0]) for row in rows):
        raise InputError(
            "a consensus takes several clusterings.",
            "Give a frame with one a column, or a list of equally long label arrays.",
        )
    check_vertex_count(len(rows[0]), "the clusterings")
    ids = nodes_of(ids, len(rows[0]))
    names = checked_ids(ids, len(rows[0]))
    draft = Draft.of_objective(names, Consensus.of(rows), left_out)
    return _with_nodes(finish(draft, colors_by_id(colors, names)), ids)


def _with_nodes(ingredients: Ingredients, nodes: Any) -> Ingredients:
    """With the user's own object for each id. A pandas index stays as it is, with its names."""
    by_id = {str(node): node for node in nodes}
    is_whole_index = hasattr(nodes, "names") and list(by_id) == ingredients["ids"]
    ingredients["ids"] = nodes if is_whole_index else [by_id.get(vertex, vertex) for vertex in ingredients["ids"]]
    return ingredients


def _without_colors(frame: Any, colors: Any, what: str) -> tuple[Any, list[str]]:
    """A frame without the columns that were also given as the colors, and a note that says so."""
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns") and hasattr(colors, "iloc")):
        return frame, []
    given = colors.items() if hasattr(colors, "columns") else [(colors.name, colors)]
    titled = [(name, column) for name, column in given if isinstance(name, str) and name in frame.columns]
    if not (shared := [name for name, column in titled if column.astype(str).equals(frame[name].astype(str))]):
        return frame, []
    return frame.drop(columns=shared), [f"the colors are in {listed(shared)}, so that is not among the {what}"]


def draft_from_array(
    ids: list[str], matrix: Any, meaning: Meaning, where: Callable[[int], str], *, with_gaps: bool = False
) -> Draft:
    """From a square array of NumPy's or SciPy's. `with_gaps`, NaN is an empty cell."""
    is_sparse, empty = hasattr(matrix, "tocoo"), None
    if is_sparse:
        entries = matrix.tocoo() if meaning.merge else matrix.tocsr().tocoo()
        first, second, values = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
        values = values if meaning.is_modularity else np.where(first == second, 0, values)
    else:
        values = _numbers(matrix, "the matrix").copy()
        np.fill_diagonal(values, np.nan_to_num(values.diagonal(), posinf=0) if meaning.is_modularity else 0)
        if with_gaps and values.dtype.kind == "f":
            values[empty := np.isnan(values)] = 0
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        at = int(np.isfinite(values).argmin())
        raise InputError(
            "an entry is missing or infinite.",
            "Use 0 for none.",
            place=where(first[at] if is_sparse else at // len(ids)),
        )
    if values.dtype.kind == "f" and values.dtype != np.float64 and (meaning.weighted or meaning.shifts):
        distinct, codes = np.unique(values, return_inverse=True)  # the 0.1 of single precision is meant as 0.1
        values = distinct.astype(str).astype(np.float64)[codes].reshape(values.shape)
    values = values.view(np.int8) if values.dtype.kind == "b" else values
    if is_sparse:
        return draft_from_sparse(ids, first, second, values, meaning, where)
    return draft_from_matrix(ids, values, empty, meaning, where)


def draft_from_graph(
    nodes: Sequence[tuple[Any, Mapping[str, Any]]],
    edges: Sequence[tuple[Any, Any, Mapping[str, Any]]],
    meaning: Meaning,
    source: str,
    declared: Declared,
    where: Callable[[int], str] | None = None,
) -> Draft:
    """From nodes and edges with attributes. An edge's value is its `weight`, with the sign of its `sign` if any."""
    ids = checked_ids((node for node, _ in nodes), len(nodes), source)
    where = where or (lambda at: Place(source, at + 1, "edge"))
    wanted = SIGN_NAMES if meaning.weight is None else (meaning.weight.casefold(),)
    triples, unused, sized = [], defaultdict[str, list[Any]](list), meaning.weighted or meaning.shifts
    has_values = False
    for at, (u, v, data) in enumerate(edges):
        given = {str(key).casefold(): value for key, value in data.items()}
        names = [name for name in wanted if name in given]
        if not names and meaning.weight not in (None, "0"):
            known = f"It has {listed(data)}." if data else f"Leave out {named('weight')}."
            raise InputError(f"this edge has no attribute {quoted(meaning.weight)}.", known, place=where(at))
        value, *size = [_edge_value(given[name], where, at) for name in names[:2]] or [Decimal(1)]
        if names[:1] == ["sign"] and size and sized and value:
            value = size[0].copy_abs().copy_sign(value)
        for key in data.keys() - {"id", "key"}:
            if str(key).casefold() not in wanted:
                unused[str(key)].append(data[key])
        has_values |= bool(names)
        triples.append((str(u), str(v), value))
    draft = draft_from_triples(ids, triples, meaning, source, declared, where)
    if unused:
        draft.notes.append(f"the edge attributes {listed(sorted(unused))} were not used; see {named('weight')}")
    if not has_values and meaning.weight is None:
        draft.refusal = draft.refusal or _which_weight(unused, sized)
    keys = dict.fromkeys(key for _, data in nodes for key in data)
    draft.attributes = {str(key): [data.get(key) for _, data in nodes] for key in keys}
    return draft


def _edge_value(value: Any, where: Callable[[int], str], at: int) -> Decimal:
    """Finding an edge's line is slow, so that is left to an error."""
    try:
        return exact_number(value, "")
    except InputError as error:
        raise InputError(error.cause, error.advice, place=where(at)) from None


def _which_weight(attributes: Mapping[str, list[Any]], are_values_needed: bool) -> Question | None:
    """The question for edges that have numbers under another name, if values are needed or some are negative."""
    numbers = {name: values for name, values in attributes.items() if all(isinstance(own, Number) for own in values)}
    names = sorted(name for name, values in numbers.items() if are_values_needed or min(values) < 0)
    ways = [*(Way({"weight": name}) for name in names), Way({"weight": 0}, "if every edge is a similar pair")]
    return Question(f"no edge has a weight or a sign, but {listed(names)} could hold them.", ways) if names else None


def draft_from_triples(
    ids: list[str],
    triples: Sequence[tuple[str, str, Any]],
    meaning: Meaning,
    source: str,
    declared: Declared,
    where: Callable[[int], str],
) -> Draft:
    position = {vertex: v for v, vertex in enumerate(ids)}
    ends = np.array([(position.get(u, -1), position.get(v, -1)) for u, v, _ in triples], dtype=np.int64).reshape(-1, 2)
    for row, side in np.argwhere(ends < 0)[:1]:
        raise InputError(
            f"{quoted(triples[row][side])} is not among the nodes.", "Add it, or fix the id.", place=where(row)
        )
    values = np.array([as_float(_edge_value(value, where, row)) for row, (_, _, value) in enumerate(triples)])
    return draft_from_pairs(ids, ends[:, 0], ends[:, 1], values, meaning, where, source, declared)


def exact_number(value: Any, where: str) -> Decimal:
    """A number as the decimal that it prints as."""
    try:
        number = Decimal(int(value)) if isinstance(value, bool | np.bool_) else Decimal(str(value))
    except (InvalidOperation, ValueError):
        number = Decimal({"+": "1", "-": "-1"}.get(str(value)[:9], "NaN"))
    if number.is_nan():
        raise InputError(f"{quoted(value)} is not a sign or a weight.", "Give a number.", place=where)
    return number


def _numbers(given: Any, what: str) -> Any:
    try:
        if np.ma.is_masked(given):
            return given.astype(np.float64).filled(np.nan)
        array = given.toarray() if hasattr(given, "toarray") else np.asarray(given)
        return array if array.dtype.kind in "biuf" else array.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError("not every entry is a number.", "Leave out the columns of text.", place=what) from None


def _has_own_index(frame: Any) -> bool:
    return list(frame.index) != list(range(len(frame)))


def colors_by_id(colors: Any, ids: list[str] | None) -> dict[str, Any] | None:
    """A mapping goes by id, and so does a pandas object with an index of its own. The rest go by position."""
    if colors is None:
        return None
    if isinstance(colors, Mapping):
        return dict(zip(checked_ids(colors, len(colors), "the colors"), colors.values()))
    if hasattr(colors, "columns") and "id" in colors.columns:
        colors = colors.set_index("id")
    if hasattr(colors, "iloc"):
        labels = [str(label) for label in colors.index]
        if ids is None or set(labels) == set(ids) or (_has_own_index(colors) and ids != checked_ids(None, len(ids))):
            ids = checked_ids(labels, len(labels), "the colors")
    if ids is None:
        raise InputError("these colors have no ids.", "Give a mapping from each id to its color.")
    if len(colors) != len(ids):
        raise InputError(f"there are {len(colors)} colors for {len(ids)} vertices.", "Give one entry a vertex.")
    if hasattr(colors, "columns"):
        return attribute_colors({str(name): list(colors[name]) for name in colors.columns}, ids)
    if getattr(colors, "ndim", 1) == 2:
        return attribute_colors({str(c + 1): list(column) for c, column in enumerate(colors.T)}, ids)
    return dict(zip(ids, colors))
