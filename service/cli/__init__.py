"""The command line. Only the chosen command is imported, so `--help` and `risk` load no NLP."""

import io
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

from service.cli.arguments import parser
from service.errors import unexpected

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows gives a pipe a narrow code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = parser().parse_args(argv)
    try:
        status: int = resolve_name(f"service.cli.{arguments.runner}")(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        problem = unexpected(error)
        print(f"csr-redact: {problem}", file=sys.stderr)
        return problem.exit_status
    return status
