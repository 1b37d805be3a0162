"""What the user says of the columns and codes in their tables."""

import codecs
import re

from pydantic import BaseModel, ConfigDict, field_validator

# What a column can be said to hold. A measure may be followed by its unit, as in "AGE (months)".
COLUMNS = (
    *("STUDYID", "USUBJID", "SUBJID", "SITEID", "PREVSUBJ", "PREVSTUD", "COUNT"),
    *("SEX", "AGE", "AGEU", "BRTHDTC", "RACE", "ETHNIC", "COUNTRY", "DTHFL", "DTHDTC"),
    *("HEIGHT", "HEIGHTU", "WEIGHT", "WEIGHTU", "BMI"),
    *("ARM", "STATUS", "SCRNFAIL", "ENRLFL", "RANDFL", "ITTFL", "FASFL", "SAFFL"),
    *("TRTSDT", "RFSTDTC", "RANDDT", "RFICDTC", "DMDTC", "AETERM", "AEDECOD", "MHTERM", "MHDECOD"),
)
MEASURES = ("AGE", "HEIGHT", "WEIGHT")


class TableSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    columns: dict[str, str] = {}  # an empty meaning sets the column aside
    codes: dict[str, dict[str, str]] = {}  # by column; an empty meaning is an unknown value
    encoding: str | None = None  # of the tables that are not Unicode

    @field_validator("columns")
    @classmethod
    def _meanings_exist(cls, columns: dict[str, str]) -> dict[str, str]:
        for meaning in columns.values():
            name, *unit = re.findall(r"[^\W_]+", meaning.upper()) or [""]
            if meaning.strip() and name not in (MEASURES if unit else COLUMNS):
                raise ValueError(f"{meaning!r} is no column; choose from {', '.join(COLUMNS)}")
        return columns

    @field_validator("encoding")
    @classmethod
    def _encoding_exists(cls, name: str | None) -> str | None:
        try:
            if name is None or b"A,1".decode(codecs.lookup(name).name) == "A,1":
                return name
        except (LookupError, ValueError):
            pass
        raise ValueError(f"{name!r} is no code page; name one such as cp1251, gbk or cp932")


NO_SETTINGS = TableSettings()
