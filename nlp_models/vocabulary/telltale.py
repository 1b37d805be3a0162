"""What a reader can work out from a clinical detail. A mention holds it as text."""

from collections.abc import Iterable
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple


class Tells(StrEnum):
    PER_KG = auto()  # a rate and a creatinine tell nothing alone
    PER_M2 = auto()
    CREATININE = auto()
    DOSE = auto()
    FILTRATION = auto()
    CLEARANCE = auto()
    WEIGHT = auto()
    SURFACE = auto()
    RANK = auto()
    SEX = auto()
    COUNTRY = auto()
    CONDITION = auto()


class Strength(StrEnum):
    """How surely a word tells its value. vocabulary/telltales.toml explains them."""

    ONLY = auto()
    MOSTLY = auto()
    OFTEN = auto()


class Telltale(NamedTuple):
    tells: Tells
    of: str = ""  # a dose's medicine; or the sex, countries or conditions, with commas between
    strength: Strength = Strength.ONLY
    amount: float = 0  # of a dose
    unit: str = ""
    is_event: bool = False

    def __str__(self) -> str:
        return f"{self.tells}|{self.of}|{self.strength}|{self.amount}|{self.unit}|{self.is_event:d}"


def as_text(told: Iterable[Telltale]) -> str:
    return ";".join(map(str, told))


@lru_cache(maxsize=4096)
def read_telltales(value: str) -> tuple[Telltale, ...]:
    """A word can tell several things, as tenofovir does HIV and hepatitis B."""
    return tuple(map(_read, value.split(";")))


def _read(value: str) -> Telltale:
    tells, of, strength, amount, unit, is_event = value.split("|")
    return Telltale(Tells(tells), of, Strength(strength), float(amount), unit, is_event == "1")
