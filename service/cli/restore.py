"""csr-redact restore"""

from argparse import Namespace

from service.cli.printing import say
from service.settings import load_settings
from service.store.backup import restore


def run(arguments: Namespace) -> int:
    count = restore(load_settings(arguments.data), arguments.archive)
    say(f"Restored {count} assessment{'' if count == 1 else 's'}.")
    return 0
