"""Scores on labelled text that others wrote: python -m benchmarks.outside_text FOLDER"""

import json
import re
import unicodedata
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.accuracy.shares import Share
from nlp_models.finder import Hints, find
from nlp_models.kinds import Kind
from nlp_models.mentions import Mention
from service.model.draft import Draft
from service.pipeline import Assessor
from service.policy import load_policy
from service.population.events import Dictionary
from service.stages.read.evidence import Evidence
from service.stages.read.text_files import lines_of
from service.stages.rewrite.keys import Keys
from service.stages.write.text_copies import redacted_text

SETS = ("clinical-queries", "drug-sentences", "case-reports")
NAMES_PLACES_DATES_AND_NUMBERS = frozenset(
    map(Kind, ("name", "initials", "place", "site", "date", "birth_date", "record_number"))
)


class Section(NamedTuple):
    text: str
    gone: Sequence[str] = ()
    kept: Sequence[str] = ()


class Labelled(NamedTuple):
    sections: Sequence[Section]
    study_size: int

    @classmethod
    def read(cls, path: Path) -> "Labelled":
        data = json.loads(path.read_text(encoding="utf-8"))
        sections = (
            Section(s["text"], s.get("gone", ()), s.get("kept", ())) for s in data["section"]
        )
        return cls(list(sections), data["study_size"])

    @property
    def text(self) -> str:
        return "\n\n".join(section.text for section in self.sections)


class Scores(NamedTuple):
    gone: Share
    kept: Share
    unexplained_in_1000_words: float


def score(labelled: Labelled) -> Scores:
    mentions = _mentions(labelled, Hints())
    results = list(_published(labelled, mentions))
    terms = {mention.text.lower() for mention in mentions if mention.kind is Kind.UNEXPLAINED}
    return Scores(
        _share([not _holds(text, phrase) for own, text in results for phrase in own.gone]),
        _share([_holds(text, phrase) for own, text in results for phrase in own.kept]),
        1000 * len(terms) / len(labelled.text.split()),
    )


def boxed_without_rules(labelled: Labelled) -> Share:
    """Of the identifiers that the remaining rules leave, those that the accounting boxes."""
    mentions = _mentions(labelled, Hints(without=NAMES_PLACES_DATES_AND_NUMBERS))
    ruled = [mention for mention in mentions if mention.kind is not Kind.UNEXPLAINED]
    both = zip(_published(labelled, ruled), _published(labelled, mentions), strict=True)
    return _share(
        [
            not _holds(accounted, phrase)
            for (own, unaccounted), (_, accounted) in both
            for phrase in own.gone
            if _holds(unaccounted, phrase)
        ]
    )


def _mentions(labelled: Labelled, hints: Hints) -> list[Mention]:
    return find(list(lines_of(labelled.text)), hints).mentions


def _published(labelled: Labelled, mentions: list[Mention]) -> Iterator[tuple[Section, str]]:
    numbered = [mention._replace(number=number) for number, mention in enumerate(mentions)]
    assessor = Assessor(
        Evidence(None, None, Dictionary(), labelled.study_size), load_policy(), Keys()
    )
    findings = assessor.assess(Draft(numbered, [])).findings
    lines = iter(redacted_text(labelled.text, findings).split("\n"))
    for section in labelled.sections:
        yield section, "\n".join(islice(lines, section.text.count("\n") + 2))


def _holds(text: str, phrase: str) -> bool:
    text, phrase = (" ".join(unicodedata.normalize("NFKC", s).split()) for s in (text, phrase))
    return re.search(rf"(?i)(?<!\w){re.escape(phrase)}(?!\w)", text) is not None


def _share(marks: list[bool]) -> Share:
    return Share(sum(marks), len(marks))


def _shown(share: Share) -> str:
    return f"{share.count}/{share.total} ({share.count / share.total:.1%})" if share.total else "–"


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.outside_text", description=__doc__)
    parser.add_argument("folder", type=Path, help=f"it holds {', '.join(SETS)} as JSON")
    folder = parser.parse_args().folder
    if missing := [name for name in SETS if not (folder / f"{name}.json").is_file()]:
        parser.error(f"{folder} has no {missing[0]}.json")
    print("| Set | Gone | Kept | Boxed with the rules off | Unexplained terms in 1,000 words |")
    print("|---|---|---|---|---|")
    for name in SETS:
        labelled = Labelled.read(folder / f"{name}.json")
        gone, kept, unexplained = score(labelled)
        shares = " | ".join(map(_shown, (gone, kept, boxed_without_rules(labelled))))
        print(f"| {name} | {shares} | {unexplained:.1f} |", flush=True)


if __name__ == "__main__":
    main()
