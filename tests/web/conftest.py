import threading

import pytest

from fairopt.web.server import Preset, Server
from tests.web.pages import settled


@pytest.fixture(scope="module")
def server():
    server = Server(Preset())
    thread = threading.Thread(target=server.run, kwargs={"warm_up": False})
    thread.start()
    yield server
    server.shutdown()
    thread.join()


@pytest.fixture
def open_page(browser):
    """Opens a tab, which must raise no error, and ask nothing of any other address."""
    pytest.importorskip("playwright.sync_api").expect.set_options(timeout=90_000)  # kernels may compile
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    context.set_default_timeout(90_000)

    def open_page(address):
        page, own = context.new_page(), ("data:", "blob:", address.partition("?")[0].partition("#")[0])
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(address)
        settled(page)
        return page

    yield open_page
    context.close()
    assert not faults
