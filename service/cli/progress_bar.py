"""Shows a job's progress in a terminal, and nothing in a pipe or a file."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from service.runtime.progress import Listener, Step


@contextmanager
def progress_bar() -> Iterator[Listener]:
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description:<24}"),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        disable=not console.is_terminal,
    ) as bar:
        # It is drawn from this thread: a second one would not be safe to fork from.
        task = bar.add_task("Starting", total=1)

        def show(step: Step) -> None:
            page = f", page {step.page}" if step.page else ""
            bar.update(
                task, completed=step.share, description=step.stage.capitalize() + page, refresh=True
            )

        yield show
