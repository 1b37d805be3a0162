"""read -> find -> link -> plan -> rewrite -> write -> verify -> report

`run` is the whole of it. The server calls the same steps, and stores what passes between them.
"""

from collections.abc import Sequence
from pathlib import Path

from service.model.documents import Prepared
from service.model.draft import Draft
from service.model.extraction import Extraction
from service.policy import Policy
from service.runtime.context import Context, running
from service.runtime.progress import Listener
from service.stages.find import find
from service.stages.find.models import load_models
from service.stages.link import Linker
from service.stages.plan import Planner
from service.stages.read import prepare, read
from service.stages.read.evidence import Evidence, Package, read_evidence
from service.stages.report import Result, file_names, report
from service.stages.report.delivery import deliver, working_folder
from service.stages.rewrite import Assessment, Rewriter
from service.stages.rewrite.keys import Keys
from service.stages.verify import verify, verify_bookmarks
from service.stages.verify.leftovers import Inspector, with_leftovers
from service.stages.write import write


def run(package: Package, out: Path, listener: Listener = lambda step: None) -> Result:
    evidence, policy = read_evidence(package), package.policy
    load_models()
    with working_folder(out) as folder, running(folder, listener) as context:
        documents = prepare(package.documents, context)
        found = find(documents, read(documents, context), evidence, policy, context)
        context.progress.at("planning")
        assessment = Assessor(evidence.with_stated(found), policy, Keys()).assess(Draft.of(found))
        result = publish(documents, found, assessment, context)
        deliver(result, folder, out)
    return result


class Assessor:
    """A reviewer's decision runs these stages again. Each redoes only the subjects it touches."""

    def __init__(self, evidence: Evidence, policy: Policy, keys: Keys) -> None:
        self._linker, self._rewriter = Linker(evidence), Rewriter(evidence, policy, keys)
        self._planner = Planner(evidence, policy)

    def assess(self, draft: Draft) -> Assessment:
        linked = self._linker.link(draft)
        planned = self._planner.plan(linked)
        return self._rewriter.rewrite(draft, linked, planned)


def publish(
    documents: Sequence[Prepared], found: Extraction, assessment: Assessment, context: Context
) -> Result:
    inspector, passed = Inspector.of(assessment), []
    identifiers = inspector.identifiers
    files = file_names(found.documents, assessment, identifiers)
    siblings = [(own.name, own.redacted.name) for own in files]
    for document, (_, _, reading) in zip(documents, found.documents, strict=True):
        share = context.for_part(document.number, len(documents))
        verified = verify_bookmarks(document, assessment, inspector)
        while not verified.passed:
            amended, pictured = with_leftovers(assessment, verified.leftovers), verified.faults
            written = write(document, reading, amended, identifiers, siblings, pictured, share)
            verified = verify(written, verified, inspector, share)
        passed.append(verified)
    return report(found.documents, assessment, passed, identifiers, context)
