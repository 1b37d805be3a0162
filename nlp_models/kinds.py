"""The kinds of mention, as kinds.toml lists them."""

import tomllib
from enum import StrEnum, auto
from importlib.resources import files
from typing import NamedTuple

_ROWS = tomllib.loads(files("nlp_models").joinpath("kinds.toml").read_text(encoding="utf-8"))


class Kind(StrEnum):
    """Code names only the kinds that it treats in a way of their own. The table adds the rest."""

    AGE = auto()
    AGE_HINT = auto()
    BIRTH_DATE = auto()
    BMI = auto()
    CCI = auto()
    COUNTRY = auto()
    COVERED = auto()
    CUSTOM = auto()
    DATE = auto()
    DEATH = auto()
    EMAIL = auto()
    EVENT = auto()
    HARMLESS = auto()
    HEIGHT = auto()
    INTERVAL = auto()
    INVESTIGATOR_ID = auto()
    JOB_TITLE = auto()
    NAME = auto()
    NATIONALITY = auto()
    OLDEST_AGE = auto()
    ORIGINAL_UNIT = auto()
    RACE = auto()
    RECORD_NUMBER = auto()
    SCREEN_FAILURE = auto()
    SEX = auto()
    SITE = auto()
    STUDY_DAY = auto()
    SUBJECT_ID = auto()
    TELLTALE = auto()
    UNEXPLAINED = auto()
    VERBATIM = auto()
    WEIGHT = auto()

    _ignore_ = "row"
    for row in _ROWS:
        if row.upper() not in vars():
            vars()[row.upper()] = row


class Treatment(StrEnum):
    REDACT = auto()
    RECODE = auto()
    PLANNED = auto()  # kept, generalised or withheld, as the risk allows
    HINT = auto()  # kept only if it adds nothing to what the plan shows
    DATED = auto()


class KindRow(NamedTuple):
    """kinds.toml explains the fields."""

    precedence: int
    treatment: Treatment
    heading: str = ""
    direct: bool = False
    sensitive: bool = False
    detail: bool = False
    anywhere: bool = False
    label: str = ""
    not_label: str = ""


KINDS = {
    Kind(name): KindRow(rank, **row | {"treatment": Treatment(row.get("treatment", "redact"))})
    for rank, (name, row) in enumerate(_ROWS.items())
}
