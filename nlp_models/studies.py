"""The studies of a package, and which documents belong to each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from nlp_models.layout import Part
from nlp_models.mentions import Range
from nlp_models.passages import Passage, Shape, Table
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.survey import StudySize
from nlp_models.vocabulary import lower_words

_CODE_BELOW = r".* (?: study | trial ) \s report \n (?= \p{L} ) {code}"
_OF_THIS_REPORT = (
    r"\b (?: this | the ) \s report \s (?: \w+ \s ){1,4}? (?: study | trial ) \s {code}"
)
_TITLE_PAGES, _LONGEST_TITLE = 3, 250


class Tally(NamedTuple):
    """A summary table's count of the people who have one value."""

    attribute: str
    value: str | Range
    people: int
    among: int
    table: str
    document: int
    page: int
    summed: bool = False  # over columns, which could overlap


class Study(NamedTuple):
    name: str
    documents: tuple[int, ...]
    size: StudySize | None = None
    tallies: tuple[Tally, ...] = ()
    extends: str = ""  # the study from which its subjects roll over
    rates: tuple[str, ...] = ()  # its doses by body size, as telltales


class _Front(NamedTuple):
    titled: str
    headed: str
    extends: str


def name_studies(
    documents: Mapping[int, Sequence[Part]], given: Mapping[int, str]
) -> tuple[list[Study], list[int]]:
    """The studies, and the documents that could belong to several, and so stand alone."""
    fronts = {number: _front(parts) for number, parts in documents.items()}
    names: dict[int, str] = {}

    def add(number: int, name: str) -> None:
        names[number] = known_as(name, names.values()) or name

    for number, front in fronts.items():
        if name := given.get(number) or front.titled:
            add(number, name)
    titled, unclear = dict(names), []
    for number, front in fronts.items():
        if number not in titled and front.headed:
            alike = {name for n, name in titled.items() if fronts[n].headed == front.headed}
            own = known_as(front.headed, titled.values())
            add(number, own or (min(alike) if len(alike) == 1 else front.headed))
            unclear += [number] * (not own and len(alike) > 1)
    named = set(names.values())
    for number in fronts.keys() - names.keys():
        names[number] = f"document {number + 1}" if len(named) > 1 else min(named, default="")
        unclear += [number] * (len(named) > 1)
    by_name = defaultdict(list)
    for number in sorted(names):
        by_name[names[number]].append(number)
    studies = []
    for name, numbers in by_name.items():
        parents = (known_as(fronts[n].extends, by_name) or fronts[n].extends for n in numbers)
        parent = next((own for own in parents if own and own != name), "")
        studies.append(Study(name, tuple(numbers), extends=parent))
    return studies, sorted(unclear)


def known_as(code: str, names: Iterable[str]) -> str | None:
    """The one name that the code spells, or shortens as "301" does "QX-301", or lengthens."""
    parts, distinct = lower_words(code), dict.fromkeys(names)
    same = [name for name in distinct if parts and "".join(lower_words(name)) == "".join(parts)]
    ending = [
        name
        for name in distinct
        for short, long in [sorted((parts, lower_words(name)), key=len)]
        if short and long[-len(short) :] == short and not name.startswith("document ")
    ]
    return same[0] if same else ending[0] if len(ending) == 1 else None


def _front(parts: Sequence[Part]) -> _Front:
    running = (p for p in parts if isinstance(p, Passage) and p.shape is Shape.APART)
    headers = Counter(p.text.replace("\t", " | ") for p in running if p.first_line.page)
    headed: Counter[str] = Counter()
    for text, pages in headers.most_common(50):
        headed.update(dict.fromkeys(_codes("own study", [text]), pages))
    lines = [text for _, text in takewhile(lambda own: own[0] <= _TITLE_PAGES, _lines(parts))]
    # A sentence may speak of any study. A title speaks of its own.
    titles = [line for line in lines if len(line) < _LONGEST_TITLE and not line.endswith(".")]
    titles += (
        f"{a} {b}" for a, b in pairwise(titles) if compiled(_CODE_BELOW).fullmatch(f"{a}\n{b}")
    )
    titles += (found[0] for line in lines if (found := compiled(_OF_THIS_REPORT).search(line)))
    return _Front(
        next(_codes("own study", titles), ""),
        headed.most_common(1)[0][0] if headed else "",
        next(_codes("parent study", lines), ""),
    )


def _lines(parts: Sequence[Part]) -> Iterator[tuple[int, str]]:
    for part in parts:
        if isinstance(part, Table):
            # A listing may name another study in each row.
            rows = part.records if part.is_form else [part.header, *part.records[:1]]
            for cells in (list(row.values()) for row in rows if row):
                yield cells[0].first_line.page, " ".join(cell.text for cell in cells)
        elif part.shape is not Shape.APART:
            yield from ((part.first_line.page, line) for line in part.text.split("\n"))


def _codes(what: str, texts: Iterable[str]) -> Iterator[str]:
    [rule] = (rule for rule in engine.rules("study") if rule.value == what)
    for text in filter(rule.is_cued, texts):
        yield from (text[found.start : found.end] for found in rule.find(text))
