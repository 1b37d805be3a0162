"""One assessment, held in memory while people review it. Nothing of it is written in the clear."""

from bisect import bisect_left
from collections import Counter
from typing import Any, Literal

from service.errors import RefusedError, not_found
from service.model.concerns import ADVICE
from service.model.decoding import decode_accepted
from service.model.documents import is_text
from service.model.draft import Leftovers
from service.model.extraction import Extraction
from service.model.file_names import NameCleaner
from service.model.findings import Action, Finding
from service.model.geometry import displayed_share, to_frame
from service.model.identifiers import DirectIdentifiers
from service.model.outputs import DocumentFiles, name_files
from service.model.summary import Summary
from service.pdf.edit.pages import PageOrder
from service.pdf.edit.previews import Previews
from service.pipeline import Assessor
from service.runtime.workspace import workspace
from service.server.review import messages
from service.server.review.guards import check_reviewable
from service.server.store import Store, formats, requests
from service.server.store.decisions import Change, changes_of, draft_of
from service.server.store.schema import AssessmentRow
from service.server.store.vault import EXTRACTION, LEFTOVERS
from service.stages.report.findings_file import finding_entry, subject_entry, term_entry
from service.stages.report.risk_summary import summarise
from service.stages.report.terms import unexplained_terms
from service.stages.rewrite import Assessment
from service.stages.verify.leftovers import with_leftovers
from service.stages.write.orders import page_orders, palette_of
from service.stages.write.text_copies import redacted_text

Side = Literal["original", "redacted"]
_MOST_EVIDENCE = 500


