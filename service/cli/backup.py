"""csr-redact backup"""

import os
from argparse import Namespace

from service.cli.printing import say
from service.errors import BadInputError
from service.settings import load_settings
from service.store.backup import back_up
from service.store.database import SQLITE_FILE
from service.store.store import Store


def run(arguments: Namespace) -> int:
    settings = load_settings(arguments.data)
    if settings.database_url is None and not (settings.data / SQLITE_FILE).is_file():
        raise BadInputError(
            "no-data",
            f"There is no database in {settings.data}.",
            "Give the data folder with --data.",
        )
    if arguments.archive.is_dir() or not os.access(arguments.archive.parent, os.W_OK):
        raise BadInputError(
            "output-not-writable",
            f"{arguments.archive} cannot be written.",
            "Name a file in a folder that you can write to.",
        )
    count = back_up(Store(settings), arguments.archive)
    say(
        f"Saved {count} assessment{'' if count == 1 else 's'} to {arguments.archive}. "
        "It opens only with the master key, which is not in it."
    )
    return 0
