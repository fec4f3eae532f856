"""JSON: fairopt's own instance format, the graphs of the paper's follow-up work, which it extends, and node-link."""

from __future__ import annotations

import json
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from typing import Any, get_args

import numpy as np

from fairopt.formats.options import Options
from fairopt.formats.text.source import Source
from fairopt.problem.arrays import Ints
from fairopt.problem.building.convert import draft_from_graph, draft_from_triples
from fairopt.problem.building.draft import Draft, draft_from_pairs
from fairopt.problem.building.meaning import Meaning, resolution_of
from fairopt.problem.building.network import UNDIRECTED, Declared
from fairopt.problem.building.objectives.consensus import Consensus
from fairopt.problem.choices import ObjectiveName
from fairopt.problem.errors import InputError, Place, listed, quoted
from fairopt.problem.ids import checked_ids
from fairopt.problem.instance import Instance
from fairopt.problem.limits import MAX_WEIGHT, check_vertex_count
from fairopt.problem.messages import named

FORMAT = "fairopt-instance"
VERSION = 3
_USED = {
    "format",
    "version",
    "name",
    "nr_nodes",
    "ids",
    "colors",
    "positive_edges",
    "weighted_pairs",
    "objective",
    "find",
}
_SUMMARIES = {"theta", "max_nr_color", "min_nr_color", "nr_positive_edges", "color_dist", "nodes_by_color"}


def instance_document(instance: Instance, with_weights: bool = False, rule: str | None = None) -> dict[str, Any]:
    """An instance as JSON values. Pairs that are in neither list weigh −1, unless an objective makes the weights."""
    objective = instance.objective.stored()
    version = 3 if rule else 2 if objective else 1  # the lowest that will do, for the sake of earlier releases
    document: dict[str, Any] = {"format": FORMAT, "version": version, "name": instance.name, "nr_nodes": instance.n}
    if rule:
        document["fairness"] = rule
    document["ids"] = list(instance.ids)
    if instance.groups:
        document["colors"] = [list(groups) if len(groups) > 1 else groups[0] for groups in instance.colors]
    if objective and not with_weights:
        return document | {"positive_edges": [], "objective": objective}
    upper = np.triu(instance.weights, 1)
    others = np.argwhere(np.triu(abs(instance.weights) != 1, 1))
    document["positive_edges"] = np.argwhere(upper == 1).tolist()
    if len(others):
        document["weighted_pairs"] = np.column_stack((others, upper[tuple(others.T)])).tolist()
    return document | ({"objective": objective} if objective else {})


