"""What the user says of the columns and codes in their tables."""

from pydantic import BaseModel, ConfigDict


class TableSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


NO_SETTINGS = TableSettings()
