"""Encryption at rest: AES-256-GCM in chunks, so that a file of any size can be streamed.

A sealed file is a version byte, a random salt, and chunks of 1 MiB with their tags. Its key comes
from the assessment's key and the salt. A chunk's nonce is its number and whether it is the last,
so that chunks cannot be reordered or cut off, and the file's name is authenticated with each.
"""

import hmac
import io
import os
from collections.abc import Iterator
from typing import IO

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from service.errors import NewerFormatError
from service.server.store.blobs import StorageDamagedError

KEY_BYTES = 32
_VERSION, _SALT, _CHUNK, _TAG = b"\x01", 16, 1 << 20, 16


def new_key() -> bytes:
    return os.urandom(KEY_BYTES)


def sealed_chunks(key: bytes, name: str, source: IO[bytes]) -> Iterator[bytes]:
    salt = os.urandom(_SALT)
    cipher = AESGCM(hmac.digest(key, salt, "sha256"))
    yield _VERSION + salt
    for nonce, chunk in _numbered(source, _CHUNK):
        yield cipher.encrypt(nonce, chunk, name.encode())


def opened_chunks(key: bytes, name: str, source: IO[bytes]) -> Iterator[bytes]:
    head = _read(source, 1 + _SALT)
    cipher = AESGCM(hmac.digest(key, head[1:], "sha256"))
    if head[:1] > _VERSION:
        raise NewerFormatError
    try:
        if head[:1] != _VERSION:
            raise InvalidTag
        for nonce, chunk in _numbered(source, _CHUNK + _TAG):
            yield cipher.decrypt(nonce, chunk, name.encode())
    except InvalidTag:
        cause = "A stored file is damaged, or was sealed with another key."
        raise StorageDamagedError(cause, "Restore it from a backup.") from None


def seal(key: bytes, name: str, data: bytes) -> bytes:
    return b"".join(sealed_chunks(key, name, io.BytesIO(data)))


def unseal(key: bytes, name: str, data: bytes) -> bytes:
    return b"".join(opened_chunks(key, name, io.BytesIO(data)))


def _numbered(source: IO[bytes], size: int) -> Iterator[tuple[bytes, bytes]]:
    number, chunk = 0, _read(source, size)
    while following := _read(source, size):
        yield number.to_bytes(11) + b"\0", chunk
        number, chunk = number + 1, following
    yield number.to_bytes(11) + b"\1", chunk


def _read(source: IO[bytes], size: int) -> bytes:
    data = source.read(size)
    while len(data) < size and (more := source.read(size - len(data))):
        data += more
    return data
