"""Files by name, and the folder that holds them by default. A file appears whole or not at all."""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, Protocol

from service.errors import ServiceError


class StorageUnavailableError(ServiceError):
    """It may pass, so work waits."""

    http_status = 503
    retry_after = 5

    def __init__(self, fault: str) -> None:
        cause = f"The storage does not answer ({fault})."
        super().__init__(
            "storage-unavailable", cause, "Try again, or check CSR_REDACT_S3_ENDPOINT."
        )


class StorageDeniedError(ServiceError):
    """It lasts until someone changes a setting or a permission, so work fails."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__("storage-denied", f"The storage cannot be used ({fault}).", remedy)


class StorageDamagedError(ServiceError):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__("storage-damaged", cause, remedy)


class Blobs(Protocol):
    def put(self, name: str, chunks: Iterable[bytes]) -> None: ...

    def open(self, name: str) -> IO[bytes]:
        """Raises FileNotFoundError."""

    def names(self, folder: str) -> list[str]: ...

    def folders(self) -> list[str]: ...

    def remove(self, folder: str) -> None:
        """With every earlier version. Raises a ServiceError if anything stays."""

    def check(self) -> None:
        """Refuses a storage from which files could not be removed."""


class Folder:
    def __init__(self, root: Path) -> None:
        self._root = root
        root.mkdir(exist_ok=True)

    def put(self, name: str, chunks: Iterable[bytes]) -> None:
        path = self._root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(dir=path.parent, prefix=".")
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(handle)
            Path(partial).replace(path)
            for folder in Path(name).parents:  # any of them may be new
                sync_folder(self._root / folder)
        finally:
            Path(partial).unlink(missing_ok=True)

    def open(self, name: str) -> IO[bytes]:
        return (self._root / name).open("rb")

    def names(self, folder: str) -> list[str]:
        files = (path for path in (self._root / folder).rglob("[!.]*") if path.is_file())
        return sorted(path.relative_to(self._root).as_posix() for path in files)

    def folders(self) -> list[str]:
        return sorted(path.name for path in self._root.iterdir())

    def remove(self, folder: str) -> None:
        path = self._root / folder
        shutil.rmtree(path, ignore_errors=True)  # another node may be removing it too
        if any(left.is_file() for left in path.rglob("[!.]*")):
            remedy = "Close any program that has it open, or check the data folder's permissions."
            raise StorageDeniedError("a file could not be removed", remedy)
        with suppress(FileNotFoundError):
            sync_folder(path.parent)

    def check(self) -> None:
        if not os.access(self._root, os.W_OK):
            raise StorageDeniedError("it is read-only", "Check the data folder's permissions.")


def sync_folder(folder: Path) -> None:
    """A new name outlasts a power cut only once its folder is written. Windows cannot ask that."""
    if sys.platform != "win32":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # nor can some network drives
                raise
        finally:
            os.close(handle)
