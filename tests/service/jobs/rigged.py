"""The command line, with faults that a report's name sets off while its pages are read.

`held*` waits for as long as the gate is shut, `crash*` kills its worker, and `abort*` kills only
the child that reads it. A server's workers import this script again, and so get the same faults.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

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


def _faulty(task, worker, beat):
    if task.name.startswith("crash"):
        os.kill(worker, signal.SIGKILL)
    if task.name.startswith(("crash", "abort")):
        os.kill(os.getpid(), signal.SIGKILL)
    with suppress(FileNotFoundError):
        while task.name.startswith("held"):
            beat(0)
            Path(os.environ["CSR_REDACT_GATE"], str(worker)).touch()
            time.sleep(0.05)
    return task.work(beat)


def _rig():
    from service import intake

    real = intake.read_tasks
    intake.read_tasks = lambda *arguments: [
        task._replace(work=partial(_faulty, task, os.getpid())) for task in real(*arguments)
    ]


if __name__ in ("__main__", "__mp_main__"):
    _rig()
if __name__ == "__main__":
    from service.cli import main

    sys.exit(main())
