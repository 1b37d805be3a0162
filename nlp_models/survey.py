"""What the package as a whole says: its size, its indication, its own terms, its date order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex

from nlp_models.passages import Passage, Shape
from nlp_models.public_dates import PublicDates, public_dates
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled, matches
from nlp_models.values.date import Order, order_evidence
from nlp_models.vocabulary import Terms, listed, load, lookups, lower_words, terms

_TERM = regex.compile(r"\p{L}[\p{L}\d]*(?:-[\p{L}\d]+)*")
_OTHER_SCRIPT = regex.compile(r"(?V1)[\p{L}--\p{Latin}]")
_FRONT_PAGES, _LEAST_WORDS_TO_JUDGE, _OFTEN = 10, 5, 5


class StudySize(NamedTuple):
    size: int
    quote: str
    document: int
    page: int


@dataclass(frozen=True)
class Survey:
    date_orders: dict[int, Order | None]
    indications: frozenset[str]
    rare_indication: bool
    products: frozenset[str]
    of_study: frozenset[str]  # the words and codes that study-level text prints, in lower case
    defined: frozenset[str]  # the abbreviations that are spelt out
    dates: PublicDates
    always_keep: Terms[bool]


# A text with the label of its cell before it.
Statement = tuple[Passage, str]


def take_survey(
    everything: Sequence[Statement],
    about_study: Sequence[Statement],
    known_products: Sequence[str],
    always_keep: Sequence[str],
) -> Survey:
    texts = defaultdict(list)
    for passage, _ in everything:
        texts[passage.first_line.document].append(passage.text)
    front = [text for passage, text in about_study if passage.first_line.page <= _FRONT_PAGES]
    events = {
        event
        for text in _stated("indication", front)
        for _, _, (event, _) in lookups.events().find(text)
    }
    distinct = {text for passage, text in everything if passage.shape is not Shape.SUMMARY}
    named = _TERM.findall(" ".join([*_stated("product", front), *known_products]).lower())
    products = {word for word in named if len(word) > 3 and word not in listed("frequent")}
    prose = {text for passage, text in about_study if passage.shape is not Shape.SUMMARY}
    rare = any(e.organ_class == "congenital disorder" or e.group == "rare disease" for e in events)
    # A rare disease that the study-level text keeps speaking of is what the study is about.
    spoken = Counter(event for text in prose for *_, (event, _) in lookups.events().find(text))
    events |= {e for e, n in spoken.items() if e.group == "rare disease" and n >= _OFTEN}
    orders = {document: order_evidence(own) for document, own in texts.items()}
    return Survey(
        date_orders=orders,
        indications=frozenset(event.term for event in events),
        rare_indication=rare,
        products=frozenset(products),
        of_study=frozenset(
            [*products, *_printed(about_study), *map(str.lower, _stated("study code", distinct))]
        ),
        defined=frozenset(_defined(distinct)),
        dates=public_dates(_placed(about_study), _placed(everything), orders),
        always_keep=Terms((term.lower(), True) for term in always_keep),
    )


def _placed(statements: Sequence[Statement]) -> Iterator[tuple[int, str]]:
    return ((passage.first_line.document, text) for passage, text in statements)


def _stated(what: str, texts: Sequence[str] | set[str]) -> Iterator[str]:
    for rule in (rule for rule in engine.rules("study") if rule.value == what):
        for text in filter(rule.is_cued, texts):
            yield from (text[found.start : found.end] for found in rule.find(text))


def _printed(about_study: Sequence[Statement]) -> Iterator[str]:
    """More than once, and neither a person's name nor a town's."""
    counts: Counter[str] = Counter()
    for text, times in Counter(passage.text for passage, _ in about_study).items():
        counts.update(_TERM.findall(text.lower()) * min(times, 2))
    names = ("first-names", "last-names", "towns")
    return (w for w, n in counts.items() if n > 1 and not any(w in listed(own) for own in names))


def _defined(texts: set[str]) -> Iterator[str]:
    """As in "phenytoin (PHT)". Capitals in the long form could be those of a hospital."""
    for text in (text for text in texts if "(" in text or "=" in text):
        for found in matches(compiled("{definition}"), text):
            long_form = lower_words(found["long"])[-len(found["short"]) - 2 :]
            if any(word[0] in found["short"][:2].lower() for word in long_form):
                yield from (found["short"], found["short"].removesuffix("s"))


def stated_study_size(about_study: Sequence[Statement]) -> StudySize | None:
    """The first statement of the best kind, which is normally the synopsis's."""
    for rule in (rule for rule in engine.rules("study") if rule.value == "size"):
        for passage, text in (pair for pair in about_study if rule.is_cued(pair[1])):
            for found in rule.find(text):
                assert found.match is not None
                if size := int(found.match["size"].replace(",", "")):
                    start = max(0, found.start - len(text) + len(passage.text))
                    line = passage.spans(start, len(passage.text))[0].line
                    return StudySize(
                        size, " ".join(found.match[0].split()), line.document, line.page
                    )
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
