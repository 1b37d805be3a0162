import pytest

from service.store.backup import restore
from service.store.store import Store
from tests.service.store import stored


@pytest.fixture
def store(tmp_path):
    """With one finished assessment."""
    restore(stored.settings(tmp_path), stored.BACKUP)
    return Store(stored.settings(tmp_path))
