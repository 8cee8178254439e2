import pytest
from tests.service.backends import Postgres
from tests.service.harness import Site
from tests.service.installation import Installation


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def any_site(request, tmp_path):
    """The application in this process, on each kind of database in turn."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    site = Site(data=tmp_path / "data", database_url=url)
    yield site
    site.database.close()


@pytest.fixture(scope="module", params=["built-in", "redis"])
def installation(request, tmp_path_factory):
    """Real processes: SQLite and the built-in worker, then PostgreSQL, Redis and `truelevel worker`."""
    postgres = request.getfixturevalue("postgres") if request.param == "redis" else None
    installation = Installation(tmp_path_factory.mktemp(request.param), postgres)
    try:
        installation.start()
        yield installation
    finally:
        installation.close()
