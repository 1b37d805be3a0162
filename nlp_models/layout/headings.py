"""Headings and captions, which open and close the part of a report that is about one subject."""

from nlp_models.rules.atoms import compiled

_MOST_WORDS = 16


def is_caption(text: str) -> bool:
    return compiled("{caption}").match(text) is not None


def is_contents_entry(text: str) -> bool:
    return ". . . ." in text or "....." in text


def section_number(text: str) -> str | None:
    found = compiled("{numbered_heading}").match(text)
    return found[1] if found else None


def is_report_section(text: str) -> bool:
    return compiled(r"[\d.\s]* (?: {report_section} | list \s of .* )").fullmatch(text) is not None


def is_heading(text: str, bold: bool) -> bool:
    if len(text.split()) > _MOST_WORDS or text.endswith((".", ",", ";")):
        return False
    if is_report_section(text):
        return True
    if (number := section_number(text)) is not None:
        return bold or "." in number or text.isupper() or text.istitle()
    return bold and ":" not in text.rstrip(":") and text[0].isupper()
