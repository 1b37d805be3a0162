"""Keeps Python's cycle collector out of the way of millions of small, long-lived objects."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Python would walk all of spaCy several times on its way out.
atexit.register(gc.freeze)


@contextmanager
def collecting_paused() -> Iterator[None]:
    """By its threshold, since loading a spaCy model undoes `gc.disable`."""
    thresholds = gc.get_threshold()
    gc.set_threshold(0)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
