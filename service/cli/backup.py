"""csr-redact backup"""

from argparse import Namespace

from service.errors import BadInputError
from service.settings import load_settings
from service.store.backup import back_up
from service.store.store import Store


def run(arguments: Namespace) -> int:
    settings = load_settings(arguments.data)
    if settings.database_url is None and not settings.data.is_dir():
        raise BadInputError(
            "no-data", f"There is no data folder at {settings.data}.", "Give it with --data."
        )
    if not arguments.archive.parent.is_dir():
        raise BadInputError(
            "output-not-writable",
            f"There is no folder {arguments.archive.parent}.",
            "Make it first.",
        )
    count = back_up(Store(settings), arguments.archive)
    print(
        f"Saved {count} assessments to {arguments.archive}. It opens only with the master key, "
        "which is not in it."
    )
    return 0
