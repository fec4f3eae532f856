import os
import re
import shutil
import sys
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

import fairopt
from benchmarks.tuning import tuned
from fairopt.exact.plugins.registry import PLUGINS
from fairopt.heuristics.searcher import Searcher
from tests.exact.harness import without

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "fairopt",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate, Phase.shrink],  # explaining a failure has no time limit
)
# Hypothesis mixes in the literals of whatever modules are loaded, so its examples would vary with the tests' order.
providers._get_local_constants = lambda: providers._local_constants
settings.load_profile("fairopt")


@pytest.fixture(autouse=True)
def patient_supervisor(monkeypatch):
    """On a busy machine, a stopped method may need more than its usual grace to hand in its answer."""
    monkeypatch.setattr("fairopt.runtime.watch.GRACE_SECONDS", 300)


@pytest.fixture(autouse=True)
def no_error_in_python_names_a_flag(monkeypatch):
    """Whichever test raises it. A user's own text is in quotes, and may hold anything."""

    def watched(error, *arguments, **keywords):
        construct(error, *arguments, **keywords)
        if f"fairopt{os.sep}cli" not in sys._getframe(1).f_code.co_filename:
            texts.append(str(error))

    construct, texts = fairopt.FairoptError.__init__, []
    monkeypatch.setattr(fairopt.FairoptError, "__init__", watched)
    yield
    assert [text for text in texts if re.search(r"(^|[ (])--[a-z]|\ufdd0", re.sub(r"'[^']*'", "", text))] == []


@pytest.fixture
def trees_alone(monkeypatch):
    """The engine without its last resort, so that `subsets` is an independent answer."""
    without(monkeypatch, "recursion")
    monkeypatch.setattr("fairopt.studies.optima.MAX_SUBSET_VERTICES", 0)


@pytest.fixture
def tune(monkeypatch):
    """Sets parameters of the engine's plug-ins, by name."""

    def tune(**changes):
        for name, plugin in tuned(PLUGINS, **changes).items():
            monkeypatch.setitem(PLUGINS, name, plugin)

    return tune


@pytest.fixture
def impatient_search(monkeypatch):
    monkeypatch.setattr(Searcher, "stalled", property(lambda search: search.cost == 0 or search.runs > 2))


@pytest.fixture
def data():
    """The folder of public data."""
    if "FAIROPT_DATA" not in os.environ:
        pytest.skip("FAIROPT_DATA is not set")
    return Path(os.environ["FAIROPT_DATA"])


@pytest.fixture
def karate():
    return fairopt.Instance.from_networkx(nx.karate_club_graph(), color="club")


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("no Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=program, args=["--disable-background-networking", "--disable-quic"]
        )
