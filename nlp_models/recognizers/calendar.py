"""A subject's dates and study days, and which of them mark the first dose, birth or death."""

from collections.abc import Iterable, Iterator

import regex

from nlp_models.dates import MONTH_NAMES, UNIT, find_dates
from nlp_models.labels import AMOUNT
from nlp_models.mentions import CalendarDate, Hit, Kind, Role, StudyDay
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.odd_dates import odd_dates
from nlp_models.recognizers.short_dates import short_dates
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import any_of, load

_CALENDAR = load("calendar")
_PERIOD = r"(?:(?i:early|mid|late)[-\s]|(?i:spring|summer|autumn|fall|winter)\s(?:of\s)?|Q[1-4]\s)"
_YEAR = compiled(
    rf"(?:\b(?:UNKN?|UN|UK|N[KD]|XX+)[-/.]|(?<![\w.,/#=<>:]|\p{{L}}-|\d{{3}}-(?<!(?:19|20)\d\d-))){_PERIOD}?(?P<year>(?:19[2-9]|20[0-4])\d)(?:'?s)?"
    rf"(?![\w/]|[.,]\d|(?!\syear\sof){UNIT}|-\d{{3}}\b|\s(?:criteria|guidelines?|classification|version|edition|WHO))"
)
_NOT_A_YEAR = compiled(
    r"(?ri)(?:\bet\sal\.?,?\s\(?|\b(?:count|level|titer|titre|dose|value)s?\s(?:of|was)\s|\b(?:version|guidelines?|criteria|classification)\s)$"
)
_LOOSE = compiled(
    rf"\b(?i:{any_of(_CALENDAR['holidays'])})\b|\b{any_of(_CALENDAR['weekdays'])}s?\b"
    rf"|(?<=\b(?i:in|of|since|until|during|between|by|from|to|and|through|last|next|that|following|early|mid|late)[-\s])(?:{'|'.join(MONTH_NAMES)})\b"
    r"|(?<=\d{4}[-/]\d\d?[-/]\d\d?\s?(?:[-–~]|to)\s?)\d\d?(?:/\d\d?)?(?![\d/:-])"
    r"|\b\d\d?(?:st|nd|rd|th)(?=\s(?:until|to|and|through|-)\s(?:the\s)?\d\d?(?:st|nd|rd|th)\b(?!\s(?!(?:of|s?he|the|and|with|in|at|for)\b)\p{Ll}))"
    rf"|(?<![\d.])(?:19|20)\d\d[./](?:0[1-9]|1[0-2])(?!\d|[./]\d|{UNIT})"
    r"|(?<=\b(?i:on)\sthe\s)\d\d?(?:st|nd|rd|th)(?=[,.]|\sof\s(?:the|that)\s(?:same\s)?month)"
)
_WEEKDAY = compiled(any_of(_CALENDAR["weekdays"]))
_SAS_MONTHS = "|".join(name[:3].upper() for name in MONTH_NAMES)
_MALFORMED = compiled(
    rf"(?<![\w/.-])(?:\d{{1,3}}[-/ ]?(?:{_SAS_MONTHS})[-/ ]?\d{{1,5}}"
    r"|\d\d?[-./ ]\s?(?:[IVX]{1,4}|(?<![ ])[ivx]{1,4})[-./ ]\s?(?:(?:19|20)\d\d|(?<![ ])\d\d)"
    r"|(?:19|20)\d\d\s?年\s?\d\d?\s?月(?:\s?\d\d?\s?日)?"
    rf"|\d\d?\.?[-/ ]?(?:de\s)?(?i:{any_of(_CALENDAR['foreign_months'])})\.?[-/ ]?(?:de\s)?"
    r"(?:19|20)?\d\d"
    r"|(?:19|20)\d\d\s[01]\d\s[0-3]\d|[0-3]\d\s[0-3]\d\s(?:19|20)\d\d"
    r"|\d{1,2}[-/.]?\p{L}{3,9}[-/.]?(?:19|20)\d\d|\d\d?/\d\d?/\d{3,5}|(?:19|20)\d\d-\d\d-\d\d(?=/|\b))(?!\w|(?<!-\d\d-\d\d)/)"
)
_STUDY_DAY = compiled(
    r"(?i)\b(?:(?:study|relative|rel\.?)\s)?(?:day\s?|(?-i:D))(?P<day>[-–]?\s?\d{1,4})\b(?![.,]\d|/\d\d\b(?<=\bthe\sday\s\d\d?/\d\d))"
)
_OTHER_COUNT = compiled(r"(?ri)(?:cycle\s?\d+,?|post-?operative|hospital|post-?\w+)\s$")
_BESIDE = compiled(r"[\s,(\[/]{1,3}(?:on\s)?")
_BIRTH = compiled(
    r"(?ri)\b(?:d\.?o\.?b\.?|date\sof\sbirth|birth\s?date|born(?:\s[\w\s]{0,25}?\b(?:on|in))?|b\.)[\s:(]*(?:was\s|is\s)?$"
)
_GENERIC_PRODUCT = (
    r"(?:(?:study|trial|investigational|blinded|double-blind|open-label)\s\w+|placebo"
    r"|treatment(?!\s(?:with|for))|dosing|induction|IMP)"
)
_CUES = {
    Role.DEATH: (
        r"(?<!\bno\s|\bcell\s|non-)\b(?:died|death|dead|fatal(?:ly)?|deceased"
        r"|expired(?!\s(?:kit|drug|med))|passed\saway|succumbed"
        r"|(?:committed|completed)\ssuicide)\b"
    ),
    Role.FIRST_DOSE: (
        rf"\b(?:first|1st|initial)\s(?:[\w-]+\s){{0,2}}?(?:dose[ds]?|dosing|administration"
        rf"|infusion|in-?jection|vaccinat(?:ion|ed)|intake|tablet|capsule|application|given|taken|administered)\b|\b(?<=received\s)dose\s1\b|\b{_GENERIC_PRODUCT}\s(?:was\s)?(?:start|began"
        r"|initiat|commenc)\w*"
    ),
    Role.TREATMENT_START: (
        r"\b(?:began|started|commenced|initiated"
        r"|first\sreceived)\s(?:(?:receiving|taking|on|with|to\sreceive|treatment\swith"
        r"|therapy\swith|the)\s)*(?P<what>[\w-]+(?:\s\w+)?)"
        r"|\b(?:treatment|therapy)\swith\s(?P<what>[\w-]+)\s(?:[\d.]+\s?\w+\s)?(?:was\s)?(?:started|began)"
    ),
    Role.RANDOMISATION: r"\brandomi[sz](?:ed|ation)\b",
    Role.CONSENT: r"\bconsent(?:ed)?\b(?<!withdr\w+\s(?:\w+\s)?consent)",
}
_CUE_PATTERNS = {role: compiled(cue, regex.IGNORECASE) for role, cue in _CUES.items()}
_RELATIVE_TO = compiled(
    r"(?ri)\b(?:after|since|before|prior\sto|from)\s(?:(?!(?:was|were|is|had)\b)\w+\s){0,2}$"
)
_OTHER_MATTER = compiled(
    r"(?i)\b(?:last|final|after|since|following|before|prior|until|began|started|diagnosed|reported|notified|developed|experienced)\b|;"
)
_RELATIVE = compiled(
    rf"(?ri)\b{any_of(load('people')['relatives']['words'])}\b(?:(?!\b(?:s?he|subject|patient|that)\b).){{0,40}}$"
)


