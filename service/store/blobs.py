"""Files by name, in a folder or in an S3-compatible bucket. A file appears whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Protocol

from service.errors import ServiceError
from service.settings import Settings, needs_cluster_extra


class StorageUnavailableError(ServiceError):
    http_status = 503
    retry_after = 5

    def __init__(self, fault: str) -> None:
        super().__init__(
            "storage-unavailable",
            f"The S3 storage cannot be used ({fault}).",
            "Check CSR_REDACT_STORAGE_URL, CSR_REDACT_S3_ENDPOINT and the AWS credentials.",
        )


class Blobs(Protocol):
    def put(self, name: str, chunks: Iterable[bytes]) -> None: ...

    def open(self, name: str) -> IO[bytes]:
        """Raises FileNotFoundError."""

    def names(self, folder: str) -> list[str]: ...

    def folders(self) -> list[str]: ...

    def remove(self, folder: str) -> None: ...


def open_blobs(settings: Settings) -> Blobs:
    if settings.storage_url is None:
        return Folder(settings.data / "assessments")
    bucket, _, prefix = settings.storage_url.removeprefix("s3://").partition("/")
    return Bucket(bucket, prefix, settings.s3_endpoint)


class Folder:
    def __init__(self, root: Path) -> None:
        self._root = root
        root.mkdir(exist_ok=True)

    def put(self, name: str, chunks: Iterable[bytes]) -> None:
        path = self._root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(dir=path.parent, prefix=".")
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(handle)
            Path(partial).replace(path)
        finally:
            Path(partial).unlink(missing_ok=True)

    def open(self, name: str) -> IO[bytes]:
        return (self._root / name).open("rb")

    def names(self, folder: str) -> list[str]:
        files = (path for path in (self._root / folder).rglob("[!.]*") if path.is_file())
        return sorted(path.relative_to(self._root).as_posix() for path in files)

    def folders(self) -> list[str]:
        return sorted(path.name for path in self._root.iterdir())

    def remove(self, folder: str) -> None:
        shutil.rmtree(self._root / folder, ignore_errors=True)


class Bucket:
    def __init__(self, bucket: str, prefix: str, endpoint: str | None) -> None:
        try:
            import boto3
            from botocore.config import Config
        except ImportError:
            raise needs_cluster_extra("S3 storage") from None
        config = Config(connect_timeout=5, retries={"mode": "standard"})
        self._client = boto3.client("s3", endpoint_url=endpoint, config=config)
        self._bucket, self._prefix = bucket, f"{prefix.strip('/')}/".lstrip("/")
        with _reaching():
            self._client.list_objects_v2(Bucket=bucket, Prefix=self._prefix, MaxKeys=1)

    def put(self, name: str, chunks: Iterable[bytes]) -> None:
        with tempfile.SpooledTemporaryFile(16 << 20) as file, _reaching():
            for chunk in chunks:
                file.write(chunk)
            file.seek(0)
            self._client.upload_fileobj(file, self._bucket, self._prefix + name)

    def open(self, name: str) -> IO[bytes]:
        with _reaching():
            try:
                found = self._client.get_object(Bucket=self._bucket, Key=self._prefix + name)
            except self._client.exceptions.NoSuchKey:
                raise FileNotFoundError(name) from None
        body: IO[bytes] = found["Body"]
        return body

    def names(self, folder: str) -> list[str]:
        return self._list("Contents", "Key", Prefix=f"{self._prefix}{folder}/")

    def folders(self) -> list[str]:
        found = self._list("CommonPrefixes", "Prefix", Prefix=self._prefix, Delimiter="/")
        return [name.rstrip("/") for name in found]

    def remove(self, folder: str) -> None:
        with _reaching():
            for name in self.names(folder):
                self._client.delete_object(Bucket=self._bucket, Key=self._prefix + name)

    def _list(self, section: str, field: str, **query: str) -> list[str]:
        pages = self._client.get_paginator("list_objects_v2").paginate(Bucket=self._bucket, **query)
        with _reaching():
            items = [item for page in pages for item in page.get(section, ())]
        return [item[field].removeprefix(self._prefix) for item in items]


@contextmanager
def _reaching() -> Iterator[None]:
    from botocore.exceptions import BotoCoreError, ClientError

    try:
        yield
    except ClientError as error:
        raise StorageUnavailableError(error.response.get("Error", {}).get("Code", "")) from None
    except BotoCoreError as error:
        raise StorageUnavailableError(type(error).__name__) from None
