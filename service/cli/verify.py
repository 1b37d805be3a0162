"""csr-redact verify"""

import json
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from nlp_models.text import Box
from service.cli.printing import say
from service.errors import BadInputError, VerificationError
from service.model.documents import Source, check_file
from service.model.identifiers import DirectIdentifiers
from service.pdf.opening import open_pdf
from service.pdf.verify.pages import Expected, verify_page
from service.pdf.verify.structure import verify_structure
from service.runtime.processes import Beat, Part, Processes
from service.stages.read.text_files import text_of


def run(arguments: Namespace) -> int:
    path: Path = arguments.redacted
    source = Source(path, path.name)
    check_file(source)
    identifiers, pages = _read_findings(arguments.findings, path.name)
    try:
        _check(source, identifiers, pages)
    except VerificationError as error:
        # The pipeline's own remedy says that the file was never released.
        error.remedy = "Do not publish it. Use the file that `assess` wrote with these findings."
        raise
    read = "page reads" if len(pages) == 1 else f"{len(pages)} pages read"
    say(
        "Verified: no direct identifier is in the file"
        + ("." if source.is_text else f", and its {read} as released.")
    )
    return 0


def _check(source: Source, identifiers: DirectIdentifiers, pages: list[Expected]) -> None:
    if source.is_text:
        if identifiers.occur_in(text_of(source)):
            raise VerificationError("a direct identifier is still in the text")
        return
    checks: list[Any] = [
        partial(_check_opens, source),
        partial(_check_pages, source, pages, identifiers),
        partial(verify_structure, source.path, len(pages), identifiers.occur_in),
    ]
    with Processes(1) as processes:
        processes.each([Part(check, name=source.name) for check in checks])


def _check_pages(
    source: Source, pages: list[Expected], identifiers: DirectIdentifiers, beat: Beat
) -> None:
    for page in pages:
        beat(page.page)
        fingerprint, text = verify_page(source.path, page)
        if identifiers.occur_in(text):
            raise VerificationError(f"a direct identifier is still on page {page.page}")
        if fingerprint != page.fingerprint:
            raise VerificationError(f"the text of page {page.page} is not what was released")


def _check_opens(source: Source, beat: Beat) -> None:
    open_pdf(source).close()


def _read_findings(path: Path, name: str) -> tuple[DirectIdentifiers, list[Expected]]:
    try:
        report = json.loads(path.read_bytes())
        named = [own for own in report["documents"] if own["redacted"] == name]
        documents = named or report["documents"]
        removed = [(f["kind"], f["text"]) for f in report["findings"] if f["action"] != "keep"]
        kept = [f["text"] for f in report["findings"] if f["action"] == "keep"]
        pages = [
            Expected(
                number,
                None,
                erased=[Box(*box) for box in page.get("erased", ())],
                fingerprint=page["fingerprint"],
            )
            for number, page in enumerate(documents[0]["pages"], 1)
        ]
    except (ValueError, LookupError, TypeError):
        remedy = "Give confidential/findings.json of the same assessment."
        raise BadInputError(
            "bad-findings", f"{path.name} is not a findings file.", remedy
        ) from None
    if len(documents) > 1:
        remedy = "Give the file the name that it was written with."
        raise BadInputError("bad-findings", f"{name} is not named in {path.name}.", remedy)
    return DirectIdentifiers(removed, kept), pages