class ReviewSession:
    def __init__(self, store: Store, assessment: str) -> None:
        self.store = store
        self.row = row = _reviewable(store, assessment)
        self._vault, self._request = store.confidential(row), requests.request_of(store, row)
        self.found = formats.load(Extraction, self._vault.get(EXTRACTION))
        with workspace(store.settings.work) as folder:
            evidence = requests.fetch_evidence(self._request, self._vault, folder)
        self._keys = self._request.id_keys()
        self._assessor = Assessor(
            evidence.with_stated(self.found), self._request.policy, self._keys
        )
        self._contents: dict[int, Previews | str] = {}
        self._leftovers, self._audited = Leftovers(), ""
        self.revision = -1
        self.changes: list[Change] = []
        self.assessment: Assessment
        self._by_page: dict[tuple[int, int], list[Finding]] = {}

    def refresh(self) -> None:
        """Another node may have taken a decision, or a worker written the files."""
        self.row = _reviewable(self.store, self.row.id)
        self._follow_audit(self.row)
        if self.revision != self.row.revision:
            self.apply(self.row.revision, changes_of(self.store, self.row))

    def _follow_audit(self, row: AssessmentRow) -> None:
        """Takes in what the audit found in the latest files. Those of release 1 had no audit."""
        if row.files and row.files["folder"] != self._audited:
            name = f"{row.files['folder']}/{LEFTOVERS}"
            has_any = self._vault.has(name)
            found = formats.load(Leftovers, self._vault.get(name)) if has_any else Leftovers()
            if list(map(list, found)) != list(map(list, self._leftovers)):
                self._leftovers, self.revision = found, -1
            self._audited = row.files["folder"]

    def apply(self, revision: int, changes: list[Change]) -> None:
        self.revision = -1  # if the next step fails, the session is loaded afresh
        assessment = self._assessor.assess(draft_of(self.found, changes))
        self.assessment = with_leftovers(assessment, self._leftovers)
        self.revision, self.changes, self._by_page = revision, changes, {}

    def summary(self) -> Summary:
        return summarise(self.assessment, self.store.public_names(self.row))

    def files(self) -> tuple[list[DocumentFiles], DirectIdentifiers]:
        identifiers = DirectIdentifiers.of(self.assessment.findings)
        cleaner = NameCleaner(self.assessment.findings, identifiers)
        return name_files(self._request.documents, cleaner), identifiers

    def finding(self, number: int) -> Finding:
        findings = self.assessment.findings
        at = bisect_left(findings, number, key=lambda finding: finding.mention.number)
        if at == len(findings) or findings[at].mention.number != number:
            raise not_found("finding")
        return findings[at]

    def overview(self) -> messages.Overview:
        kinds = Counter(finding.mention.kind.value for finding in self.assessment.findings)
        notes = sorted(self.assessment.notes, key=lambda note: (note.document, note.page))
        return messages.Overview(
            pages=[document.outline.pages for document in self.found.documents],
            kinds=dict(sorted(kinds.items())),
            flags=[
                messages.Flag(concern=c, advice=ADVICE[c], document_number=d, page=p)
                for c, d, p in notes
            ],
        )

    def findings(
        self,
        subject: str | None,
        kind: str | None,
        needs_review: bool,
        offset: int,
        limit: int,
        start: tuple[int, int] | None,
    ) -> messages.Findings:
        """With `start`, a document and page, the list begins there and not at `offset`."""
        chosen = self.assessment.findings
        if subject is not None:
            chosen = [finding for finding in chosen if finding.mention.subject == subject]
        if kind is not None:
            chosen = [finding for finding in chosen if finding.mention.kind == kind]
        if needs_review:
            chosen = [finding for finding in chosen if self._needs_review(finding)]
        if start is not None:
            later = (
                n for n, f in enumerate(chosen) if (f.mention.document, f.mention.page) >= start
            )
            offset = next(later, max(0, len(chosen) - 1))
        items = [self._view(finding) for finding in chosen[offset : offset + limit]]
        return messages.Findings(total=len(chosen), offset=offset, items=items)

    def terms(self, offset: int, limit: int) -> messages.Terms:
        """Those that await a ruling come first."""
        rulings = self.assessment.draft.rulings
        views = [
            messages.TermView(
                **term_entry(term, self.found.documents),
                document_number=term.findings[0].mention.document,
                settled=all(finding.mention.number in rulings for finding in term.findings),
            )
            for term in unexplained_terms(self.assessment.findings)
        ]
        views.sort(key=lambda view: view.settled)
        waiting = sum(not view.settled for view in views)
        return messages.Terms(
            total=len(views), waiting=waiting, items=views[offset : offset + limit]
        )

    def subjects(self, search: str, offset: int, limit: int) -> messages.Subjects:
        rows = [n for n, s in enumerate(self.assessment.subjects) if search.lower() in s.id.lower()]
        return messages.Subjects(
            total=len(rows), items=[self._subject(row) for row in rows[offset : offset + limit]]
        )

    def subject(self, key: str) -> messages.SubjectView:
        row = next((n for n, s in enumerate(self.assessment.subjects) if s.id == key), None)
        if row is None:
            raise not_found("subject")
        evidence = self.findings(key, None, False, 0, _MOST_EVIDENCE, None).items
        return self._subject(row).model_copy(update={"evidence": evidence})

    def page(self, document: int, page: int) -> messages.PageView:
        content, findings, marks = (
            self.content(document, page),
            self.on_page(document, page),
            self.assessment.draft.marks,
        )
        removed = next(
            (
                r.reason
                for r in marks.removals
                if r.document == document and r.first <= page <= r.last
            ),
            None,
        )
        if isinstance(content, str):
            own = [f for f in self.assessment.findings if f.mention.document == document]
            before, after = (
                text.split("\f")[page - 1] for text in (content, redacted_text(content, own))
            )
            return messages.PageView(
                findings=list(map(self._view, findings)),
                areas=[],
                removed=None,
                text=before,
                redacted_text=after,
            )
        view, order = (
            self.found.documents[document].reading.views[page],
            self._order(document, page),
        )
        boxes = dict(zip(order.spans, content.boxes(order), strict=True))

        def placed(finding: Finding) -> messages.FindingView:
            spans = (span for span in finding.mention.spans if span in boxes)
            shares = [displayed_share(view, to_frame(s.line.angle).box(boxes[s])) for s in spans]
            return self._view(finding, rectangles=shares)

        areas = [
            displayed_share(view, a.box)
            for a in marks.areas
            if (a.document, a.page) == (document, page)
        ]
        return messages.PageView(findings=list(map(placed, findings)), areas=areas, removed=removed)

    def picture(self, document: int, page: int, side: Side) -> bytes:
        content = self.content(document, page)
        if isinstance(content, str):
            raise RefusedError(
                404,
                "no-picture",
                "A text file has no pictures of its pages.",
                "Ask for the page itself.",
            )
        if side == "original":
            return content.original(page)
        return content.redacted(self._order(document, page), palette_of(self._request.policy))

    def content(self, document: int, page: int) -> Previews | str:
        documents = self.found.documents
        if document >= len(documents) or not 1 <= page <= documents[document].outline.pages:
            raise not_found("page")
        if document not in self._contents:
            name, is_original = requests.prepared_name(self._vault, document)
            data, password = self._vault.get(name), self._request.password if is_original else None
            self._contents = {
                document: decode_accepted(data)
                if is_text(documents[document].name)
                else Previews(data, password)
            }
        return self._contents[document]

    def on_page(self, document: int, page: int) -> list[Finding]:
        """Findings are in page order, apart from those that reviewers added at the end."""
        if (document, page) not in self._by_page:
            findings, first_added = self.assessment.findings, len(self.found.mentions)
            added = bisect_left(findings, first_added, key=lambda f: f.mention.number)
            first, last = (
                bisect_left(
                    findings,
                    (document, edge),
                    hi=added,
                    key=lambda f: (f.mention.document, f.mention.page),
                )
                for edge in (page - 1, page + 1)
            )
            self._by_page[document, page] = [
                finding
                for finding in findings[first:last] + findings[added:]
                if any(
                    (span.line.document, span.line.page) == (document, page)
                    for span in finding.mention.spans
                )
            ]
        return self._by_page[document, page]

    def _order(self, document: int, page: int) -> PageOrder:
        own, marks = (
            self.found.documents[document].reading,
            self.assessment.draft.marks._replace(removals=()),
        )
        orders = page_orders(
            document, own, self.on_page(document, page), marks, self._request.policy
        )
        return next((order for order in orders if order.page == page), PageOrder(document, page))

    def _needs_review(self, finding: Finding) -> bool:
        draft, mention = self.assessment.draft, finding.mention
        doubted = mention.doubtful and finding.action is not Action.KEEP
        if not (doubted or finding.concern) or mention.number in draft.rulings:
            return False
        return (finding.concern or "doubtful", mention.document, mention.page) not in draft.cleared

    def _view(self, finding: Finding, **more: Any) -> messages.FindingView:
        entry = finding_entry(finding, self.found.documents) | {
            "needs_review": self._needs_review(finding),
            "subject": finding.mention.subject,
        }
        ruling = self.assessment.draft.rulings.get(finding.mention.number)
        return messages.FindingView(
            **entry, **more, document_number=finding.mention.document, ruling=ruling
        )

    def _subject(self, row: int) -> messages.SubjectView:
        subject, measured = self.assessment.subjects[row], self.assessment.measured
        entry = subject_entry(subject, measured.disclosed[row], measured.class_sizes[row])
        entry["id"] = subject.id  # decisions need an ID that no other study has
        return messages.SubjectView(
            **entry, new_id=None if subject.is_anonymous else self._keys.subject(subject.id)
        )


def _reviewable(store: Store, assessment: str) -> AssessmentRow:
    with store.transaction() as db:
        row = db.get(AssessmentRow, assessment)
    if row is None:
        raise not_found("assessment")
    check_reviewable(row)
    return row
