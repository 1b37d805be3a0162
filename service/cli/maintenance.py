"""csr-redact backup, restore and rotate-key"""

import os
from argparse import Namespace

from service.cli.printing import say
from service.errors import BadInputError
from service.server.store import Store, master_key, sole_use
from service.server.store.backup import back_up, restore
from service.server.store.database import SQLITE_FILE
from service.server.store.queue import ready_workers
from service.settings import load_settings


def backup(arguments: Namespace) -> int:
    store = _existing_store(arguments)
    if arguments.archive.is_dir() or not os.access(arguments.archive.parent, os.W_OK):
        cause = f"{arguments.archive} cannot be written."
        remedy = "Name a file in a folder that you can write to."
        raise BadInputError("output-not-writable", cause, remedy)
    say(
        f"Saved {_assessments(back_up(store, arguments.archive))} to {arguments.archive}. "
        "It opens only with the master key, which is not in it."
    )
    return 0


def load(arguments: Namespace) -> int:
    say(f"Restored {_assessments(restore(load_settings(arguments.data), arguments.archive))}.")
    return 0


def rotate_key(arguments: Namespace) -> int:
    store = _existing_store(arguments)
    with sole_use(store.settings):
        with store.transaction() as db:
            if ready_workers(db):
                remedy = "Stop every node, and wait 20 seconds after one that was killed."
                raise BadInputError("already-running", "A worker is still running.", remedy)
        master_key.rotate(store.settings, store.sessions, store.master_key)
    store.purge_old_keys()
    if store.settings.master_key is None:
        say(f"The new master key is in {store.settings.data / master_key.FILE}. Keep a copy.")
    else:
        say("The master key is replaced. Give every node the new one as CSR_REDACT_MASTER_KEY.")
    say("Earlier backups open only with the old key. Make a new backup now.")
    return 0


def _existing_store(arguments: Namespace) -> Store:
    settings = load_settings(arguments.data)
    if settings.database_url is None and not (settings.data / SQLITE_FILE).is_file():
        cause = f"There is no database in {settings.data}."
        raise BadInputError("no-data", cause, "Give the data folder with --data.")
    return Store(settings)


def _assessments(count: int) -> str:
    return f"{count} assessment{'' if count == 1 else 's'}"
