"""The command line. Each command imports what it needs, so `--help` and `risk` load no NLP."""

import sys
from collections.abc import Sequence
from importlib import import_module

from service.cli.arguments import parser
from service.errors import unexpected
from service.memory import collecting_paused

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    try:
        with collecting_paused():
            command = import_module(f"service.cli.{arguments.command}")
        status: int = command.run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        problem = unexpected(error)
        print(f"csr-redact: {problem}", file=sys.stderr)
        return problem.exit_status
    return status
