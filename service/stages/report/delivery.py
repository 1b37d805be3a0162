"""Results appear in the user's folder together, and only once all of them are good."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from os.path import samestat
from pathlib import Path

from risk.release import PUBLIC
from service.errors import BadInputError
from service.model.outputs import CONFIDENTIAL
from service.stages.report import Result


@contextmanager
def working_folder(out: Path) -> Iterator[Path]:
    """Inside `out`, so that delivering is only renaming."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=".working-", dir=out))
    except OSError as error:
        raise _not_writable(error, "Choose another folder.") from None
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def deliver(result: Result, folder: Path, out: Path) -> None:
    """Windows refuses to move a file that is open. Then every file goes back where it was."""
    places = {name: out / place for name, place in result.files.items()}
    moves = [(place, folder / f"earlier-{n}") for n, place in places.items() if place.is_file()]
    moves += [(folder / name, place) for name, place in places.items()]
    try:
        with ExitStack() as undo:
            (out / CONFIDENTIAL).mkdir(0o700, exist_ok=True)
            (out / PUBLIC).mkdir(exist_ok=True)
            for source, target in moves:
                source.replace(target)
                undo.callback(target.replace, source)
            undo.pop_all()
    except OSError as error:
        remedy = "Nothing in it was changed. Close its open files, or choose another folder."
        raise _not_writable(error, remedy) from None


def from_earlier_runs(result: Result, out: Path) -> list[Path]:
    """The files among the results that this run did not write."""
    # By inode, since a file system may respell a name's case or accents.
    own = [(out / place).stat() for place in result.files.values()]
    found = (path for part in (PUBLIC, CONFIDENTIAL) for path in sorted((out / part).glob("[!.]*")))
    return [path for path in found if not any(map(partial(samestat, path.lstat()), own))]


def _not_writable(error: OSError, remedy: str) -> BadInputError:
    cause = f"The output folder cannot be written: {error.strerror}."
    return BadInputError("output-not-writable", cause, remedy)