def find_calendar(context: Context) -> Iterator[Hit]:
    text = context.text
    dates = _outermost(_dates(context))
    reason = "looks like a date, or part of one"
    odd = odd_dates(text, dates, in_listing=context.passage.record is not None)
    dates = _outermost([*dates, *(Hit(Kind.DATE, *at, reason, 0.5, doubtful=True) for at in odd)])
    days = [
        Hit(
            Kind.STUDY_DAY,
            *found.span(),
            "a study day",
            0.9,
            StudyDay(int(regex.sub(r"[-–]\s?", "-", found["day"]))),
        )
        for found in matches(_STUDY_DAY, text)
        if not _OTHER_COUNT.search(text, 0, found.start())
    ]
    _pair(text, dates, days)
    timed = sorted([*dates, *(day for day in days if not _is_beside(day))], key=lambda h: h.start)
    roles = dict(_roles(context, timed))
    for hit in [*dates, *days]:
        if hit.kind is Kind.DATE and _BIRTH.search(text, 0, hit.start):
            yield hit._replace(kind=Kind.BIRTH_DATE, reason="a date of birth")
        else:
            yield hit._replace(role=roles.get(hit.start))
    for cue in matches(_CUE_PATTERNS[Role.DEATH], text):
        if not _RELATIVE.search(text, context.sentence_at(cue.start())[0], cue.start()):
            yield Hit(Kind.DEATH, *cue.span(), "the fact of death", 0.8, "yes")


