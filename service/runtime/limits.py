"""Limits, set well above real reports. Each can be changed by its environment variable."""

import math
import os
import sys
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

from service.errors import BadInputError

_MOST_CORES = 8


@dataclass(frozen=True)
class Limits:
    max_bytes: int = 2_000_000_000
    max_pages: int = 50_000
    max_page_pixels: int = 300_000_000
    max_page_seconds: int = 180
    max_file_seconds: int = 1800  # for a step that handles a whole file, such as saving it
    max_worker_bytes: int = 8_000_000_000
    processes: int = 0  # for one job; 0 means one for each core, up to 8


def variable(name: str) -> str:
    return f"CSR_REDACT_{name.upper()}"


def limits() -> Limits:
    given = {
        f.name: os.environ[variable(f.name)]
        for f in fields(Limits)
        if os.environ.get(variable(f.name))
    }
    for name, value in given.items():
        if not value.isdecimal():
            raise BadInputError(
                "bad-setting", f"{variable(name)} is not a whole number.", "Correct or unset it."
            )
    return Limits(**{name: int(value) for name, value in given.items()})


def exceeded(name: str, what: str, remedy: str) -> BadInputError:
    cause = f"{what}; the limit is {getattr(limits(), name):,}."
    return BadInputError("limit-exceeded", cause, f"{remedy}, or raise {variable(name)}.")


def start_method() -> str:
    """Forked children share the loaded model, which only Linux can do safely."""
    usual = "fork" if sys.platform == "linux" else "spawn"
    method = os.environ.get(variable("start_method")) or usual
    if method not in (usual, "spawn"):
        cause = f"{variable('start_method')} must be spawn, or on Linux fork."
        raise BadInputError("bad-setting", cause, "Correct or unset it.")
    return method


@cache
def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(_MOST_CORES, usable or 1, container_cores() or _MOST_CORES)


def container_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int | None:
    """A container sees all its host's cores, and may use only its quota of them."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such version of cgroups, or a quota of "max"
            quota, period = map(int, b" ".join((cgroup / n).read_bytes() for n in names).split())
            return math.ceil(quota / period) if quota > 0 else None
    return None
