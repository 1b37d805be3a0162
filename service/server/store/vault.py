"""An assessment's encrypted files."""

import io
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import IO

from service.server.store.blobs import Blobs, StorageDamagedError
from service.server.store.sealing import opened_chunks, seal, sealed_chunks, unseal

EXTRACTION, LEFTOVERS = "extraction", "leftovers"


class Vault:
    """The files of one assessment that share a key."""

    def __init__(self, blobs: Blobs, folder: str, key: bytes) -> None:
        self._blobs, self._folder, self._key = blobs, folder, key

    def put(self, name: str, source: IO[bytes] | bytes | Path) -> None:
        if isinstance(source, Path):
            with source.open("rb") as file:
                return self.put(name, file)
        name, stream = (
            f"{self._folder}/{name}",
            io.BytesIO(source) if isinstance(source, bytes) else source,
        )
        return self._blobs.put(name, sealed_chunks(self._key, name, stream))

    def chunks(self, name: str) -> Iterator[bytes]:
        """The file is opened at once, so that a missing or damaged one fails before a reply."""
        name = f"{self._folder}/{name}"
        stream = self._blobs.open(name)

        def read() -> Iterator[bytes]:
            with closing(stream):
                yield from opened_chunks(self._key, name, stream)

        rest = read()
        return chain([next(rest)], rest)

    def names(self, folder: str) -> list[str]:
        stored = self._blobs.names(f"{self._folder}/{folder}".rstrip("/"))
        return [name.removeprefix(f"{self._folder}/") for name in stored]

    def has(self, name: str) -> bool:
        return name in self.names(name.rpartition("/")[0])

    def get(self, name: str) -> bytes:
        return b"".join(self._needed(name))

    def fetch(self, name: str, target: Path) -> Path:
        with target.open("wb") as file:
            file.writelines(self._needed(name))
        return target

    def _needed(self, name: str) -> Iterator[bytes]:
        try:
            return self.chunks(name)
        except FileNotFoundError:
            remedy = "Check that every node has the same storage, or restore a backup."
            raise StorageDamagedError("A stored file is missing.", remedy) from None

    def remove(self, folder: str) -> None:
        self._blobs.remove(f"{self._folder}/{folder}")

    def seal(self, label: str, data: bytes) -> bytes:
        return seal(self._key, f"{self._folder}:{label}", data)

    def unseal(self, label: str, data: bytes) -> bytes:
        return unseal(self._key, f"{self._folder}:{label}", data)