def _outermost(hits: Iterable[Hit]) -> list[Hit]:
    kept: list[Hit] = []
    for hit in sorted(hits, key=lambda hit: (hit.start, -hit.end)):
        if not kept or hit.end > kept[-1].end:
            kept.append(hit)
    return kept


def _dates(context: Context) -> Iterator[Hit]:
    text = context.text
    for start, end, value in find_dates(text, context.date_order):
        reason = "a calendar date" if value else "a date that is ambiguous or impossible"
        if value and value.form.startswith("{d}{th}") and text.endswith(" the ", 0, start):
            # "On the Day 5" would not read.
            start, value = start - len("the "), value._replace(form=f"the {value.form}")
        yield Hit(Kind.DATE, start, end, reason, 0.95, value, doubtful=value is None)
    for found in () if context.passage.fields == (AMOUNT,) else matches(_YEAR, text):
        if not _NOT_A_YEAR.search(text, 0, found.start()):
            plain = CalendarDate(int(found["year"]), None, None, "{yyyy}")
            value = plain if found[0] == found["year"] else None
            yield Hit(Kind.DATE, *found.span(), "a year", 0.8, value)
    for found in matches(_LOOSE, text):
        yield Hit(Kind.DATE, *found.span(), "points to a day of the calendar", 0.75)
    for span in short_dates(text):
        yield Hit(Kind.DATE, *span, "a day and a month, or a month and a year", 0.7)
    for found in matches(_MALFORMED, text):
        yield Hit(Kind.DATE, *found.span(), "looks like a date but is none", 0.5, doubtful=True)


def _is_beside(day: Hit) -> bool:
    return isinstance(day.value, StudyDay) and day.value.beside_date


def _pair(text: str, dates: list[Hit], days: list[Hit]) -> None:
    """Note each date and study day that are printed side by side."""
    for d, date in enumerate(dates):
        for s, day in enumerate(days):
            gap = (date.end, day.start) if date.end <= day.start else (day.end, date.start)
            if gap[1] - gap[0] > 6 or not _BESIDE.fullmatch(text, *gap) or _is_beside(day):
                continue
            assert isinstance(day.value, StudyDay)
            days[s] = day._replace(value=day.value._replace(beside_date=True))
            if isinstance(date.value, CalendarDate):
                dates[d] = date._replace(value=date.value._replace(printed_day=day.value.day))
            break


def _roles(context: Context, timed: list[Hit]) -> Iterator[tuple[int, Role]]:
    """Weaker cues come first, so that a stronger one for the same date replaces them."""
    text = context.text
    for role, pattern in reversed(_CUE_PATTERNS.items()) if timed else ():
        for cue in matches(pattern, text):
            first, last = context.sentence_at(cue.start())
            if role is Role.DEATH and _RELATIVE.search(text, first, cue.start()):
                continue
            hit = _date_of(text, cue, [hit for hit in timed if first <= hit.start < last], role)
            if hit is None:
                continue
            if role is Role.TREATMENT_START and _is_study_drug(cue["what"], context):
                yield hit.start, Role.FIRST_DOSE
            else:
                yield hit.start, role


def _date_of(text: str, cue: regex.Match[str], near: list[Hit], role: Role) -> Hit | None:
    """The date that a cue speaks of: the next in its sentence, or else the one before."""
    near = [hit for hit in near if not _WEEKDAY.fullmatch(text, hit.start, hit.end)]
    if role is not Role.DEATH and (relative := _RELATIVE_TO.search(text, 0, cue.start())):
        # "After the first dose on 4 May" dates the dose; "3 days after it, on 7 May" does not.
        opens = relative[0][0].isupper()
        return next((h for h in near if opens and text[cue.end() : h.start] == " on "), None)
    after = next((hit for hit in near if hit.start >= cue.end()), None)
    before = next((hit for hit in reversed(near) if hit.end <= cue.start()), None)
    if after and not _OTHER_MATTER.search(text, cue.end(), after.start):
        return after
    if role is Role.DEATH:
        if regex.search(r"(?ri)\b(?:prior\sto|before)\s(?:\w+\s)?$", text[: cue.start()]):
            return None
        return before or after
    return before if near and before is near[0] else None


def _is_study_drug(words: str, context: Context) -> bool:
    generic = regex.match(_GENERIC_PRODUCT, words, regex.IGNORECASE)
    return bool(generic) or words.split()[0].lower() in context.survey.products
