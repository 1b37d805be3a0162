"""A house style from its TOML file."""

import tomllib
from pathlib import Path

from pydantic import TypeAdapter

from samples.house.spec import House


def load_house(path: Path) -> House:
    """Unknown keys are refused, or a misspelt one would silently leave its default in place."""
    described = tomllib.loads(path.read_text(encoding="utf-8"))
    return TypeAdapter(House).validate_python(described, extra="forbid")
