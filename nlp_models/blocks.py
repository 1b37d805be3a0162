"""Rows that hold a person's facts outside any listing: forms, and tables with unknown headers."""

from collections.abc import Iterator, Sequence

from nlp_models.dates import has_date
from nlp_models.labels import SEX_VALUE, field_name, fields_of
from nlp_models.layout.headings import is_report_section, section_number
from nlp_models.subject_ids import Found
from nlp_models.text import Passage, Shape, compiled

_PERSONAL = frozenset(
    [
        "initials",
        "birth_date",
        "age",
        "sex",
        "race",
        "height",
        "weight",
        "country",
        "site",
        "record_number",
    ]
)
_KEY = compiled(r"(?<=^|[\t\n])[^\t\n:]{2,40}(?=[\t:])")
_KEYED_LINE = compiled(r"(?:[^:.]|(?<=\b\w{1,4})\.){2,40}:(?!(?:\s\S+){6,}\.$)[^\n]{0,80}")
_SUMMARY = compiled(r"(?i)%|\d\s?\(\s?[\d.]+\)|\b(?:n|mean|median|total|overall|range|all)\b")
_RANGE = compiled(r"(?!0\d)\d{1,3}(?:\.\d+)?\s?[-–]\s?(?!0\d)\d{1,3}(?:\.\d+)?")
_LIST_ENTRY = compiled(r"\d{2,}\t[^\t]*\t")
_CASE_NUMBER = compiled(r"(?i)\b(?:case|report|SAE)\b\D{0,20}\d{4}")
_ONE_AGE = compiled(
    r"(?i)\bage(?:\s\(\w+\))?\s?[:=]\s?\d{1,3}(?!\d|\s?(?:[-–+]|to|years?\s(?:and|or)))"
)
_ONE_SEX = compiled(rf"\b(?i:sex|gender)\s?[:=]\s?(?:{SEX_VALUE.pattern})\b(?!\s?(?:/|and|or))")
_AGE_AND_SEX = compiled(
    rf"(?:{SEX_VALUE.pattern})\W+\d\d?\D*|\d\d?\D*\b(?:{SEX_VALUE.pattern})\b\D*"
)
_OPENING = compiled(
    r"(?i)(?:(?:fe)?male|(?:wo)?man)(?:\s(?:patient|subject))?(?:,|,?\saged|\sof)\s\d\d(?:\sy\w*(?:\sof\sage)?)?[,;\t]"
    r"|\d\d(?:\sy\w*)?,\s(?:(?:fe)?male|(?:wo)?man)\b"
)
_LONGEST_DESCRIPTION = 300
_MOST_PARTS = 14
_LONGEST_TITLE = 80


def late_ids(
    passages: Sequence[Passage], found: Sequence[list[Found]]
) -> Iterator[tuple[int, str]]:
    """The number of each passage in such a block up to its ID, and that subject."""
    body = [number for number, passage in enumerate(passages) if passage.shape is not Shape.APART]
    for at, number in enumerate(body):
        if len({f.subject for f in found[number]}) != 1:
            continue
        if not _is_keyed(passages[number], found[number][0].end):
            continue
        first = at
        while first and not found[body[first - 1]] and _is_keyed(passages[body[first - 1]]):
            first -= 1
        texts = [passages[n].text for n in body[first:at]]
        texts.append(passages[number].text[: found[number][0].start])
        above = passages[body[first - 1]]
        numbered = first and above.shape is Shape.HEADING and _CASE_NUMBER.search(above.text)
        if at - first > _MOST_PARTS or not (numbered or any(map(_states_a_person, texts))):
            continue
        if first:
            if found[body[first - 1]] and (_is_keyed(above) or len(above.text) < _LONGEST_TITLE):
                continue  # those facts follow another ID, and are its own
            plain = not section_number(above.text) and not is_report_section(above.text)
            first -= above.shape is Shape.HEADING and (plain or bool(numbered))
        yield from ((own, found[number][0].subject) for own in body[first : at + 1])


def _is_keyed(passage: Passage, end: int | None = None) -> bool:
    """Whether it consists of labelled values as far as `end`, perhaps under a title."""
    if passage.shape is not Shape.PARAGRAPH:
        return passage.shape is Shape.ROW and not _LIST_ENTRY.match(passage.text)
    lines = passage.text[:end].split("\n")
    titled = end and len(lines) > 2 and len(lines[0]) < _LONGEST_TITLE and lines[0][-1] != "."
    return all(map(_KEYED_LINE.fullmatch, lines[1:] if titled else lines))


def is_personal_block(passage: Passage) -> bool:
    legend = "=" in passage.text.partition(":")[2]
    return (
        ":" in passage.text and not legend and _is_keyed(passage) and _states_a_person(passage.text)
    )


def _states_a_person(text: str) -> bool:
    fields = (field for key in _KEY.findall(text) for field in fields_of(key))
    return any(field_name(field) in _PERSONAL for field in fields)


def is_row_of_a_person(passage: Passage) -> bool:
    """A row of data with a sex in it, from a table whose header was not understood."""
    if passage.shape is not Shape.ROW:
        return False
    cells = passage.text.split("\t")
    if (
        len(cells) < 4
        or not any(map(SEX_VALUE.fullmatch, cells[1:]))
        or _SUMMARY.search(passage.text)
    ):
        return False
    numbers = [cell for cell in cells if cell[:1].isdigit() and not _RANGE.fullmatch(cell)]
    return len(numbers) > 1 and not any(map(fields_of, cells))


def describes_one_person(text: str) -> bool:
    """It opens as "Woman, 92 years" and "Male of 68" do."""
    return _OPENING.match(text) is not None


def is_description(passage: Passage) -> bool:
    """One age and one sex, which no summary gives."""
    text = passage.text
    if describes_one_person(text):
        return True
    if passage.shape is Shape.ROW and len(cells := text.split("\t")) in (2, 4):
        pairs = zip(cells[::2], cells[1::2], strict=True)
        return any(_is_own_value(label, value) for label, value in pairs)
    opening = text[:_LONGEST_DESCRIPTION]
    return bool(_ONE_AGE.search(opening) and _ONE_SEX.search(opening))


def _is_own_value(label: str, value: str) -> bool:
    """A study has no date of birth, and a single age only together with a single sex."""
    names = set(map(field_name, fields_of(label)))
    if names == {"birth_date"}:
        return has_date(value)
    return {"age", "sex"} <= names and _AGE_AND_SEX.fullmatch(value) is not None
