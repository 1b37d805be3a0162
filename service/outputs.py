"""Where the results go. They appear together, and only once all of them are good."""

import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from service.documents import is_text
from service.errors import BadInputError

PUBLIC, CONFIDENTIAL = Path("public"), Path("confidential")
SUMMARY = PUBLIC / "risk-summary.json"
REPORT = PUBLIC / "anonymisation-report.pdf"
CONTROL_SHEET = CONFIDENTIAL / "control-sheet.csv"
UNEXPLAINED = CONFIDENTIAL / "unexplained.toml"
FINDINGS = CONFIDENTIAL / "findings.json"


class DocumentFiles(NamedTuple):
    """Paths are relative to the output folder."""

    name: str
    public_name: str
    redacted: Path
    marked_up: Path


def name_files(names: Sequence[str], anonymous: Callable[[str], str]) -> list[DocumentFiles]:
    stems = [Path(name).stem for name in names]
    suffixes = [".txt" if is_text(name) else ".pdf" for name in names]
    return [
        DocumentFiles(
            name,
            public + suffix,
            PUBLIC / f"{public}.redacted{suffix}",
            CONFIDENTIAL / f"{own}.marked-up{suffix}",
        )
        for name, suffix, own, public in zip(
            names, suffixes, _distinct(stems), _distinct(list(map(anonymous, stems))), strict=True
        )
    ]


def _distinct(stems: Sequence[str]) -> list[str]:
    taken: dict[str, str] = {}
    for stem in stems:
        choices = (stem, *(f"{stem}-{number}" for number in range(2, len(stems) + 2)))
        free = next(choice for choice in choices if choice.lower() not in taken)
        taken[free.lower()] = free
    return list(taken.values())


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    try:
        out.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".working-", dir=out))
    except OSError as error:
        cause = f"The output folder cannot be written: {error.strerror}."
        raise BadInputError("output-not-writable", cause, "Choose another folder.") from None
    try:
        for folder in (CONFIDENTIAL, PUBLIC):
            (stage / folder).mkdir()
        yield stage
        for folder, mode in ((CONFIDENTIAL, 0o700), (PUBLIC, 0o777)):
            (out / folder).mkdir(mode, exist_ok=True)
            for file in (stage / folder).iterdir():
                file.replace(out / folder / file.name)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
