"""Which IDs are one person. A number means something only within its own study."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from nlp_models.mentions import ANONYMOUS
from nlp_models.passages import Passage
from nlp_models.rules.atoms import compiled
from nlp_models.studies import Study, known_as
from nlp_models.subjects.forms import merge_forms, parts_of

_JOINT = ": "
_REACH = 90  # characters
_STUDY = r"""(?: (?: parent | core | feeder | extension ) \s )? (?: study | trial
    | protocol ) \s (?P<study> {code} )"""
_STUDY_AFTER = rf",? \s \(? (?: (?: in | from | of ) \s (?:the\s)? )? {_STUDY}"
_STUDY_BEFORE = rf"{_STUDY} [\s,:;/(]+ (?: as \s )? (?: {{subject_label}} [\s:#]* )?"
# All that may stand between a subject's two IDs.
_BETWEEN = r"""(?: [\s,;:(\[#=]+ | {subject_label} | {number_word} | \b (?: study | trial
    | protocol ) \s {code}
  | \b (?: who | was | had | been | known | enrolled | participated | identified | numbered
    | as | in | into | to | the
      | of | from | study | trial | open-label | extension ) \b
  | \b (?P<earlier> previous (?:ly)? | former (?:ly)? | original (?:ly)? | prior | parent
    | core | feeder ) \b
  | \b (?P<later> rolled \s over | entered | continued | re-? (?: enrolled | screened )
    | later ) \b )++"""


class Listed(NamedTuple):
    """A row of the population file."""

    id: str
    study: str = ""
    identity: str = ""  # the same for one person in several studies


class Use(NamedTuple):
    passage: Passage
    start: int
    end: int
    code: str


def subject_key(study: str, printed: str) -> str:
    if printed.startswith(ANONYMOUS):
        return printed.replace("(", f"({study}{_JOINT}", 1)
    return f"{study}{_JOINT}{printed}"


def split_key(key: str) -> tuple[str, str]:
    """The study, where the package has several, and the ID as it is printed."""
    study, _, printed = key.rpartition(_JOINT)
    return ("", key) if key.startswith(ANONYMOUS) else (study, printed)


@dataclass(frozen=True)
class Roster:
    studies: Sequence[Study]
    listed: Sequence[Listed]

    def subjects(self, uses: Sequence[Use]) -> list[str]:
        """The key of the person behind each use."""
        names = [study.name for study in self.studies]
        of_document = {n: study.name for study in self.studies for n in study.documents}
        own = [of_document[use.passage.first_line.document] for use in uses]
        pairs = list(_two_ids_of_one(uses))
        paired = {at for pair in pairs for at in pair}
        studies = [
            _named_beside(use, names, at in paired) or own[at]
            if len(names) > 1 or at in paired
            else own[at]
            for at, use in enumerate(uses)
        ]
        codes: dict[str, list[str]] = defaultdict(list)
        for use, study in zip(uses, studies, strict=True):
            codes[study].append(use.code)
        keys = {study: self._keys(study, printed) for study, printed in codes.items()}
        found = [keys[study][_joined(use.code)] for use, study in zip(uses, studies, strict=True)]
        later = dict(self._rollovers(keys, set(found)))
        later |= {found[earlier]: found[last] for earlier, last in pairs}
        return [_latest(key, later) for key in found] if later else found

    def _keys(self, study: str, printed: list[str]) -> dict[str, str]:
        forms = merge_forms(printed, [row.id for row in self._rows(study)])
        if [study] == [own.name for own in self.studies]:
            return forms
        return {form: subject_key(study, name) for form, name in forms.items()}

    def _rows(self, study: str) -> list[Listed]:
        on_file = known_as(study, {row.study for row in self.listed})
        return [row for row in self.listed if on_file in (None, row.study)]

    def _rollovers(
        self, keys: Mapping[str, Mapping[str, str]], used: set[str]
    ) -> Iterator[tuple[str, str]]:
        """Each an earlier key with a later one: by the file, or as an extension keeps its IDs."""
        people = defaultdict(list)
        for study in sorted(self.studies, key=lambda own: bool(own.extends)):
            forms = keys.get(study.name, {})
            rows = self._rows(study.name)
            for row in rows if len({row.study for row in rows}) == 1 else ():
                if row.identity and (key := forms.get(_joined(row.id))) in used:
                    people[row.identity, row.study].append(key)
            for form, key in keys.get(study.extends, {}).items():
                if key in used and forms.get(form) in used and not key.startswith(ANONYMOUS):
                    yield key, forms[form]
        by_identity = defaultdict(list)
        for (identity, _), own in people.items():
            by_identity[identity].append(own[0])
        yield from (pair for own in by_identity.values() for pair in pairwise(own))


def _joined(code: str) -> str:
    return "".join(parts_of(code))


def _study_beside(use: Use) -> str:
    text = use.passage.text
    found = compiled(_STUDY_AFTER).match(text, use.end) or compiled(_STUDY_BEFORE, True).match(
        text, max(0, use.start - _REACH), use.start
    )
    return found["study"] if found else ""


def _named_beside(use: Use, names: Sequence[str], may_be_outside: bool) -> str:
    code = _study_beside(use)
    return known_as(code, names) or (code if may_be_outside else "")


def _two_ids_of_one(uses: Sequence[Use]) -> Iterator[tuple[int, int]]:
    """The places of the earlier ID and the later, as in "5001 (Subject 1001 in Study X)"."""
    by_passage = defaultdict(list)
    for at, use in enumerate(uses):
        by_passage[use.passage].append(at)
    for passage, own in by_passage.items():
        distinct = {uses[at].start: at for at in reversed(own)}
        for first, second in pairwise(at for _, at in sorted(distinct.items())):
            start, end = uses[first].end, uses[second].start
            if 0 < end - start < _REACH and (
                gap := compiled(_BETWEEN).fullmatch(passage.text, start, end)
            ):
                bracketed = gap[0].lstrip().startswith(("(", "[")) and _study_beside(uses[second])
                if gap["later"]:
                    yield first, second
                elif gap["earlier"] or bracketed:
                    yield second, first


def _latest(key: str, later: Mapping[str, str]) -> str:
    seen = [key]
    while key in later and later[key] not in seen:
        seen.append(key := later[key])
    # Where two texts disagree on which is the later, both keys still end at one.
    return min(seen[seen.index(later[key]) :]) if key in later else key
