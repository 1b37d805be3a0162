import pytest

from tests.cluster import services


@pytest.fixture(scope="module")
def postgres():
    with services.postgres() as server:
        yield server
