"""What every stage is given to work with."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from service.runtime.processes import Processes
from service.runtime.progress import Listener, Progress


class Context(NamedTuple):
    folder: Path  # private, and removed when the job ends
    processes: Processes
    progress: Progress

    def for_part(self, number: int, parts: int) -> "Context":
        return self._replace(progress=self.progress.for_part(number, parts))


@contextmanager
def running(folder: Path, listener: Listener) -> Iterator[Context]:
    with Processes() as processes:
        yield Context(folder, processes, Progress(listener))
