"""Errors that a user is shown. None of them may quote a document."""

import errno
import traceback
from pathlib import Path

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class ServiceError(Exception):
    """Our fault. `code` is stable, for programs; `cause` and `remedy` are for people."""

    exit_status = 1
    http_status = 500

    def __init__(self, code: str, cause: str, remedy: str) -> None:
        super().__init__(code, cause, remedy)
        self.code, self.cause, self.remedy = code, cause, remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"

    def __reduce__(self) -> tuple[object, ...]:
        # Errors cross from worker processes, and subclasses take other arguments.
        return type(self).__new__, (type(self),), vars(self)


class BadInputError(ServiceError):
    exit_status = 2
    http_status = 422


class DiskFullError(ServiceError):
    http_status = 507

    def __init__(self) -> None:
        super().__init__(
            "disk-full", "The disk is full.", "Nothing was changed. Free some space and try again."
        )


class VerificationError(ServiceError):
    def __init__(self, fault: str) -> None:
        super().__init__(
            "verification-failed",
            f"The redacted file failed verification: {fault}.",
            "It was not released. Export the report to PDF again; if that does not help, report "
            "this message to the maintainers.",
        )


def unexpected(error: BaseException) -> ServiceError:
    """Another library's message may quote the document, so only its type and place are told."""
    if isinstance(error, ServiceError):
        return error
    if (isinstance(error, OSError) and error.errno in _NO_ROOM) or "No space left on device" in str(
        error
    ):
        return DiskFullError()
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return ServiceError(
        "internal-error",
        f"The assessment stopped on an internal error ({type(error).__name__}{place}).",
        "Nothing was released. Report this message to the maintainers.",
    )
