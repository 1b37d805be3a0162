"""Results as labelled rows of plain text."""

import errno
import os
import sys
from collections.abc import Sequence


def say(text: str, end: str = "\n") -> None:
    """A reader that has left, as `head` does, is no failure of work that is already done."""
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_rows(*rows: tuple[str, Sequence[str]]) -> None:
    width = max(len(label) for label, _ in rows) + 2
    for label, lines in rows:
        for number, line in enumerate(lines):
            # A file's name could hold an escape sequence for the terminal.
            text = "".join(character if character.isprintable() else "?" for character in line)
            say(f"{'' if number else label:<{width}}{text}")


def figure(risk: float) -> str:
    """Enough places to tell 0.0909 from 0.09."""
    return f"{risk:.4g}"
