"""Files by name, in an S3-compatible bucket."""

import io
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError

from service.server.store.blobs import StorageDeniedError, StorageUnavailableError

_IN_MEMORY = 16 << 20
# Answers below 500 that say nothing of our settings or our rights.
_PASSING = frozenset(["RequestTimeout", "OperationAborted", "BadDigest", "IncompleteBody"])
_SETTINGS = "Check CSR_REDACT_STORAGE_URL, the AWS credentials and the bucket's policy."
_VERSIONS = "Allow s3:ListBucketVersions and s3:DeleteObjectVersion, and use no Object Lock."


class Bucket:
    def __init__(self, url: str, endpoint: str | None) -> None:
        config = Config(connect_timeout=5, retries={"mode": "standard"})
        self._client = boto3.client("s3", endpoint_url=endpoint, config=config)
        self._bucket, _, prefix = url.removeprefix("s3://").partition("/")
        self._prefix = f"{prefix.strip('/')}/".lstrip("/")
        with _reaching():
            self._client.list_objects_v2(Bucket=self._bucket, Prefix=self._prefix, MaxKeys=1)

    def put(self, name: str, chunks: Iterable[bytes]) -> None:
        with tempfile.SpooledTemporaryFile(_IN_MEMORY) as file, _reaching():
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
        return io.BufferedReader(_Download(found["Body"]))

    def names(self, folder: str) -> list[str]:
        listed = self._list("list_objects_v2", ["Contents"], f"{folder}/")
        return [item["Key"].removeprefix(self._prefix) for item in listed]

    def folders(self) -> list[str]:
        listed = self._with_versions(["CommonPrefixes"], "", Delimiter="/")
        return [item["Prefix"].removeprefix(self._prefix).rstrip("/") for item in listed]

    def remove(self, folder: str) -> None:
        for item in self._with_versions(["Versions", "DeleteMarkers", "Contents"], f"{folder}/"):
            version = {"VersionId": item["VersionId"]} if "VersionId" in item else {}
            with _reaching(_VERSIONS if version else _SETTINGS):
                done = self._client.delete_object(Bucket=self._bucket, Key=item["Key"], **version)
            if not version and done.get("DeleteMarker"):
                raise StorageDeniedError("the bucket keeps what is deleted", _VERSIONS)

    def check(self) -> None:
        folder = f"probe-{uuid.uuid4().hex}"
        self.put(f"{folder}/empty", [])
        self.remove(folder)

    def _with_versions(self, sections: list[str], prefix: str, **query: str) -> list[Any]:
        """Or without, where the storage has none or will not list them."""
        try:
            return self._list("list_object_versions", sections, prefix, **query)
        except StorageDeniedError:
            return self._list("list_objects_v2", sections, prefix, **query)

    def _list(self, call: str, sections: list[str], prefix: str, **query: str) -> list[Any]:
        paginator = self._client.get_paginator(call)
        pages = paginator.paginate(Bucket=self._bucket, Prefix=self._prefix + prefix, **query)
        with _reaching():
            return [item for page in pages for name in sections for item in page.get(name, ())]


class _Download(io.RawIOBase):
    def __init__(self, body: Any) -> None:
        self._body = body

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._body.read(len(buffer))
        except Exception as error:  # botocore passes on some of urllib3's
            raise StorageUnavailableError(type(error).__name__) from None
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._body.close()
        super().close()


@contextmanager
def _reaching(remedy: str = _SETTINGS) -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        code = error.response.get("Error", {}).get("Code", "")
        status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 500)
        if code not in _PASSING and (status == 501 or status < 500) and status not in (408, 429):
            raise StorageDeniedError(code, remedy) from None
        raise StorageUnavailableError(code) from None
    except NoCredentialsError:
        raise StorageDeniedError("no credentials were found", _SETTINGS) from None
    except BotoCoreError as error:
        raise StorageUnavailableError(type(error).__name__) from None
