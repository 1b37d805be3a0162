"""The service's settings. Each is read from CSR_REDACT_ and its name in capitals."""

from pathlib import Path

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from service.errors import BadInputError
from service.runtime.limits import cores, variable


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CSR_REDACT_", env_ignore_empty=True, frozen=True)

    data: Path = Path("csr-redact-data")
    work_dir: Path | None = None
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    storage_url: str | None = Field(default=None, pattern=r"^s3://[^/]+")
    s3_endpoint: str | None = None
    master_key: SecretStr | None = None
    new_master_key: SecretStr | None = None
    admin_key: SecretStr | None = None
    workers: int = Field(default_factory=lambda: min(2, cores()), ge=0, le=64)
    open_reviews: int = Field(default=6, ge=1, le=256)
    queue_limit: int = Field(default=100, ge=1)
    max_upload_bytes: int = Field(default=4_000_000_000, ge=1)
    wait_seconds: float = Field(default=30, ge=0)
    lease_seconds: float = Field(default=30, ge=2)
    split_pages: int = Field(default=500, ge=1)
    retention_days: float = Field(default=0, ge=0)
    secure_cookies: bool = True

    @property
    def work(self) -> Path:
        return self.work_dir or self.data / "work"


def load_settings(data: Path | None = None) -> Settings:
    try:
        return Settings() if data is None else Settings(data=data)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = f"{variable(str(fault['loc'][0]))} is not valid: {fault['msg']}."
        raise BadInputError("bad-setting", cause, "Correct or unset it.") from None


def needs_cluster_extra(what: str) -> BadInputError:
    cause = f"{what} needs packages that are not installed."
    return BadInputError("extra-missing", cause, 'Install them with: pip install ".[cluster]"')
