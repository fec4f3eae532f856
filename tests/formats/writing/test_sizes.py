"""What is written for a ring grows as the ring does."""

from unittest import mock

import networkx as nx
import numpy as np
import pytest
from openpyxl.worksheet.worksheet import Worksheet

import fairopt
from fairopt import InputError, Instance
from fairopt.formats.tables.clustering import read_clustering


def ring(n, value=1, **options):
    return Instance.from_edges([(f"p{v}", f"p{(v + 1) % n}", value if v else -1) for v in range(n)], **options)


@pytest.mark.parametrize(("value", "unlisted"), [(3, "neutral"), (0, "dissimilar"), (0.25, "dissimilar")])
def test_an_instance_lists_only_the_pairs_that_were_given(tmp_path, value, unlisted):
    instance = ring(120, value, weighted=True, unlisted=unlisted)
    fairopt.write_instance(instance, path := tmp_path / "ring.graphml")
    assert path.stat().st_size < 200 * instance.n
    assert fairopt.read(path, weighted=True).fingerprint == instance.fingerprint


def test_a_result_in_graphml_has_the_edges_of_the_ring(tmp_path):
    instance = ring(60, unlisted="neutral")
    fairopt.score(instance, [0] * 60, output=(path := tmp_path / "ring.graphml"))
    assert nx.read_graphml(path).number_of_edges() == 60
    assert fairopt.read(path).fingerprint == instance.fingerprint


def test_the_stated_weight_holds_for_isolated_vertices_and_is_checked(write, tmp_path):
    fairopt.write_instance(ring(12, unlisted="neutral"), path := tmp_path / "ring.graphml")
    colors = write("c.csv", "id,color\n" + "".join(f"p{v},{'FM'[v % 2]}\n" for v in range(13)))
    assert fairopt.read(path, colors=colors).weights[12].tolist() == [0] * 13
    with pytest.raises(InputError, match="unlisted is"):
        fairopt.read(write("bad.graphml", path.read_bytes().replace(b">0</data>", b">7</data>")))


@pytest.mark.parametrize("names_only", [False, True])
@pytest.mark.parametrize("n", [200, 700])
def test_one_large_group_beside_many_small_ones(tmp_path, n, names_only):
    instance, labels = ring(n, unlisted="neutral"), np.minimum(np.arange(n), n // 2)
    with mock.patch.object(Worksheet, "cell", autospec=True, side_effect=Worksheet.cell) as cell:
        for name in ("groups.html", "groups.xlsx"):
            fairopt.score(instance, labels, output=tmp_path / name, names_only=names_only)
    assert n < cell.call_count < 8 * n
    assert (tmp_path / "groups.html").stat().st_size < 500 * n
    assert read_clustering(tmp_path / "groups.xlsx", instance).labels.tolist() == labels.tolist()
