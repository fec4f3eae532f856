"""The server keeps the users' text in memory."""

import errno
import io
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

import fairopt
from fairopt.reports.saving import content_of
from tests.web.test_server import post

SECRET = "Qzx"
NAMES = [f"{SECRET}{letter}" for letter in "abcdefghijkl"]
ROSTER = f"Name,Gender,Friend,{SECRET}need\n" + "".join(
    f"{name},{SECRET}{'FM'[v % 2]},{NAMES[(5 * v + 1) % 12]},{SECRET}{v % 3}\n" for v, name in enumerate(NAMES)
)


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Gives all that went to the temporary folder, where nothing is removed and every file has a name."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **given: tempfile.NamedTemporaryFile(delete=False, **given))
    monkeypatch.setattr("shutil.rmtree", lambda *_, **__: None)
    monkeypatch.setattr("os.remove", lambda _: None)
    monkeypatch.setattr("fairopt.exact.proof.spool.BYTES_IN_MEMORY", 0)
    monkeypatch.chdir(tmp_path)
    return lambda: b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())


def ask(server, path, body):
    response = post(server.address, path, body if isinstance(body, str) else json.dumps(body), tab="disk")
    reply = response.read()
    assert response.status == 200 and b'{"error"' not in reply, (path, reply[:300])
    return reply


def test_no_route_of_your_data_writes_a_users_text(server, written):
    with pytest.MonkeyPatch.context() as patch:  # The requests name every upload g.json.
        patch.setattr("fairopt.formats.text.source.Source.suffix", ".csv")
        file = json.loads(ask(server, "/data/upload", ROSTER + "\n" * 600_000))  # A form this large would be spooled.
        project = json.loads(ask(server, "/data/open", {"file": file}))["project"]
        links = {"project": project, "file": json.loads(ask(server, "/data/upload", ",".join(NAMES[:2])))}
        apart = json.loads(ask(server, "/data/links/apart", links))["sets"]
    project["rules"] = {"size": "4", "spread": [f"{SECRET}need:1"], "apart": apart}
    for mend in (True, False):
        project["groups"] = {row["key"]: SECRET + "ab"[v % 2] for v, row in enumerate(project["list"]["rows"])}
        events = ask(server, "/data/solve", {"project": project, "seconds": 100, "mend": mend})
    project = json.loads(events.splitlines()[-1])["project"]
    for kind in ("page", "names", "certificate", "config", "workbook"):
        content = ask(server, f"/data/download/{kind}", {"project": project})
    ask(server, "/data/open", {"file": json.load(post(server.address, "/data/upload", content, tab="disk"))})
    ask(server, "/data/view", {"project": project})
    assert SECRET.encode() not in written()


def test_no_route_of_the_lab_writes_a_users_text(server, written):
    graph = {"ids": NAMES[:6], "colors": [f"{SECRET}F", f"{SECRET}M"] * 3, "pairs": [[0, 1], [1, 2], [2, 3], [4, 5]]}
    graph |= {"fairness": "1/2", "algorithm": "lp", "seed": 0, "name": SECRET}
    for path in ("solve", "make/certificate"):
        ask(server, f"/lab/{path}", graph)
    ask(server, "/lab/open", {"nr_nodes": 6, "ids": NAMES[:6], "positive_edges": graph["pairs"]})
    assert NAMES[0].encode() in ask(server, "/lab/make/lesson", graph)
    assert SECRET.encode() not in written()


def test_a_model_for_a_back_end_holds_no_text(written):
    instance = fairopt.Instance.from_edges([NAMES[:2], NAMES[2:4]], colors={name: name for name in NAMES[:4]})
    fairopt.solve(instance, method="ilp", backend="cp-sat", fairness="none", apart=[NAMES[:2]], threads=1)
    assert written() and SECRET.encode() not in written()


def test_workbooks_are_built_side_by_side_on_a_full_disk(monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    results = [fairopt.solve(fairopt.Instance([[0]], ids=[name]), method="single") for name in NAMES[:4]]
    monkeypatch.setattr(tempfile, "_mkstemp_inner", full)
    with ThreadPoolExecutor(4) as pool:
        books = list(pool.map(lambda result: content_of(result, ".xlsx", Path.cwd(), False), results))
    assert [openpyxl.load_workbook(io.BytesIO(book))["clusters"]["A2"].value for book in books] == NAMES[:4]
