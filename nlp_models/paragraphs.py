"""Divides a paragraph among its subjects, sentence by sentence."""

from itertools import pairwise

import regex

from nlp_models.dates import has_date
from nlp_models.narrative import UNKNOWN, Narrative
from nlp_models.recognizers.ages import introductions
from nlp_models.subject_ids import Found
from nlp_models.text import compiled, occurs, sentences

# From each offset on, the text is this subject's.
Changes = list[tuple[int, str | None]]

_PERSON = r"(?:subject|patient|participant)"
_SINGULAR = compiled(rf"\b(?:[Tt]h(?:e|is)\s{_PERSON}(?!s)|[Ss]?[Hh]e|[Hh](?:is|er))\b")
_PRONOUN = compiled(r"\b(?:[Ss]?[Hh]e|[Hh](?:is|er))\b")
_AGGREGATE = compiled(
    rf"(?i)\b(?:{_PERSON}s|women|men|males|females|groups|arms|overall|incidence|median|mean\s(?!arterial|corp))\b"
    r"|\bn\s?=\s?\d|\d\s?\(\s?\d+(?:\.\d+)?%\)"
)
_COMPARED = compiled(
    r"(?ri)\b(?:unlike|like|as\s(?:with|in|for)|similar(?:ly)?\sto|compared\s(?:with|to)|see(?:\salso)?"
    r"|cf\.?|than|same\s[\w ]+as|contrast\s(?:to|with)"
    r"|(?:(?<=\b(?:the|see|in|separate)\s(?:\w+\s)?)narrative|kit|sample|\w*(?:ther|ster|and|ife|tner))\s(?:of|for)"
    rf"|(?:assigned\sto|intended\sfor|meant\sfor))[\s,(]+(?:the\snarrative\s\w+\s)?(?:{_PERSON}s?\s?)?(?:no\.?|id|#)?\s?$"
)
_LABEL_ONLY = compiled(
    rf"(?i)[\W\d]*(?:(?:narratives?|case|death|sae|unique|study|for|of|in|the|this|{_PERSON}|subj|pt"
    r"|u?subjid|id|identifier|no|number|volunteer)\W*)*"
)
_SOMEBODY = compiled(
    rf"(?i)\b(?:one|another|a\s(?:single|second|third|further)|the\s(?:first|second|third|other|oldest|youngest|only|remaining))\s(?:[\w-]+\s){{0,2}}?(?:{_PERSON}|woman|man)\b(?!s)"
)
_DESCRIBED = compiled(r"\d[-\s]?(?:year|yr|month)s?[-\s]old|\baged?\s\d|\b(?:fe)?male\b")
ONE_PERSON = compiled(
    rf"(?i)\b(?:the|this)\s{_PERSON}\s(?:was|is)\san?\s(?:\w+\s){{0,2}}(?:man|woman|boy|girl|lady|gentleman)\b"
    r"|\b(?:fe)?male[,;]\s(?:aged?\s)?\d{1,3}\s?(?:y|yrs|years)\b(?!\s(?:or|and|to)\b)"
)
_STORY = compiled(rf"(?i)\b(?:s?he|th(?:e|is)\s{_PERSON})\s(?:was|had|\w+ed)\b")
_A_PERSON = compiled(
    r"(?i)\ban?\s(?:[\w-]+\s){0,4}(?:(?:wo)?man|(?:fe)?male|lady|gentleman|boy"
    r"|girl)\b[^,;()]{0,30}(?:,\s|\s\()[\w. ]{0,20}$"
)
_OF_STUDY = compiled(
    r"(?i)\bdata\s?base\swas\s(?:locked|closed|frozen)|\bthe\s(?:study|trial)\s(?:began|ended|was\s(?:conducted|carried|terminated|completed))"
    r"|\bprotocol\s(?:was\samended|amendment\s\w+\s(?:was|of|dated))"
)
# Never one subject's story, even where no heading has ended a narrative.
_OF_CONDUCT = compiled(
    r"(?i)\b(?:(?:recruitment|enrol+ment)\s(?:opened|closed|began|ran|was\s(?:stopped|halted|paused))"
    r"|were\scoded\s(?:with|using)|cut-?off\s(?:date\s)?was|visit\sof\sthe\slast|for\sall\ssites"
    r"|(?:interim|final|primary)\sanalysis\swas|(?:protocol\s)?amendment\s\w+\swas\s(?:issued|approved))"
)
_OF_REPORT = compiled(
    r"(?i)(?:(?:th(?:e|is)\s)?(?:clinical\s)?(?:study|trial)\s|this\s)?report\s(?:was\s)?(?:approved|written)"
)
_FORMER_OR_LATTER = compiled(
    rf"(?i)\bthe\s(?:former|(?P<latter>latter))(?=[,.]|\s(?:{_PERSON}|case|was|had|\w+ed|an?)\b|\s\()"
    rf"|\bthe\s(?:first|(?P<latter>second))(?=\s{_PERSON}|\sof\sthese)"
)
_MILESTONE = compiled(
    r"(?i)\b(?:first|last)\s\w+\s(?:was\s)?(?:\w+\s)?(?:enrol|random|visit|complet|screen|dosed|sign|enter)"
)
_RULE = compiled(r"\b(?:if|If|should|must|will|may|(?:is|are|was|were)\sto)\b(?!\s\d)")
_PARTICULAR = compiled(
    r"\b(?:aged?|turned)\s\d|\b(?:s?he|his|her)\b(?!\s?(?:/|or\s))(?<!/\w+|\bor\s\w+)|\b(?:in|of)\s(?:19|20)\d\d\b"
)
_ASIDE = compiled(r",\s(?:an?|aged)\s[^,;]*|\s\([^()]*\)")


