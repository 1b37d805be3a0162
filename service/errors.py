"""Errors that a user is shown. None of them may quote a document."""

import errno
import traceback
from pathlib import Path

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class ServiceError(Exception):
    """Our fault. `code` is stable, for programs; `cause` and `remedy` are for people."""

    exit_status = 1
    http_status = 500
    retry_after: int | None = None

    def __init__(self, code: str, cause: str, remedy: str) -> None:
        super().__init__(code, cause, remedy)
        self.code, self.cause, self.remedy = code, cause, remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"

    def problem(self) -> dict[str, object]:
        """As RFC 9457 problem details."""
        return {
            "type": f"urn:csr-redact:{self.code}",
            "title": self.code.replace("-", " ").capitalize(),
            "status": self.http_status,
            "detail": self.cause,
            "code": self.code,
            "cause": self.cause,
            "remedy": self.remedy,
        }

    def __reduce__(self) -> tuple[object, ...]:
        # Errors cross from child processes, and subclasses take other arguments.
        return type(self).__new__, (type(self),), vars(self)


class BadInputError(ServiceError):
    exit_status = 2
    http_status = 422


class RefusedError(BadInputError):
    """A request that the service will not carry out as things stand."""

    def __init__(
        self, status: int, code: str, cause: str, remedy: str, retry_after: int | None = None
    ) -> None:
        super().__init__(code, cause, remedy)
        self.http_status, self.retry_after = status, retry_after


def not_found(what: str) -> RefusedError:
    return RefusedError(
        404, "not-found", f"There is no such {what}.", "Check the address, or list what there is."
    )


class DiskFullError(ServiceError):
    http_status = 507

    def __init__(self) -> None:
        super().__init__(
            "disk-full", "The disk is full.", "Nothing was changed. Free some space and try again."
        )


class NewerFormatError(ServiceError):
    def __init__(self) -> None:
        super().__init__(
            "newer-format",
            "This assessment was stored by a newer release of csr-redact.",
            "Upgrade every node to that release.",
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
    no_room = isinstance(error, OSError) and error.errno in _NO_ROOM
    # MuPDF and the databases have no error number for it.
    if no_room or any(
        words in str(error) for words in ("No space left", "disk is full", "DiskFull")
    ):
        return DiskFullError()
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return ServiceError(
        "internal-error",
        f"The work stopped on an internal error ({type(error).__name__}{place}).",
        "Nothing was released. Report this message to the maintainers.",
    )
