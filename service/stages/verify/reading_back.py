"""Has each page of a redacted copy, and its structure, checked by the second reader."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from service.errors import VerificationError
from service.model.documents import Prepared
from service.pdf.edit.redacted import pages_left
from service.pdf.read.tesseract import DPI, read_words
from service.pdf.verify.pages import Before, Expected, opened, verify_page
from service.pdf.verify.pixels import grey_pixels
from service.pdf.verify.structure import verify_structure
from service.runtime.context import Context
from service.runtime.processes import Beat
from service.stages.verify.audit import Seen
from service.stages.verify.expectations import expected_pages
from service.stages.verify.leftovers import Inspector
from service.stages.write import Written

_PAGES_TO_VERIFY = 20


class ReadBack(NamedTuple):
    """Pages have their numbers in the original."""

    checks: list[Expected]
    seen: dict[int, Seen]
    failed: Sequence[int] = ()
    error: VerificationError | None = None  # of the structure, which a failed page may explain


class _Passed(NamedTuple):
    fingerprint: str
    seen: Seen


def read_back(written: Written, inspector: Inspector, thorough: bool, context: Context) -> ReadBack:
    document, redacted = written.document, written.redacted
    if document.original.is_text:
        texts = redacted.read_text(encoding="utf-8").split("\f")
        return ReadBack([], {number: inspector(text) for number, text in enumerate(texts, 1)})

    expected = list(expected_pages(written, thorough))
    structure, *results = context.processes.pagewise(
        partial(_check, document, redacted, len(expected), inspector),
        document.part([None, *expected]),
        _PAGES_TO_VERIFY,
        context.progress.of("verifying", len(expected)),
    )
    originals = pages_left(document.outline.pages, written.removals)
    checks, seen = [], {}
    for page, own, result in zip(originals, expected, results, strict=True):
        if isinstance(result, _Passed):
            checks.append(
                Expected(own.page, None, erased=own.erased, fingerprint=result.fingerprint)
            )
            seen[page] = result.seen
    error = structure if isinstance(structure, VerificationError) else None
    return ReadBack(checks, seen, [page for page in originals if page not in seen], error)


def _check(
    document: Prepared,
    redacted: Path,
    count: int,
    inspector: Inspector,
    pages: Sequence[Expected | None],
    beat: Beat,
) -> list[_Passed | VerificationError | None]:
    """In place of a page, None stands for the file's structure."""
    original = document.copy if document.outline.repaired else document.original
    opened(original.path, original.password), opened(redacted)  # no page is to blame for these
    results: list[_Passed | VerificationError | None] = []
    for page in pages:
        beat(page.page if page else 0)
        try:
            if page:
                results.append(_checked(redacted, page, Before(original, document.copy), inspector))
            else:
                verify_structure(redacted, count, inspector.identifiers.occur_in, beat)
                results.append(None)
        except VerificationError as error:
            results.append(error)
    return results


def _checked(redacted: Path, expected: Expected, before: Before, inspector: Inspector) -> _Passed:
    fingerprint, text = verify_page(redacted, expected, before)
    seen = inspector(text)
    if expected.is_picture and not seen.leftovers:  # its text layer proves nothing of its pixels
        with closing(opened(redacted)[expected.page - 1]) as page:
            lines = read_words(grey_pixels(page, DPI))
        legible = "\n".join(" ".join(word.text for word in line) for line in lines)
        seen = seen._replace(leftovers=inspector(legible).leftovers)
    return _Passed(fingerprint, seen)
