"""A file's name is published too."""

from collections.abc import Iterable
from pathlib import Path

import regex

from nlp_models.groups.traits import events, traits
from nlp_models.kinds import KINDS, Kind
from nlp_models.vocabulary import Terms, listed, lower_words
from service.model.findings import Action, Finding
from service.model.identifiers import DirectIdentifiers

_STAND_IN = "subject"
_DESCRIPTION = regex.compile(
    r"(?i)(?<![^\W_])(?:\d{1,3}[-_ ]?(?:y\.?o|(?:yrs?|years?|months?)[-_ ]?old)[mf]?"
    r"|\d\d(?-i:[MF])|aged?[-_ ]?\d\d?)(?![^\W_])"
)
_OF_DOCUMENTS = regex.compile(
    r"(?i)(?<![^\W_])(?:subject|narratives?|report|listing|profile|crf|csr|appendix|final|draft|v\d+)(?![^\W_])"
)
_PERSONAL = frozenset(
    [kind for kind, row in KINDS.items() if (row.direct or row.detail) and kind is not Kind.EVENT]
) - {Kind.SUBJECT_ID} | {Kind.BIRTH_DATE, Kind.DATE, Kind.CCI, Kind.CUSTOM}


class NameCleaner:
    """What follows a personal word in a name is not understood, so it goes as well."""

    def __init__(self, findings: Iterable[Finding], identifiers: DirectIdentifiers) -> None:
        self._identifiers = identifiers
        removed = {
            (f.mention.kind, f.mention.text)
            for f in findings
            if f.mention.kind in _PERSONAL and f.action is not Action.KEEP
        }
        self._terms = Terms((term, True) for kind, text in removed for term in _terms(kind, text))

    def __call__(self, stem: str) -> str:
        cleaned = self._identifiers.removed_from(stem)
        starts = [start for start, *_ in self._terms.find(cleaned)]
        starts += [found.start() for found in _DESCRIPTION.finditer(cleaned)]
        if cleaned != stem:
            starts.append(
                next(
                    (
                        at
                        for at, pair in enumerate(zip(stem, cleaned, strict=False))
                        if len(set(pair)) > 1
                    ),
                    0,
                )
            )
        if not starts:
            return stem
        spaced = cleaned.replace("_", " ")
        first = min([*starts, *(hit.start for hit in (*traits(spaced), *events(spaced)))])
        joint = next((own for own in stem if own in "_- "), "-")
        words = dict.fromkeys([_STAND_IN, *_OF_DOCUMENTS.findall(cleaned, first)])
        return cleaned[:first] + joint.join(words)


def describes_people(name: str) -> bool:
    """As a heading can. Whether that tells anything is for a person to judge."""
    spaced = regex.sub(r"[\W_]+", " ", Path(name).stem)
    return not _DESCRIPTION.search(name) and bool(
        traits(spaced.title()) or any(events(spaced.upper()))
    )


def _terms(kind: Kind, text: str) -> list[str]:
    """An ordinary word alone, or a bare year, may be in a name for any reason."""
    words = lower_words(text)
    if kind is Kind("initials"):
        return ["".join(words).upper()]
    rare = [w for w in words if w.isalpha() and len(w) > 3 and w not in listed("english")]
    whole = (
        len(words) > 1 or (len(text) > 5 and not text.isalpha()) or kind in (Kind.CCI, Kind.CUSTOM)
    )
    return [
        *([" ".join(words), "".join(words)] if whole else []),
        *(rare if kind is not Kind.DATE else []),
    ]