def owners_in(text: str, found: list[Found], titled: bool, narrative: Narrative) -> Changes:
    paragraph = _Paragraph(text, found, titled, narrative)
    return [change for start, end in sentences(text) for change in paragraph.read(start, end)]


class _Paragraph:
    def __init__(self, text: str, found: list[Found], titled: bool, narrative: Narrative) -> None:
        self._text, self._found, self._titled, self._narrative = text, found, titled, narrative
        self._pair: list[str] = []  # who "the former" and "the latter" are
        self._last_was_named = False
        singular = _SINGULAR.search(text) is not None
        if _OF_REPORT.match(text) and not singular and not found:
            narrative.close()
        if narrative.open is None and singular and not found:
            narrative.open = narrative.latest
        aggregate = occurs(_AGGREGATE, text)
        self._owner = None if aggregate and not singular else narrative.open
        # Subjects named in study-level text do not open a narrative.
        self._in_passing = self._owner is None
        if self._in_passing and not found and not aggregate and not introductions(text):
            if ONE_PERSON.search(text):
                self._owner = narrative.begin(narrative.somebody_new())
            elif singular and _STORY.search(text) and has_date(text):
                self._owner = UNKNOWN

    def read(self, start: int, end: int) -> Changes:
        text, owner = self._text, self._owner
        named = [
            f
            for f in self._found
            if start <= f.start < end and not (owner and _COMPARED.search(text, start, f.start))
        ]
        self._pair = [f.subject for f in named] if len(named) == 2 else self._pair
        self._last_was_named = bool(named) and self._takes_over(start, end, named[0])
        if self._last_was_named:
            self._pass_to(start, end, named)
            return _shares(text, start, named)
        if owner and (asides := _asides(text, start, end, self._found, owner)):
            return asides
        if self._pair and (changes := self._former_and_latter(start, end)):
            return changes
        if _OF_CONDUCT.search(text, start, end) and not _SINGULAR.search(text, start, end):
            return [(start, None)]
        return self._without_id(start, end)

    def _former_and_latter(self, start: int, end: int) -> Changes:
        changes: Changes = []
        for found in _FORMER_OR_LATTER.finditer(self._text, start, end):
            self._owner = self._pair[found["latter"] is not None]
            changes.append((found.start() if changes else start, self._owner))
        return changes

    def _takes_over(self, start: int, end: int, named: Found) -> bool:
        """Inside a narrative, another subject must lead the sentence or be described in it."""
        text, owner = self._text, self._owner
        if self._in_passing or owner is None or named.subject == owner:
            return True
        before = text[start : named.start]
        if _LABEL_ONLY.fullmatch(before) or _SOMEBODY.search(before) or _A_PERSON.search(before):
            return True
        if _PRONOUN.search(before):
            return False
        if owner not in self._narrative.ages and start == 0:
            return True
        if _SINGULAR.search(before):
            return False
        in_turn = self._last_was_named and not self._narrative.titled  # a sentence for each
        return in_turn or self._opens_line(start) or bool(_DESCRIBED.search(text, start, end))

    def _pass_to(self, start: int, end: int, named: list[Found]) -> None:
        narrative, subject = self._narrative, named[0].subject
        if not _in_brackets(self._text, start, named[0]):
            named = [f for f in named if not _in_brackets(self._text, start, f)]
        leads = _LABEL_ONLY.fullmatch(self._text, start, named[0].start) is not None
        opens_line, titled = (
            self._opens_line(start),
            self._titled and "\n" not in self._text[:start],
        )
        titled = titled and opens_line
        guest = narrative.is_guest(subject, leads and opens_line, titled)
        if leads or not guest or self._owner is None:
            self._owner = named[-1].subject
        if not guest:
            narrative.latest = self._owner
            if len({f.subject for f in named}) == 1 and (opens_line or not self._in_passing):
                self._in_passing = False
                narrative.begin(subject, titled=titled)
        for _, age in introductions(self._text[start:end])[:1]:
            narrative.ages.setdefault(subject, age)

    def _without_id(self, start: int, end: int) -> Changes:
        sentence = self._text[start:end]
        of_study = not _SINGULAR.search(sentence) and (
            (self._in_passing and _AGGREGATE.search(sentence))
            or (not self._narrative.titled and _OF_STUDY.search(sentence))
        )
        if of_study:
            self._owner = None
        changes = self._introduced(sentence) or [(0, self._implied(sentence))]
        for _, owner in changes:
            self._owner = owner
            if owner and owner != UNKNOWN and (start == 0 or not self._in_passing):
                self._narrative.begin(owner)
        return [(start + offset, owner) for offset, owner in changes]

    def _introduced(self, sentence: str) -> Changes:
        """Each different age introduces another person."""
        changes: Changes = []
        owner, ages = self._owner, self._narrative.ages
        for offset, age in introductions(sentence):
            if owner is None or owner == UNKNOWN or ages.get(owner, age) not in (age, -1):
                owner = self._narrative.somebody_new()
            ages[owner] = age
            changes.append((offset if changes else 0, owner))
        return changes

    def _implied(self, sentence: str) -> str | None:
        somebody = _SOMEBODY.search(sentence)
        if somebody and (self._owner is None or somebody.start() == 0) and _is_specific(sentence):
            return self._narrative.somebody_new()
        if self._owner is None and _SINGULAR.search(sentence) and has_date(sentence):
            return UNKNOWN
        return self._owner

    def _opens_line(self, start: int) -> bool:
        """A number or a label before it does not count, as in "4.1. Patient 12-003"."""
        before = self._text[self._text.rfind("\n", 0, start) + 1 : start]
        return _LABEL_ONLY.fullmatch(before) is not None


