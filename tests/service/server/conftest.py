import pytest

from tests.service.server import services


@pytest.fixture(scope="module")
def postgres():
    with services.postgres() as server:
        yield server
