"""What a passage is for, as far as that bears on whose text it is."""

from nlp_models.dates import has_date
from nlp_models.layout.headings import is_contents_entry
from nlp_models.text import Passage, Shape, compiled

_COUNT_CELL = compiled(r"\d\s?\(\s?<?\d+(?:\.\d+)?\s?%?\)|\(N\s?=|\bn\s\(%\)")
_GROUP_SIZE = compiled(r"\(N\s?=")
_CONTINUED = compiled(r"(?i)\W*(?:cont(?:inued|'d|\.)|page\s\d+(?:\sof\s\d+)?)\W*$")
_OF_PEOPLE = compiled(
    r"(?i)\b16\.2\b|\bby[-\s](?:subject|patient|participant)"
    r"|^listing\b(?!.*(?:batch|lots?\b|amend|site|cent[er]|investigator|audit|ethic|range))"
    r"|\blist(?:ing)?\b.*(?:adverse|death|discontinu|demograph|subject|patient|participant)"
)
_OF_THE_REPORT = compiled(
    r"(?i)^\D*\d+[.-]\d|^\w+\s[A-Z]\.?\d|^(?:annex|addendum|listing|appendix|tabulation)"
    r"|\b(?:subjects|patients|participants|set)\b|summary|population|disposition"
    r"|\bby\s(?:country|site|cent|region|treatment|arm|group)"
)
_NARRATIVE_PART = compiled(
    r"(?i)history|medication|course|description|narrative$|assessment|comment|outcome|demograph"
    r"|treatment|laboratory|causality|details|follow-up|background|event$"
)
_REFERENCES = compiled(r"(?i)[\d.\s]*(?:references?(?:\slist)?|bibliography)")
_CITES = compiled(r"\bet\sal\b|\d;\s?\d+(?:\(\d+\))?:\s?\d|\bdoi\b")
_ONE_STORY = compiled(r"(?<![/\w]|or\s)(?:S?[Hh]e|she)\s(?:was|had|\w+ed)\b")
_LONGEST_NOTE = 300


def is_title(passage: Passage) -> bool:
    if passage.shape is not Shape.PARAGRAPH:
        return passage.shape in (Shape.HEADING, Shape.ROW)
    opening = passage.text.partition("\n")[0]
    unfinished = len(opening) < 100 and not opening.endswith(".")
    return len(opening) < 45 or unfinished or passage.first_line.bold


def is_data_row(passage: Passage) -> bool:
    return passage.shape is Shape.ROW and passage.text.count("\t") > 1 and has_date(passage.text)


def is_summary_row(text: str, *, in_narrative: bool) -> bool:
    """In a narrative, one number with another in brackets may be a year of birth and an age."""
    least = 2 if in_narrative and "%" not in text and "(N" not in text else 1
    return len(_COUNT_CELL.findall(text)) >= least and not has_date(text)


def heads_summary(text: str) -> bool:
    return _GROUP_SIZE.search(text) is not None


def lists_contents(text: str) -> bool:
    """One entry of a table of contents, which names a narrative without beginning it."""
    return is_contents_entry(text) and text[-1].isdigit() and "\n" not in text


def without_continuation(caption: str) -> str:
    return _CONTINUED.sub("", caption)


def lists_people(caption: str) -> bool:
    return _OF_PEOPLE.search(caption) is not None


def is_of_the_report(caption: str) -> bool:
    """As opposed to a table inside one subject's narrative."""
    return _OF_THE_REPORT.search(caption) is not None


def heads_part_of_narrative(heading: str) -> bool:
    return _NARRATIVE_PART.search(heading) is not None


def heads_references(heading: str) -> bool:
    return _REFERENCES.fullmatch(heading) is not None


def cites(text: str) -> bool:
    return _CITES.search(text) is not None


def is_note_on_a_person(text: str) -> bool:
    return len(text) < _LONGEST_NOTE and _ONE_STORY.search(text) is not None
