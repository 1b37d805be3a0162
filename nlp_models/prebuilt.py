"""Patterns and vocabularies that take seconds to derive, kept beside the bytecode.

Only `python -m nlp_models.prebuild` writes the file, so no document's text can get into it. It
is ignored once this package or any installed version has changed: the values are then derived.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Hashable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
Key = tuple[Hashable, ...]

_PACKAGE = Path(__file__).parent
# Whoever can write here can write the bytecode too, so reading a pickle adds no risk.
FILE = _PACKAGE / "__pycache__" / "prebuilt.pickle"
_DIGEST_BYTES = 32
_derived: dict[Key, Any] = {}


def prebuilt(derive: F) -> F:
    """Like `functools.cache`, for a function of this package and its dependencies alone."""

    @cache
    @wraps(derive)
    def get(*arguments: Hashable) -> Any:
        key = derive.__module__, derive.__name__, *arguments
        if (packed := _stored().pop(key, None)) is not None:
            return pickle.loads(packed)
        return _derived.setdefault(key, derive(*arguments))

    return cast(F, get)


def derived() -> dict[Key, Any]:
    """All that this process has had to derive so far."""
    return dict(_derived)


def save(values: dict[Key, Any], path: Path) -> None:
    packed = pickle.dumps({key: pickle.dumps(value) for key, value in values.items()})
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(_digest(packed) + packed)


def read(path: Path) -> dict[Key, bytes]:
    """Nothing, if the file is missing, damaged or out of date."""
    try:
        data = path.read_bytes()
    except OSError:
        return {}
    digest, packed = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
    return dict(pickle.loads(packed)) if digest == _digest(packed) else {}


@cache
def _stored() -> dict[Key, bytes]:
    return read(FILE)


def _digest(packed: bytes) -> bytes:
    installed = {path.name for entry in sys.path for path in Path(entry).glob("*.dist-info")}
    digest = hashlib.sha256(repr((sys.version, sorted(installed))).encode())
    for path in sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.rglob("*.toml")]):
        digest.update(path.read_bytes())
    digest.update(packed)
    return digest.digest()