def _in_brackets(text: str, start: int, found: Found) -> bool:
    return text.count("(", start, found.start) > text.count(")", start, found.start)


def _is_specific(sentence: str) -> bool:
    particular = _PARTICULAR.search(sentence) and not _RULE.search(sentence)
    return not _MILESTONE.search(sentence) and (has_date(sentence) or bool(particular))


def _shares(text: str, start: int, named: list[Found]) -> Changes:
    """Divide a sentence among its subjects. An ID in brackets owns the words before it."""
    changes: Changes = [(start, named[0].subject)]
    for before, found in pairwise(named):
        between = text[before.end : found.start]
        closes = regex.match(r"[^(]*\)", between)
        reopens = regex.search(r"\([^)]*$", between)
        begins = before.end + closes.end() if closes and reopens else found.start
        if described := _A_PERSON.search(text, before.end, found.start):
            begins = described.start()
        changes.append((begins, found.subject))
    return changes


def _asides(text: str, start: int, end: int, found: list[Found], owner: str) -> Changes:
    """In "Unlike subject 7, a man of 70, she was well" only the aside is the other subject's."""
    changes: Changes = []
    for other in found:
        aside = (
            start <= other.start < end
            and other.subject != owner
            and _ASIDE.match(text, other.end, end)
        )
        if aside:
            changes += [(other.start, other.subject), (aside.end(), owner)]
    return [(start, owner), *changes] if changes else []