def read_json(source: Source, options: Options) -> Draft:
    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        keys = [key for key, _ in pairs]
        if len(set(keys)) < len(keys):
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise InputError(f"the key {quoted(repeated)} occurs twice in one object.", "Keep one.", place=source.name)
        return dict(pairs)

    try:
        document = json.loads(source.text, object_pairs_hook=unique_keys, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(
            f"this is not valid JSON ({error.msg}).", "Mend it there.", place=Place(source.name, error.lineno)
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError, InvalidOperation):
        raise InputError(
            "a number is too long, or the nesting too deep.", "Check the file.", place=source.name
        ) from None
    return draft_from_document(document, source.name, options.meaning)


def draft_from_document(document: Any, name: str, meaning: Meaning) -> Draft:
    if isinstance(document, dict) and document.get("format") == FORMAT and document.get("version") not in (1, 2, 3):
        raise InputError(f"this release reads instances up to version {VERSION} only.", "Upgrade fairopt.", place=name)
    if isinstance(document, dict) and "nr_nodes" in document and "positive_edges" in document:
        return _numbered_graph(document, name, meaning)
    if isinstance(document, dict) and "nodes" in document and ("links" in document) != ("edges" in document):
        return _node_link(document, name, meaning)
    raise InputError(
        "this JSON is not a graph.", "Give nr_nodes and positive_edges, or nodes and either links or edges.", place=name
    )


def _numbered_graph(document: dict[str, Any], name: str, meaning: Meaning) -> Draft:
    n = _whole(document["nr_nodes"])
    if n is None:
        raise InputError(f"nr_nodes is {quoted(document['nr_nodes'])}.", "Give the number of vertices.", place=name)
    check_vertex_count(n, name)
    ids = checked_ids(_per_vertex(document, "ids", n, name), n, name)
    positive, others = _pairs(document, "positive_edges", 2, n, name), _pairs(document, "weighted_pairs", 3, n, name)
    values: Any = np.concatenate((np.ones(len(positive)), others[:, 2])).astype(np.int32 if len(others) else np.int8)
    first, second = np.concatenate((positive, others[:, :2])).T

    def where(row: int) -> str:
        return f"{name}, " + (
            f"positive_edges[{row}]" if row < len(positive) else f"weighted_pairs[{row - len(positive)}]"
        )

    is_own = document.get("format") == FORMAT
    if is_own and document["version"] > 1 and "objective" in document:
        draft = _stored_objective(document["objective"], ids, meaning, name)
    else:
        weighted = replace(meaning, weighted=bool(len(others)) or not meaning.wants_network)
        draft = draft_from_pairs(ids, first, second, values, weighted, where, name, UNDIRECTED)
    draft.is_own = is_own
    if draft.is_own and not meaning.shifts:
        draft.notes, draft.refusal = [], None
    draft.named = "ids" in document
    if (colors := _per_vertex(document, "colors", n, name)) is not None:
        if any(isinstance(color, dict) for color in colors):
            raise InputError(
                "a color is an object.", "Give a string, or a list of strings, for each vertex.", place=name
            )
        if document.get("format") != FORMAT:  # there, "0,3" means the groups 0 and 3
            colors = [color.split(",") if isinstance(color, str) else color for color in colors]
        draft.attributes = {"color": colors}
    used = _USED
    if is_own and document["version"] > 2 and (rule := document.get("fairness")) is not None:
        if not isinstance(rule, str):
            raise InputError(f"its fairness is {quoted(rule)}.", 'Write a rule in quotes, such as "3/5".', place=name)
        draft.fairness, used = rule, _USED | {"fairness"}
        draft.notes.append(f"{name} states the rule {quoted(rule)}, which applies unless you give {named('fairness')}")
    if unknown := sorted(document.keys() - used - _SUMMARIES):
        draft.notes.append(f"{name}: the key(s) {listed(unknown)} were not used")
    return draft


def _stored_objective(stored: Any, ids: list[str], meaning: Meaning, name: str) -> Draft:
    """The options may name another objective or resolution for the same network."""
    kind, n = stored.get("name") if isinstance(stored, dict) else None, len(ids)
    rows = (
        stored.get("clusterings" if kind == "consensus" else "edges")
        if kind in (*get_args(ObjectiveName), "consensus")
        else None
    )
    width = n if kind == "consensus" else 3
    if not isinstance(rows, list) or not all(type(row) is list and len(row) == width for row in rows):
        raise InputError("its objective is damaged.", "Write the instance again.", place=name)
    if kind == "consensus":
        if meaning != Meaning() or not rows:
            raise InputError(
                "it is a consensus, which takes no option on pairs or objectives.", "Leave those out.", place=name
            )
        return Draft.of_objective(ids, Consensus.of([None if c is None else str(c) for c in row] for row in rows))
    if meaning.objective in (None, kind):
        resolution = resolution_of(stored.get("resolution")) if meaning.resolution is None else meaning.resolution
        meaning = replace(meaning, objective=kind, resolution=resolution)
    edges = [(str(_whole(u)), str(_whole(v)), value) for u, v, value in rows]
    numbers, declared = [str(v) for v in range(n)], Declared(stored.get("directed") is True)
    draft = draft_from_triples(
        numbers, edges, replace(meaning, weighted=True), name, declared, lambda at: Place(name, at, "edge")
    )
    draft.ids = ids
    return draft


def _whole(value: Any) -> int | None:
    """3, 3.0 and "3" are the same number."""
    if isinstance(value, Decimal) and value.is_finite() and value.adjusted() < 19 and value == int(value):
        return int(value)
    if isinstance(value, str) and value.strip().removeprefix("-").isdecimal() and len(value) < 19:
        return int(value)
    return value if type(value) is int else None


def _per_vertex(document: dict[str, Any], key: str, n: int, name: str) -> list[Any] | None:
    values = document.get(key)
    if values is not None and not (isinstance(values, list) and len(values) == n):
        raise InputError(
            f"{key} must be a list of {n} entries, as nr_nodes says.", "Correct one of the two.", place=name
        )
    return values


def _pairs(document: dict[str, Any], key: str, width: int, n: int, name: str) -> Ints:
    rows = document.get(key, [])
    if not isinstance(rows, list):
        raise InputError(f"{key} is not a list.", "Give a list of pairs.", place=name)
    for at, row in enumerate(rows):
        if type(row) is list and len(row) == 2 == width and type(row[0]) is type(row[1]) is int:
            if 0 <= row[0] < n and 0 <= row[1] < n:
                continue
        numbers = [number for number in map(_whole, row) if number is not None] if type(row) is list else []
        complete = len(numbers) == width == len(row) if numbers else False
        if not (complete and 0 <= min(numbers[:2]) and max(numbers[:2]) < n and abs(numbers[-1]) <= MAX_WEIGHT):
            weight = f" and an integer weight of at most {MAX_WEIGHT:,}" if width == 3 else ""
            raise InputError(
                f"{name}, {key}[{at}]: cannot use {quoted(row)}.", f"Give two vertices from 0 to {n - 1}{weight}."
            )
        rows[at] = numbers
    return np.array(rows, dtype=np.int64).reshape(-1, width)


def _node_link(document: dict[str, Any], name: str, meaning: Meaning) -> Draft:
    nodes, links = document["nodes"], document.get("links", document.get("edges"))
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise InputError("the nodes and the links must be lists.", "Write the graph in node-link form.", place=name)
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    has_ids = any("id" in node for node in nodes)
    for at, node in enumerate(nodes):
        if has_ids and node.get("id") is None:
            raise InputError(f"{name}, node {at + 1}: it has no id.", "Give every node one.")
    ids = [node["id"] if has_ids else node.get("name", at) for at, node in enumerate(nodes)]
    edges = []
    for at, link in enumerate(links, 1):
        data = dict(zip(("source", "target", "weight"), link)) if isinstance(link, list) and len(link) < 4 else link
        if not isinstance(data, dict) or "source" not in data or "target" not in data:
            raise InputError(f"{name}, edge {at}: it has no source or no target.", "Give both.")
        ends = [data.pop("source"), data.pop("target")]
        u, v = (ids[end] if not has_ids and type(end) is int and 0 <= end < len(ids) else end for end in ends)
        edges.append((u, v, data))
    attributes = [{key: value for key, value in node.items() if key != "id"} for node in nodes]
    is_directed = document["directed"] is True if "directed" in document else None
    declared = Declared(is_directed, document.get("multigraph") is True)
    return draft_from_graph(list(zip(ids, attributes)), edges, meaning, name, declared)
