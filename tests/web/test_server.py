"""What the server refuses, and what it lets go of."""

import http.client
import json
import mimetypes
import re
import signal
import subprocess
import sys
import threading
import time
from urllib.parse import urlsplit

import pytest

import fairopt
from fairopt.cli import main
from fairopt.formats.graphs.json_graph import instance_document
from fairopt.web import guard
from fairopt.web.lab_graphs import examples
from fairopt.web.server import Preset, Server
from tests import oracle

HARD = json.dumps(instance_document(fairopt.generate("random", n=120)))


def post(address, path, body="{}", headers=(), query=None, tab="t"):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(guard.HOST, parts.port, timeout=100)
    query = parts.query if query is None else query
    connection.request("POST", f"{path}?{query}&tab={tab}&name=g.json", body, dict(headers))
    return connection.getresponse()


def running_jobs():
    for _ in range(300):
        if not (jobs := [thread for thread in threading.enumerate() if thread.name == "fairopt-job"]):
            break
        time.sleep(0.1)
    return len(jobs)


def opened(server, content, tab="t"):
    file = json.load(post(server.address, "/data/upload", content, tab=tab))
    return json.load(post(server.address, "/data/open", json.dumps({"file": file}), tab=tab))["project"]


def start_solving(server, tab):
    request = {"project": opened(server, HARD, tab), "seconds": 600}
    response = post(server.address, "/data/solve", json.dumps(request), tab=tab)
    while b"best cost" not in response.readline():
        pass
    return response


def test_only_the_page_itself_with_its_token_is_answered(server):
    assert post(server.address, "/status", headers={"Origin": f"http://127.0.0.1:{server.port}"}).status == 200
    for given in (
        {"query": ""},
        {"query": "token=%C3%A9"},
        {"headers": {"Origin": "http://example.org"}},
        {"headers": {"Origin": "null"}},
        {"headers": {"Origin": "http://127.0.0.1:1"}},
        {"headers": {"Host": f"example.org:{server.port}"}},
    ):
        assert [post(server.address, path, **given).status for path in ("/status", "/", "/static/wrong/serve.js")] == [
            403
        ] * 3


def test_the_modules_load_on_port_80_and_where_the_system_calls_them_text(server, monkeypatch):
    """The client calls the application itself, so nothing listens on that port."""
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_: ("text/plain", None))
    client, query = server._app(Preset()).test_client(), urlsplit(server.address).query
    page = client.get(f"/?{query}", base_url="http://127.0.0.1", headers={"Origin": "http://127.0.0.1"})
    files = re.findall(r'"(/static/.*?)"', page.text)
    assert {client.get(file, base_url="http://localhost").mimetype for file in files} == {"text/javascript", "text/css"}
    assert client.get(files[0], base_url="http://127.0.0.1:81", headers={"Host": "127.0.0.1"}).status_code == 403
    assert client.get(files[0].replace("live.css", "../guard.py")).status_code == 404


def test_an_empty_field_gets_a_plain_message(server):
    reply = post(server.address, "/lab/generate", '{"family": "planted", "n": null, "colors": 2, "seed": 0}')
    assert "whole numbers" in json.load(reply)["error"]["cause"][0]


@pytest.mark.parametrize(("given", "meant"), [("equal", "equal"), ("60%", "3/5"), ("proportional", None)])
def test_the_lab_starts_with_the_rule_of_the_command(monkeypatch, capsys, given, meant):
    presets = []
    monkeypatch.setattr(Server, "_app", lambda _, preset: presets.append(preset))
    monkeypatch.setattr(Server, "run", lambda self: self._server.server_close())
    graph = str(oracle.INSTANCES / "three-costs.json")
    monkeypatch.setattr("sys.argv", ["fairopt", "serve", graph, "--fairness", given, "--no-browser"])
    assert main._run() == 0
    assert (presets[0].graph and presets[0].graph["document"]["fairness"]) == meant
    assert ("the lab lacks" in capsys.readouterr().err) == (meant is None)


def test_a_large_upload_is_refused_before_it_is_sent(server):
    response = post(server.address, "/data/upload", "", {"Content-Length": guard.MOST_BYTES + 1})
    assert response.status == 413


def test_the_page_can_name_no_path(server):
    path = str(oracle.INSTANCES / "class-apart.csv")
    project = opened(server, HARD)
    project["reading"] = {"colors": path, "config": path, "path": path}
    project["rules"] = {"apart": path, "fixed": path, "config": path}
    view = json.load(post(server.address, "/data/view", json.dumps({"project": project})))
    assert (len(view["people"]), view["sentences"]) == (120, [])


def test_stop_keeps_the_best_and_a_new_request_or_a_closed_tab_ends_the_solve(server):
    response = start_solving(server, "stopped")
    post(server.address, "/data/stop", tab="stopped").read()
    assert len(json.loads(response.read().splitlines()[-1])["project"]["groups"]) == 120
    replaced = start_solving(server, "twice")
    closed = start_solving(server, "twice")
    assert b"groups" not in replaced.read()
    closed.close()
    assert running_jobs() == 0


def test_the_examples_are_the_teaching_instances():
    for example in examples():
        assert example.items() <= json.loads((oracle.INSTANCES / f"{example['name']}.json").read_bytes()).items()
    first = fairopt.read(oracle.INSTANCES / f"{examples()[0]['name']}.json")
    assert [fairopt.solve(first, **own).cost for own in ({"fairness": "none"}, {}, {"method": "fairlets"})] == [
        3,
        9,
        15,
    ]


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="a signal cannot be sent there")
def test_the_command_prints_its_address_and_ends_on_ctrl_c(tmp_path):
    command = [sys.executable, "-m", "fairopt", "serve", "--config", oracle.INSTANCES / "year.toml", "--no-browser"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as serving:
        preset = json.load(post(serving.stdout.readline().strip(), "/data/preset"))["project"]
        serving.send_signal(signal.SIGINT)
        assert (serving.wait(20), len(preset["list"]["rows"]), preset["rules"]["min_chosen"]) == (0, 150, 1)
        assert "Traceback" not in serving.stderr.read() and not list(tmp_path.iterdir())
