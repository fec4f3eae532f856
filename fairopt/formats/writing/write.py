"""Writers for instances, results and certificates. The extension chooses the format."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fairopt.formats.graphs.json_graph import instance_document
from fairopt.formats.graphs.unlisted import unlisted_weight
from fairopt.formats.results import RESULT_FORMAT, RESULT_VERSION, result_document
from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.problem.errors import InputError
from fairopt.problem.instance import Instance
from fairopt.problem.messages import named
from fairopt.problem.result import Result
from fairopt.problem.signatures import public

INSTANCE_SUFFIXES = (".json", ".graphml")
RESULT_HEADER = ("id", "color", "cluster")
NAMES_HEADER = ["Group", "Name"]  # of a names-only workbook that is a list
# A formula that has apostrophes already gets one more, so that no two ids are written alike.
_FORMULA = re.compile(r"'*(?![-+]?\d+(\.\d+)?$)[=+\-@\t\r]")
_NEEDS_QUOTES = re.compile(r'[",\r\n]|^ *(#|%|// )')  # Bare, the latter would start a comment.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@public
def write_instance(instance: Instance, path: PathLike) -> None:
    """Write an instance to a file.

    Parameters
    ----------
    instance : Instance
        The pairs and the colors.
    path : path
        A .json or .graphml file. GraphML has no place for `instance.fairness`, and a weighted one is read back with
        ``weighted=True``.

    Raises
    ------
    InputError
        The extension is not one of those, or the file cannot be written.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> write_instance(graph, "graph.json")
    >>> fairopt.read("graph.json").fingerprint == graph.fingerprint
    True
    """
    is_json = check_destination(path, INSTANCE_SUFFIXES) == ".json"
    if instance.objective.words() and not is_json:
        raise InputError("GraphML has no place for the objective.", "Write the instance as .json.", place=str(path))
    if is_json:
        write_instance_file(instance, path, instance.fairness)
    else:
        write_atomically(path, _graphml(instance, None))


def write_instance_file(instance: Instance, path: PathLike, rule: str | None, **more: Any) -> None:
    """As JSON, with one top-level key a line."""
    document = instance_document(instance, rule=rule) | more
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in document.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def result_content(result: Result, suffix: str, folder: Path) -> str | bytes:
    """A clustering as .csv, .json or .graphml, for a file in that folder."""
    if suffix == ".csv":
        return csv_text([RESULT_HEADER, *result.to_rows()], for_spreadsheets=True)
    if suffix == ".json":
        return json.dumps(result_document(result, folder), indent=1) + "\n"
    return _graphml(result.instance, result)


@public
def write_certificate(result: Result, path: PathLike) -> None:
    """Write the proof of a result, for `verify`.

    Parameters
    ----------
    result : Result
        One of the method "exact".
    path : path
        The file, which is JSON.

    Raises
    ------
    InputError
        The result has no certificate, or the file cannot be written.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> write_certificate(fairopt.solve(graph), "proof.json")
    >>> fairopt.verify(graph, "proof.json").optimal
    True
    """
    check_destination(path)
    if result._certificate_text is None:
        raise InputError(
            "this result has no certificate.", f"Only a run of {named('method', 'exact')} leaves one.", place=str(path)
        )
    write_atomically(path, result._certificate_text)


def csv_text(rows: Iterable[Sequence[Any]], *, for_spreadsheets: bool = False) -> str:
    """CSV in which a cell that would run as a formula gets a leading apostrophe.

    `for_spreadsheets` adds a byte-order mark to text beyond ASCII, without which Excel garbles it.
    """
    text = "".join(",".join(map(_csv_cell, row)) + "\n" for row in rows)
    return "\ufeff" + text if for_spreadsheets and not text.isascii() else text


def _csv_cell(value: Any) -> str:
    text = no_formula(value) if isinstance(value, str) else "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def no_formula(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], text)


def ids_in_cells(ids: Iterable[str]) -> dict[str, str]:
    """Each id, by the text that a workbook's cell gives back for it. XML may turn any line end into a line feed."""
    safe = {xml_safe(vertex): vertex for vertex in ids}
    return {re.sub("\r\n?", "\n", text): vertex for text, vertex in safe.items()} | safe


def _graphml(instance: Instance, result: Result | None) -> bytes:
    """Under an objective on a network, the edges are the network's. Otherwise they are the pairs of unusual weight."""
    import networkx as nx

    network = instance.objective.network
    graph = (nx.DiGraph if network and network.is_directed else nx.Graph)(format=RESULT_FORMAT, version=RESULT_VERSION)
    if result:
        graph.graph.update(status=result.status, cost=result.cost, fairness=xml_safe(result.fairness))
        graph.graph.update(result.standing.entries(with_bound=False) if result.standing else {})
    ids = [xml_safe(vertex) for vertex in instance.ids]
    for v, (vertex, groups) in enumerate(zip(ids, instance.colors)):
        data: dict[str, Any] = {"color": xml_safe(",".join(groups))} if groups else {}
        if instance.overlapping:
            data["groups"] = xml_safe("\n".join(groups))
        graph.add_node(vertex, **data, **({"cluster": result.labels[v]} if result else {}))
    unlisted = -1 if network else unlisted_weight(instance.weights)
    if unlisted != -1:
        graph.graph["unlisted"] = unlisted
    first, second = (network.first, network.second) if network else np.nonzero(np.triu(instance.weights != unlisted, 1))
    values = network.values if network else instance.weights[first, second]
    graph.add_weighted_edges_from((ids[u], ids[v], value) for u, v, value in zip(first, second, values.tolist()))
    buffer = io.BytesIO()
    nx.write_graphml_xml(graph, buffer)
    return buffer.getvalue()
