"""Limits, set well above real reports. Each can be changed by its environment variable."""

import os
from dataclasses import dataclass, fields
from functools import cache

from service.errors import BadInputError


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


@cache
def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(8, usable or 1)
