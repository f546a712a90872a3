import os

import pytest

import driver
from isodyne_app.settings.versions import VERSION


@pytest.fixture(scope="session")
def browser():
    if driver.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server():
    with driver.serving() as running:
        yield running
        assert "Traceback" not in running.log(), running.log()


@pytest.fixture
def new_tab(browser):
    """Every tab must end without a console error, and without a request beyond loopback."""
    tabs = []

    def make(**options):
        tabs.append(driver.Tab(browser, **options))
        return tabs[-1]

    yield make
    for tab in tabs:
        tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def visit(new_tab, server):
    """A query without a version is taken as of today's."""

    def open_tab(query="", **options):
        query = f"v={VERSION}&{query}" if query and not query.startswith("v=") else query
        return new_tab(**options).open(server.address + (query and f"?{query}"))

    return open_tab
