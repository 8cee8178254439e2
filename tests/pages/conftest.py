"""Runs that many tests of the pages read and none changes."""

import pytest
from tests.pages.buildings import tower


@pytest.fixture(scope="session")
def tower_run(live_server):
    """The ids of a project and its run, on the live server."""
    return live_server.finished_run(tower())
