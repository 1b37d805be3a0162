"""What the package as a whole says: its size, its indication, its product, its date order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

from nlp_models.dates import Order, order_evidence
from nlp_models.labels import is_clinical_label
from nlp_models.text import Line, Passage, Shape, compiled, matches
from nlp_models.vocabulary import load, lookups, terms
from nlp_models.vocabulary.english import is_personal_name, never_names, word_counts
from nlp_models.vocabulary.icd import medical_words

_NUMBER = r"(?P<size>(?<![\d.,-])(?:\d{1,3}(?:,\d{3})+|\d{1,6}))(?![\d%]|[.,]\d)"
_PEOPLE = r"(?:\w+\s){0,2}?(?:subjects|patients|participants|volunteers|children|women|men)"
# Best evidence first: screened or enrolled counts may include people who never took part.
_SIZE_STATEMENTS = [
    compiled(form.replace("VERB", verb), regex.IGNORECASE)
    for verb in ("randomi[sz]ed", "(?:treated|dosed)", "(?:enrolled|entered|included|analy[sz]ed)")
    for form in (
        rf"{_NUMBER}\s(?:{_PEOPLE}\s(?:were\s)?|were\s)(?:\w+\sand\s)?VERB\b(?!\sto\s(?!receive|one|the\sstudy|treatment))"
        rf"|\bVERB(?:\s{_PEOPLE})?\s?[:=]\s?(?:n\s?=\s?)?{_NUMBER}"
        rf"|\b(?:study|trial)\sVERB\s(?:a\stotal\sof\s)?{_NUMBER}\s{_PEOPLE}"
        rf"|\b(?:{_PEOPLE}\s)VERB\t{_NUMBER}$",
    )
]
_HYPOTHETICAL = compiled(
    r"(?ri)\b(?:planned|approximately|about|up to|at least|if|once|when|after)\s(?:\w+\s){0,3}$"
)
_INDICATION = compiled(
    r"(?i)\b(?:indication(?:\sstudied)?|diagnosis|condition\sstudied)\s?[:\t]\s?(?P<text>[^\t\n.;]+)"
    r"|\b(?:study|trial|efficacy|safety)\b[^.]{0,200}?\b(?:in|for)\s(?:[\w-]+\s){0,3}?"
    r"(?:(?:subjects|patients|participants|adults|children|women|men)\s(?:living\s)?with|treatment\sof)"
    r"\s(?P<text>[^\t.;]{3,100})"
)
_PRODUCT = compiled(
    r"(?i)\b(?:(?:investigational|test)\s(?:medicinal\s)?product|study\sdrug|active\s(?:ingredient|substance)"
    r"|finished\sproduct|treatment(?:\s(?:group|arm))?)\s?[:\t]\s?([\w -]+)"
    r"|\b(?:dose|study)\sof\s([\w-]+)"
)
_LETTERS = compiled(r"\p{L}+")
_RARE, _FREQUENT, _VERY_FREQUENT = 300, 2000, 10_000
_FRONT_PAGES = 10
_LONGEST_ENTRY = 50
_LEAST_WORDS_TO_JUDGE = 5


class StudySize(NamedTuple):
    size: int
    quote: str
    document: int
    page: int


@dataclass(frozen=True)
class Survey:
    words: frozenset[str]  # every word that the package prints in lower case
    date_orders: dict[int, Order | None]
    indications: frozenset[str]
    products: frozenset[str]
    rare_indication: bool = False
    # What listings and forms give as a medicine or a condition.
    clinical_entries: frozenset[str] = frozenset()
    _ordinary: dict[tuple[str, int], bool] = field(default_factory=dict, compare=False, repr=False)

    def is_ordinary(self, word: str, least_count: int = _FREQUENT) -> bool:
        """An everyday or medical word, however it is capitalised here.

        The dictionary also holds well-known towns, which `least_count` keeps out.
        """
        if (key := (word, least_count)) not in self._ordinary:
            self._ordinary[key] = self._is_ordinary(word, least_count)
        return self._ordinary[key]

    def _is_ordinary(self, word: str, least_count: int) -> bool:
        return all(
            part in self.words
            or part in medical_words()
            or part in never_names()
            or part in self.products
            or (word_counts().get(part, 0) >= least_count and not is_personal_name(part))
            for part in _LETTERS.findall(word.lower().removesuffix("'s"))
        )

    def is_common(self, word: str) -> bool:
        """As `is_ordinary`, for a word that may be a town too well known to count as rare."""
        return self.is_ordinary(word, least_count=_VERY_FREQUENT)

    def could_be_name(self, word: str, *, expected: bool = False) -> bool:
        """The dictionary holds some surnames, so where one is expected a rare word will do."""
        return not self.is_ordinary(word, least_count=_RARE if expected else 1)


def lower_case_words(lines: Sequence[Line]) -> frozenset[str]:
    tokens = {token for line in lines for token in line.text.split()}
    whole = (token.strip(".,;:()[]\"'“”") for token in tokens)
    return frozenset(word for word in whole if word.isalpha() and word.islower())


def take_survey(
    passages: Sequence[Passage],
    about_study: Sequence[Passage],
    words: frozenset[str],
    known_products: Sequence[str],
) -> Survey:
    """`about_study` are the passages that belong to no subject."""
    texts = defaultdict(list)
    for passage in passages:
        texts[passage.first_line.document].append(passage.text)
    front = [p.text for p in about_study if p.first_line.page <= _FRONT_PAGES]
    indications = {
        event
        for text in front
        for found in matches(_INDICATION, text)
        if not regex.search(r"(?i)exclu|without|history", found[0])
        for _, _, (event, _) in lookups.events().find(found["text"])
    }
    named = [found[1] or found[2] for text in front for found in matches(_PRODUCT, text)]
    products = regex.findall(r"[\w-]{4,}", " ".join([*named, *known_products]).lower())
    orders = {document: order_evidence(group) for document, group in texts.items()}
    rare = any(event.organ_class == "congenital disorder" for event in indications)
    return Survey(
        words,
        orders,
        frozenset(e.term for e in indications),
        frozenset(products),
        rare,
        frozenset(_clinical_entries(passages, about_study)),
    )


def _clinical_entries(passages: Sequence[Passage], about_study: Sequence[Passage]) -> Iterator[str]:
    entries = {passage.text for passage in passages if passage.clinical}
    general = {passage.text for passage in about_study if passage.shape is Shape.ROW}
    for row in {passage.text for passage in passages if passage.shape is Shape.ROW} - general:
        if len(cells := row.split("\t")) in (2, 4):
            pairs = zip(cells[::2], cells[1::2], strict=True)
            entries.update(value for label, value in pairs if is_clinical_label(label))
    return (" ".join(entry.lower().split()) for entry in entries if len(entry) < _LONGEST_ENTRY)


def stated_study_size(about_study: Sequence[Passage]) -> StudySize | None:
    """The first statement of the best kind, which is normally the synopsis's."""
    cue = compiled(r"(?i)randomi|treated|dosed|enrolled|entered|included|analy[sz]ed")
    candidates = [passage for passage in about_study if cue.search(passage.text)]
    for statement in _SIZE_STATEMENTS:
        for passage in candidates:
            for found in matches(statement, passage.text):
                size = int(found["size"].replace(",", ""))
                if size and not _HYPOTHETICAL.search(passage.text, 0, found.start()):
                    line = passage.spans(*found.span())[0].line
                    return StudySize(size, " ".join(found[0].split()), line.document, line.page)
    return None


def foreign_pages(passages: Sequence[Passage]) -> Iterator[tuple[int, int]]:
    """Document and page of each passage that is not in English."""
    english, other = (set(terms(load("languages")[name])) for name in ("english", "other"))
    for passage in passages:
        if passage.shape is Shape.APART or len(passage.text) < 25:
            continue
        words = passage.text.lower().split()
        foreign = sum(word in other for word in words)
        script = 0 if passage.text.isascii() else len(_OTHER_SCRIPT.findall(passage.text))
        if script > 0.3 * len(passage.text) or (
            foreign >= _LEAST_WORDS_TO_JUDGE and foreign > sum(word in english for word in words)
        ):
            yield passage.first_line.document, passage.first_line.page


_OTHER_SCRIPT = compiled(r"(?V1)[\p{L}--\p{Latin}]")
