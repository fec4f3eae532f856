"""Downloads, against a server on this machine; and the conversions, against the benchmarks' files."""

import functools
import hashlib
import http.server
import shutil
import threading

import pytest

import fairopt
from fairopt.auditing.suite import library
from fairopt.datasets import conversions, loading
from tests import oracle
from tests.wording import refuses


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A catalog of one graph, whose original a local server has."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    (root := tmp_path / "site").mkdir()
    original, requests = shutil.copy(oracle.INSTANCES / "three-costs.json", root), []
    server = http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=root))
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    address = f"http://127.0.0.1:{server.server_port}/three-costs.json"
    files = {address: hashlib.sha256((root / "three-costs.json").read_bytes()).hexdigest()}
    monkeypatch.setattr(loading, "catalog", lambda: {"tiny": {"conversion": "graph", "credit": "us", "files": files}})
    monkeypatch.setenv("FAIROPT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield root / original, requests
    server.shutdown()
    server.server_close()


def test_an_original_is_downloaded_once_and_a_damaged_copy_again(site, tmp_path):
    original, requests = site
    for _ in range(2):
        assert fairopt.datasets.load("tiny").fingerprint == fairopt.read(original).fingerprint
    assert len(requests) == 1
    (tmp_path / "cache/three-costs.json").write_bytes(b"cut short")
    assert fairopt.datasets.load("tiny").name == "tiny" and len(requests) == 2


def test_other_content_is_refused_and_not_kept(site, tmp_path):
    site[0].write_bytes(site[0].read_bytes() + b" ")
    with refuses(fairopt.InputError, "not the one expected"):
        fairopt.datasets.load("tiny")
    assert not list((tmp_path / "cache").iterdir())


def test_without_the_server_it_says_which_file_to_put_where(site, tmp_path):
    kept = site[0].rename(tmp_path / "kept")
    with refuses(fairopt.InputError, r"(?s)cache under the same names.*http://127.0.0.1:\d+/three-costs.json"):
        fairopt.datasets.load("tiny")
    kept.rename(tmp_path / "cache/three-costs.json")
    assert fairopt.datasets.load("tiny").n == 8


def test_an_unproved_instance_of_the_real_tier_has_an_interval_and_no_ratio(site, monkeypatch):
    entry = {"file": "tiny", "dataset": "tiny", "fairness": "1/2", "optimum": None, "interval": [8, 17]}
    monkeypatch.setattr(library, "index", lambda _: [entry | {"labels": [0] * 8}])
    (row,) = fairopt.audit(suite="real", algorithms=lambda graph: [0] * graph.n).rows
    assert [row[key] for key in ("status", "optimum", "ratio_low", "ratio_high")] == ["unproved", None, 1, 17 / 8]


def test_each_address_has_a_fixed_commit_and_a_name_of_its_own():
    files = {address: sha for entry in loading.catalog().values() for address, sha in entry["files"].items()}
    assert all(len(address.split("/")[5]) == 40 and len(sha) == 64 for address, sha in files.items())
    assert len({address.rpartition("/")[2] for address in files}) == len(files)


def test_people_without_a_gender_are_left_out(write):
    edges, names = write("7.edges", "5 9\n9 2\n2 4\n"), write("7.featnames", "0 work;x\n1 gender;x\n2 gender;y\n")
    ego = conversions.ego(edges, write("7.feat", "2 1 0 0\n4 0 1 0\n5 0 0 1\n9 1 1 0\n8 0 1 0\n"), names)
    nodes = "".join(f'node [ id {v} label "{v}" gender {gender} ]' for v, gender in enumerate((2, 1, 0, 1)))
    pairs = "".join(f"edge [ source {v} target {v + 1} ]" for v in range(3))
    for graph in (ego, conversions.facebook100(write("college.gml", f"graph [ {nodes} {pairs} ]"))):
        assert (graph.kinds.tolist(), graph.positive_pairs, graph.weights[0, 1]) == ([1, 0, 0], 1, 1)
    assert list(ego.columns["source id"]) == ["5", "9", "4"]


@pytest.mark.long
def test_the_stored_clusterings_have_their_costs_on_the_benchmarks_files(data, tmp_path, monkeypatch):
    """That folder has the originals, but for the social networks, which it has as converted."""
    for path in (*(data / "paper-graphs").iterdir(), *(data / "networks").iterdir()):
        shutil.copy(path, tmp_path)
    monkeypatch.setenv("FAIROPT_CACHE", str(tmp_path))
    monkeypatch.setattr("pooch.retrieve", lambda *given: pytest.fail(f"{given[2]} has another hash"))
    for entry in library.index("real"):
        converted = data / f"social/{entry['dataset']}.json"
        instance = fairopt.read(converted) if converted.exists() else fairopt.datasets.load(entry["dataset"])
        found = fairopt.score(instance, entry["labels"], fairness=entry["fairness"])
        assert (found.cost, found.broken) == (entry["optimum"] or entry["interval"][1], []), entry["file"]
