"""These fixtures give the site of a module's `store`, and headless Chromium for the tests that need a browser."""

import shutil

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright
from site_helpers import serving_here

from helpers import PATIENCE, missing

expect.set_options(timeout=PATIENCE * 1000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="module")
def running(store):
    with serving_here(store) as site_and_address:
        yield site_and_address


@pytest.fixture
def client(running):
    _, address = running
    with httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False, headers={"Accept": "text/html"}) as opened:
        yield opened


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path or missing("no Chromium is installed, so the pages are not tried in a browser"),
            args=["--disable-background-networking", "--disable-component-update", "--disable-quic"],
        )


@pytest.fixture
def page(browser, site):
    """Any script error, dialog or request to another host fails the test."""
    faults = []
    with browser.new_context(base_url=site) as context:
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda request: request.url.startswith((site, "file:", "data:")) or faults.append(request.url)
        )
        yield page
    assert faults == []
