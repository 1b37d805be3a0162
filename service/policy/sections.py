"""The sections of ICH E3 that a regulator may exclude, and the titles that reports give them."""

from typing import NamedTuple

_SUBJECT = r"(?:patient|subject|participant)s?"
_FORMS = r"(?:e?crfs?|(?:electronic )?case (?:report|record) forms?)"
_FILLED_IN = (
    rf"(?:completed|individual|other) {_FORMS}.*"
    rf"|{_FORMS} (?:submitted|(?:for|of) .*(?:deaths|{_SUBJECT}).*|and .*listings)"
)


class Titles(NamedTuple):
    """Patterns, in lower case."""

    hint: str  # a part of the title, which is enough beside the section's own number
    own: str  # the whole title, which is enough for an appendix with any number
    cover: str = ""  # the title of a whole document, where that may say less


SECTIONS = {
    "14.3.4": Titles(
        r"(?:abnormal|lab).*listing|listing.*(?:abnormal|lab)",
        r"abnormal laboratory values? listings?",
    ),
    "16.1.3": Titles(
        r"\b(?:iec|irb|reb)s?\b|ethics|review board|consent",
        r"list of (?:iecs?|irbs?|(?:independent )?ethics committees)\b.*",
    ),
    "16.1.4": Titles(
        r"investigator|\bcvs?\b|curricul", r"list (?:and description )?of investigators\b.*"
    ),
    "16.1.5": Titles(r"signat|approval", r"signatures? of (?:the )?(?:principal|coordinating)\b.*"),
    "16.1.6": Titles(r"batch|\blots?\b", rf"(?=.*\blist)(?=.*{_SUBJECT}).*\bbatch.*"),
    "16.1.7": Titles(r"randomi[sz]", r"randomi[sz]ation (?:scheme|schedule|list)(?: and codes)?"),
    "16.1.8": Titles(r"audit", r"audit certificates?"),
    "16.1.10": Titles(r"laborator", r"documentation of (?:inter-?\s?)?laboratory standard.*"),
    "16.1.11": Titles(r"publication", r"publications based on the (?:study|trial)"),
    "16.1.12": Titles(r"publication|referenc", r"(?:important )?publications referenced.*"),
    "16.2": Titles(
        rf"listing|(?:individual|{_SUBJECT}) data|discontinued {_SUBJECT}|protocol deviations"
        r"|excluded from|demographic data|concentration data|response data",
        rf"(?:(?:individual |by-)?{_SUBJECT} (?:data )?|(?:individual )?data )listings"
        r"|listings of individual .*",
    ),
    # An appendix that is called only "Case Report Forms" usually holds the blank ones.
    "16.3": Titles(rf"\b{_FORMS}", _FILLED_IN, rf"{_FILLED_IN}|crfs|case report forms"),
    "16.4": Titles(r"listing", r"(?:u\.?s\.? )?archival listings"),
}
# These are published wherever they are filed.
RELEASED = (
    r"(?:(?!listing).)*\bnarratives\b.*"
    rf"|(?:{_SUBJECT}|case|safety|sae) narrative\b.*|narrative (?:for|of)\b.*"
    r"|(?:clinical )?(?:study|trial) protocol|protocol and (?:protocol )?amendments"
    r"|statistical analysis plan|documentation of statistical methods"
    rf"|(?:sample|blank|annotated) {_FORMS}.*"
)
