"""Findings, subjects, pages and decisions. The work is done in a review process."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Depends, Path, Query, Response

from service.server.api.access import EDITORS, Asker, GuardedRoute, Reviews, Stored, Visible, allow
from service.server.api.assessments import Limit, Offset
from service.server.api.views import in_utc
from service.server.review import actions, messages
from service.server.review.guards import check_reviewable
from service.server.review.session import ReviewSession
from service.server.store import audit_trail
from service.server.store.decisions import changes_of
from service.server.store.schema import AssessmentRow

router = APIRouter(prefix="/assessments/{id}", route_class=GuardedRoute, tags=["Review"])
Position = Annotated[int, Path(ge=0, le=2_000_000_000)]
_EDITORS = allow(*EDITORS)


def _under_review(store: Stored, user: Asker, row: Visible) -> AssessmentRow:
    check_reviewable(row)
    with store.transaction() as db:
        audit_trail.record_view(db, user.name, row.id, "findings and pages")
    return row


Reviewed = Annotated[AssessmentRow, Depends(_under_review)]


@router.get("/overview", response_model=messages.Overview, openapi_extra=_EDITORS)
async def overview(reviews: Reviews, row: Reviewed) -> Any:
    """Page counts, findings by kind, and the flags that are still open."""
    return await reviews.call(row.id, ReviewSession.overview)


@router.get("/findings", response_model=messages.Findings, openapi_extra=_EDITORS)
async def findings(
    reviews: Reviews,
    row: Reviewed,
    subject: str | None = None,
    kind: str | None = None,
    needs_review: bool = False,
    offset: Offset = 0,
    limit: Limit = 100,
    from_document: Offset = 0,
    from_page: Annotated[int | None, Query(description="Begin here, and not at `offset`")] = None,
) -> Any:
    start = None if from_page is None else (from_document, from_page)
    return await reviews.call(
        row.id, ReviewSession.findings, subject, kind, needs_review, offset, limit, start
    )


@router.get("/terms", response_model=messages.Terms, openapi_extra=_EDITORS)
async def terms(reviews: Reviews, row: Reviewed, offset: Offset = 0, limit: Limit = 100) -> Any:
    """The unexplained terms, each once."""
    return await reviews.call(row.id, ReviewSession.terms, offset, limit)


@router.get("/subjects", response_model=messages.Subjects, openapi_extra=_EDITORS)
async def subjects(
    reviews: Reviews, row: Reviewed, search: str = "", offset: Offset = 0, limit: Limit = 50
) -> Any:
    return await reviews.call(row.id, ReviewSession.subjects, search, offset, limit)


@router.get("/subject", response_model=messages.SubjectView, openapi_extra=_EDITORS)
async def subject(
    reviews: Reviews, row: Reviewed, key: Annotated[str, Query(description="The subject's `id`")]
) -> Any:
    """One subject's record, with its evidence."""
    return await reviews.call(row.id, ReviewSession.subject, key)


@router.get(
    "/documents/{number}/pages/{page}", response_model=messages.PageView, openapi_extra=_EDITORS
)
async def page_findings(reviews: Reviews, row: Reviewed, number: Position, page: Position) -> Any:
    return await reviews.call(row.id, ReviewSession.page, number, page)


@router.get(
    "/documents/{number}/pages/{page}/{side}.png", response_class=Response, openapi_extra=_EDITORS
)
async def page_picture(
    reviews: Reviews,
    row: Reviewed,
    number: Position,
    page: Position,
    side: Literal["original", "redacted"],
) -> Response:
    """The redacted side shows every decision so far."""
    return Response(
        await reviews.call(row.id, ReviewSession.picture, number, page, side),
        media_type="image/png",
    )


@router.get("/decisions", openapi_extra=_EDITORS)
def decisions(store: Stored, row: Reviewed) -> list[messages.DecisionView]:
    return [
        messages.DecisionView(
            id=c.id,
            user=c.user,
            at=in_utc(c.at),
            action=c.effect.action,
            description=c.effect.description,
            undone=c.undone,
        )
        for c in changes_of(store, row)
    ]


@router.post("/decisions", response_model=messages.Decided, status_code=201, openapi_extra=_EDITORS)
async def decide(
    reviews: Reviews, user: Asker, row: Reviewed, decision: Annotated[messages.Decision, Body()]
) -> Any:
    """Answers with the new risk. If `revision` is not the current one, the answer is 409."""
    return await reviews.call(row.id, actions.decide, user.name, decision)


@router.delete("/decisions/{decision}", response_model=messages.Decided, openapi_extra=_EDITORS)
async def undo(
    reviews: Reviews, user: Asker, row: Reviewed, decision: Position, revision: int
) -> Any:
    return await reviews.call(row.id, actions.undo, user.name, decision, revision)
