"""Folders for decrypted files. Each is locked by its process, so anyone can clear a dead one's."""

import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_LOCK = "lock"
_BIRTH_SECONDS = 60


@contextmanager
def workspace(root: Path) -> Iterator[Path]:
    folder = root / uuid.uuid4().hex
    folder.mkdir(0o700, parents=True)
    try:
        with FileLock(folder / _LOCK):
            (folder / "files").mkdir()
            yield folder / "files"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def sweep(root: Path) -> None:
    for folder in root.glob("[0-9a-f]" * 32):
        with suppress(Timeout, FileNotFoundError):
            # Until `files` exists, its owner may still be about to take the lock.
            if (folder / "files").exists() or time.time() - folder.stat().st_mtime > _BIRTH_SECONDS:
                with FileLock(folder / _LOCK, blocking=False):
                    pass  # Windows cannot remove a lock that is held
                shutil.rmtree(folder, ignore_errors=True)
