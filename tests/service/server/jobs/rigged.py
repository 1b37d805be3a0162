"""The command line, with faults that a report's name sets off while its pages are read.

`held*` waits for as long as the gate is shut, `crash*` kills its worker, and `abort*` kills only
the child that reads it. A server's workers import this script again, and so get the same faults.
"""

import multiprocessing
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from service.cli import main
from service.pdf.read.pages import read_pages
from service.stages import read

COMMAND = [sys.executable, __file__]


class Gate:
    """A folder, shut while it exists. Each worker that waits leaves its process ID in it."""

    def __init__(self, folder):
        self.path = folder / "gate"

    def shut(self):
        self.path.mkdir()

    def open(self):
        self.path.rename(self.path.with_name(f"gate-{os.urandom(8).hex()}"))

    def waiting(self):
        return {int(path.name) for path in self.path.iterdir()}


def _faulty(source, document, pages, beat):
    worker = multiprocessing.parent_process().pid
    if source.name.startswith("crash"):
        psutil.Process(worker).kill()
    if source.name.startswith(("crash", "abort")):
        psutil.Process().kill()
    with suppress(FileNotFoundError):
        while source.name.startswith("held"):
            beat(0)
            Path(os.environ["CSR_REDACT_GATE"], str(worker)).touch()
            time.sleep(0.05)
    return read_pages(source, document, pages, beat)


if __name__ in ("__main__", "__mp_main__"):
    read.read_part = _faulty
if __name__ == "__main__":
    sys.exit(main())
