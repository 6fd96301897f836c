"""A headless Chromium, which opens only the pages that the tests write."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from lpgame._views.page.document import page_html

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        stop = pytest.fail if os.environ.get("LPGAME_REQUIRE_BROWSER") else pytest.skip
        stop("the page's tests need Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*OFFLINE, "--disable-gpu"])


@pytest.fixture(scope="package")
def desktop(browser):
    return browser.new_page(viewport={"width": 1000, "height": 700})


@pytest.fixture
def opened(desktop, tmp_path):
    """A function that opens a solution's page. The test fails on any message, error or request from it."""
    path, faults, watched = tmp_path / "plan.html", [], []
    listeners = {
        "console": lambda message: faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "request": lambda request: request.url == path.as_uri() or faults.append(request.url),
    }

    def open_page(solution, page=desktop):
        path.write_text(page_html(solution), encoding="utf-8")
        if page not in watched:
            watched.append(page)
            for event, listener in listeners.items():
                page.on(event, listener)
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in watched:
        page.evaluate("new Promise(requestAnimationFrame)")
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
    assert faults == []
