import contextlib
import threading

import pytest

import fairopt
from fairopt.web.server import Preset, Server
from tests.web.pages import settled


@contextlib.contextmanager
def serving():
    server = Server(Preset())
    thread = threading.Thread(target=server.run, kwargs={"warm_up": False})
    thread.start()
    try:
        yield server
    finally:
        server.shutdown()
        thread.join()


@pytest.fixture(scope="module")
def server():
    with serving() as own:
        yield own


@pytest.fixture
def counted_work(monkeypatch):
    """The page's solves stop by counted work, and not by its seconds."""
    solve, limits = fairopt.solve, {"time_limit": None, "work_limit": 3}
    monkeypatch.setattr(fairopt, "solve", lambda *given, **options: solve(*given, **options | limits), raising=False)


@pytest.fixture
def open_page(browser):
    """Opens a tab, which must raise no error, and ask nothing of any other address."""
    pytest.importorskip("playwright.sync_api").expect.set_options(timeout=90_000)  # kernels may compile
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    context.set_default_timeout(90_000)

    def open_page(address):
        page, own = context.new_page(), ("data:", "blob:", address.partition("?")[0].partition("#")[0])
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "beforeunload" else faults.append(dialog))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(address)
        settled(page)
        return page

    yield open_page
    context.close()
    assert not faults
