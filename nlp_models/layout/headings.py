"""Headings and captions, which open and close the part of a report that is about one subject."""

import regex

from nlp_models.text import compiled

_NUMBERED = compiled(r"(\d{1,2}(?:\.\d{1,3})*)\.?\s+(?!Y(?:O|RS?|(?i:EARS?))\b)\p{Lu}\p{L}")
_CAPTION = compiled(
    r"(?i)(?:(?:post-text|in-text|supporting|data|annex|appendix|ich)\s)?"
    r"(?:table|tab\.|tabulation|list(?:ing)?|figure|appendix|attachment|annex|addendum)"
    r"\s+(?:(?-i:[A-Z]{0,3})[-.(]?\d[\w.)-]*|(?-i:[A-Z]|[IVX]+)\b\.?):?(?:\s*$|\s+(?-i:\P{Ll}))"
)
_SECTION = compiled(
    r"""(?i)(?:synopsis|references?(?:\ list)?|bibliography|appendices
    |table\ of\ contents|signatures?|(?:discussion\ and\ )?overall\ conclusions?
    |(?:safety|efficacy)\ (?:conclusions|evaluation|results)
    |(?:(?:study|trial|other\ study|key|list\ of\ study)\ )?
        (?:staff|personnel|organi[sz]ation|administrative\ structure)
    |signature\ page|(?:document\ |report\ )?approvals?(?:\ of\ the\ report)?
    |(?:contributing\ )?authors|acknowledge?ments
    |introduction|list\ of\ .*|study\ (?:objectives|design)|investigational\ plan
    |investigators\ and\ (?:study|trial)\ administrative\ structure)""",
    regex.VERBOSE,
)
_MOST_WORDS = 16


def is_caption(text: str) -> bool:
    return _CAPTION.match(text) is not None


def is_contents_entry(text: str) -> bool:
    return ". . . ." in text or "....." in text


def section_number(text: str) -> str | None:
    found = _NUMBERED.match(text)
    return found[1] if found else None


def is_report_section(text: str) -> bool:
    return _SECTION.fullmatch(text.strip()) is not None


def is_heading(text: str, bold: bool) -> bool:
    if len(text.split()) > _MOST_WORDS or text.endswith((".", ",", ";")):
        return False
    number = section_number(text)
    if number is not None:
        titled = text.isupper() or text.istitle() or is_report_section(text.partition(" ")[2])
        return bold or "." in number or titled
    return is_report_section(text) or (bold and ":" not in text.rstrip(":") and text[0].isupper())
