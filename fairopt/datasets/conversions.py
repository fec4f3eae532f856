"""From each kind of original to an instance. A catalog entry names its function, and lists its files in order."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from fairopt.formats.read import read
from fairopt.problem.instance import Instance


def _rows(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]


def graph(path: Path) -> Instance:
    """A file that has its colors."""
    return read(path)


def school(relations: Path, pupils: Path) -> Instance:
    """The pupils of known gender. Two are similar if either named the other, or if they are friends on Facebook."""
    gender = {pupil: value for pupil, _, value in _rows(pupils) if value in ("F", "M")}
    pairs = [row[:2] for row in _rows(relations) if row[2:] != ["0"] and row[0] in gender and row[1] in gender]
    return Instance.from_edges(pairs, colors={pupil: gender[pupil] for pair in pairs for pupil in pair})


def matrix(adjacency: Path, features: Path) -> Instance:
    """An adjacency matrix, with the colors in the first column of a second file."""
    colors = [row[0].split(",")[0] for row in _rows(features)]
    return Instance.from_matrix(np.loadtxt(adjacency, delimiter=","), colors=colors)


def matlab(path: Path) -> Instance:
    """The adjacency matrix `A`, and the colors `F`."""
    from scipy.io import loadmat

    variables = loadmat(path)
    return Instance.from_matrix(variables["A"], colors=variables["F"].ravel().astype(int))


def ego(edges: Path, features: Path, feature_names: Path) -> Instance:
    """The people of the edge list who have a gender. The genders are anonymous, and are called a and b."""
    columns = [1 + int(row[0]) for row in _rows(feature_names) if row[1].startswith("gender")]
    gender = {row[0]: name for row in _rows(features) for column, name in zip(columns, "ab") if row[column] == "1"}
    network = nx.read_edgelist(edges)
    return _numbered(network, {person: gender[person] for person in network if person in gender})


def facebook100(path: Path) -> Instance:
    """Without the people whose gender is 0, which stands for unknown."""
    network = nx.read_gml(path)
    return _numbered(network, {person: gender for person, gender in network.nodes(data="gender") if gender})


def _numbered(network: nx.Graph, colors: dict[str, Any]) -> Instance:
    """The people who have a color, numbered from 0. The column `source id` says who they are in the original."""
    similar = nx.to_numpy_array(network, list(colors))
    return Instance(2 * similar - 1, colors=list(colors.values()), columns={"source id": list(colors)})
