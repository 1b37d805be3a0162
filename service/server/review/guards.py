"""The states in which an assessment can be reviewed, changed and approved."""

from service.errors import RefusedError
from service.server.store import Store
from service.server.store.schema import AssessmentRow, Status


def files_are_current(row: AssessmentRow) -> bool:
    """Files exist only once they have passed verification."""
    return row.files is not None and row.files["revision"] == row.revision


def check_reviewable(row: AssessmentRow) -> None:
    if row.closed:
        raise RefusedError(
            410,
            "closed",
            "The assessment is closed, and its confidential files are destroyed.",
            "Its public files can still be downloaded.",
        )
    if row.status not in (Status.DONE, Status.APPROVED):
        raise RefusedError(
            409,
            "not-done",
            f"The assessment is {row.status}.",
            "Only a finished one can be reviewed.",
        )


def check_open(row: AssessmentRow) -> None:
    check_reviewable(row)
    if row.status == Status.APPROVED:
        raise RefusedError(
            409,
            "approved",
            "The assessment is approved, and can no longer change.",
            "Upload the package again for a new one.",
        )


def check_revision(row: AssessmentRow, seen: int) -> None:
    if seen != row.revision:
        cause = f"Someone else has made a decision: the revision is {row.revision}, not {seen}."
        raise RefusedError(409, "stale-revision", cause, "Look at what changed, then decide again.")


def check_files(store: Store, row: AssessmentRow) -> None:
    if row.error and not files_are_current(row):
        error = store.unsealed(row, row.error)
        raise RefusedError(
            409,
            "not-verified",
            f"There are no verified files. {error['detail']}",
            error["remedy"],
        )
    if not files_are_current(row):
        raise RefusedError(
            409,
            "files-pending",
            "The files are still being written and verified.",
            "Try again shortly.",
            retry_after=5,
        )


def check_ready(store: Store, row: AssessmentRow, revision: int, deviation: str | None) -> None:
    """All that approval needs, apart from the files."""
    check_open(row)
    check_revision(row, revision)
    summary = store.unsealed(row, row.summary)
    if summary["needs_review"]:
        raise RefusedError(
            409,
            "flags-open",
            "Some pages still need a look.",
            "Look at each flagged page, and clear its flag.",
        )
    if not summary["sufficient"] and not deviation:
        raise RefusedError(
            409,
            "threshold-not-met",
            "The risk is above the threshold.",
            "Undo what raised it, or give a written deviation.",
        )


def check_approvable(
    store: Store, row: AssessmentRow, revision: int, deviation: str | None
) -> None:
    check_ready(store, row, revision, deviation)
    check_files(store, row)
