import pytest

from tests.support.postgres import Cluster, find_binaries


@pytest.fixture(scope="session")
def cluster():
    pytest.importorskip("asyncpg")
    if find_binaries() is None:
        pytest.skip("PostgreSQL's binaries are not installed")
    with Cluster() as running:
        yield running


@pytest.fixture
def url(cluster):
    return cluster.new_url()


@pytest.fixture(params=["sqlite", "postgres"])
def place(request, tmp_path):
    """Where an empty journal can go, in each store."""
    return tmp_path / "data" if request.param == "sqlite" else request.getfixturevalue("url")
