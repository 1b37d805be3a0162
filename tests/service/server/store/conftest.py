import pytest

from service.server.store import Store
from service.server.store.backup import restore
from tests.service.server.store import stored


@pytest.fixture
def store(tmp_path):
    """With one finished assessment."""
    restore(stored.settings(tmp_path), stored.BACKUP)
    return Store(stored.settings(tmp_path))
