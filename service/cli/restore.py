"""csr-redact restore"""

from argparse import Namespace

from service.settings import load_settings
from service.store.backup import restore, wrong_master_key
from service.store.store import MASTER_KEY_FILE, Store


def run(arguments: Namespace) -> int:
    settings = load_settings(arguments.data)
    if settings.master_key is None and not (settings.data / MASTER_KEY_FILE).exists():
        raise wrong_master_key()
    print(f"Restored {restore(Store(settings), arguments.archive)} assessments.")
    return 0
