"""Real networks with unequal groups, put together as docs/benchmarks.md describes."""

from __future__ import annotations

import shutil
from pathlib import Path

import numpy as np

import fairopt
from fairopt.datasets import conversions, loading
from fairopt.formats.writing.atomic import make_folder


def school(data: Path, relation: str) -> fairopt.Instance:
    name = {"friendship": "Friendship-network_data_2013.csv", "facebook": "Facebook-known-pairs_data_2013.csv"}
    return conversions.school(data / "networks" / name[relation], data / "networks/metadata_2013.txt")


def from_matrix(data: Path, name: str) -> fairopt.Instance:
    return conversions.matrix(data / f"networks/{name}graph.csv", data / f"networks/{name}feature.csv")


def downloaded(folder: Path) -> Path:
    """A data folder with all that `fairopt.datasets` has: the originals, and the social networks as converted."""
    loading.download(loading.names())
    for name, entry in loading.catalog().items():
        if entry["conversion"] in ("ego", "facebook100", "matlab"):
            fairopt.write_instance(loading.load(name), make_folder(folder / "social") / f"{name}.json")
            continue
        for path in loading.download([name]):
            shutil.copy(path, make_folder(folder / ("paper-graphs" if path.suffix == ".json" else "networks")))
    return folder


def circles(folder: Path, n: int, seed: int = 0) -> tuple[object, ...]:
    """Files of a sparse network in two equal colors, with about eight friends a person.

    People sit in circles of 3 to 20 that lean to one color. Most friends are in one's circle, and the others anywhere.
    """
    rng = np.random.default_rng(seed)
    circle = np.arange(n).repeat(rng.integers(3, 21, size=n))[:n]
    color = np.argsort(np.argsort(rng.normal(size=n)[circle] + rng.normal(size=n))) >= n // 2
    near = np.concatenate([np.flatnonzero(circle[gap:] == circle[:-gap])[:, None] + [0, gap] for gap in range(1, 20)])
    pairs = np.concatenate((near[rng.random(len(near)) < 0.5], rng.integers(n, size=(n, 2))))
    edges, people = folder / f"circles{n}.csv", folder / f"circles{n}-people.csv"
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
    np.savetxt(edges, pairs, fmt="p%d", delimiter=",", header="source,target", comments="")
    np.savetxt(people, np.column_stack((np.arange(n), color)), fmt="p%d,c%d", header="id,color", comments="")
    return edges, "--colors", people
