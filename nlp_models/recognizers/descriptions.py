"""Values that only their company explains, such as the "55" and "f" of "(no. 0621-019, f, 55)"."""

from collections.abc import Iterable, Iterator, Sequence

from nlp_models.mentions import Hit, Kind, Role
from nlp_models.recognizers.ages import AGE_NUMBER, age_of, is_duration, judged_age
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.measures import measure_of
from nlp_models.recognizers.occupations import is_occupation
from nlp_models.text import Match, compiled, matches
from nlp_models.vocabulary import lookups

_PERSON = frozenset([Kind.SEX, Kind.RACE, Kind.ETHNICITY, Kind.NATIONALITY])
_NAMING = frozenset([Kind.SUBJECT_ID, Kind.INITIALS, Kind.BIRTH_DATE])
_ANCHORS = _PERSON | _NAMING | {Kind.AGE, Kind.WEIGHT, Kind.HEIGHT, Kind.BMI}

_YEARS = r"(?i:(?:full\s|completed\s)?(?:y(?:ea)?rs?|y\.?o\.?a?|y/o|y|an[oñ]?s|jahre))\b\.?"
_OWN_UNIT = (
    rf"(?:[-\s]?(?:{_YEARS}(?:[-\s]old|\sof\sage)?|(?i:kgs?|lbs?|cms?|m|inches|kg/m.)\b)"
    r"|\s(?:sex|gender|race|subject|patient|participant|volunteer))?"
)
_MARK = r"(?P<mark>\)?(?:\s?[,;/|(\[]\s?|\s[-–—]\s|[\t\n]))"
_ITEM = (
    rf"(?:{AGE_NUMBER}(?:\s?(?P<years>{_YEARS})|\s?(?P<length>cms?|m|in(?:ches)?)\b)?"
    r"|(?P<code>AA|[WBA])?(?P<sex>[MFmf](?:asculine|eminine)?)|(?P<race>(?i:white|black|multiple|other|european|cauc\.?)|\p{Lu}\p{L}?))"
)
_CLOSED = r"(?=$|[,;/|)\]\t\n]|\.(?!\w)|\s[-–—]\s|\s\((?!\d))"
_AFTER = compiled(rf"{_OWN_UNIT}(?:{_MARK}|,?\s(?P<word>of|aged?)\s|\s){_ITEM}(?![\w%])")
_BEFORE = compiled(rf"(?r)(?<![\w.'/-]|\d[,:])(?<!\b[Nn]o\.?\s){_ITEM}(?:{_MARK}|\s)$")
_ENDS = compiled(_CLOSED)
_GOES_ON = compiled(r"\s(?:who|with|w/|and|was|from|at|on|in|had|\w+ed)(?!\w)")
_OPENS = compiled(r"(?r)(?:^|[,;/|(\[\t\n:]\s?|\s[-–—]\s)$")
_TRAIT = compiled(
    r"[,;]\s(?:an?\s)?(?P<words>(?:(?!(?:with|and|on|no|of|the)\s)[\p{Ll}-]+\s){0,2}\p{Ll}+)"
    r"(?=[,;)]|\s(?:from|resident|living)\b)"
)
_STORY_BEGINS = compiled(r"\b(?:with|had|history|by|received|taking|was\s\w+ed)\b")
_SURE_HINT = 0.65  # a weaker hint is a number of years that nothing has yet explained
_OTHER_UNIT = compiled(r"\s?(?:kg|lbs?|cm|in)?\s?\((?P<number>\d{2,3}(?:\.\d)?)\)")
_WHOLE_YEARS = compiled(r"[1-9]\d?|\D+")
_IN_YEARS = compiled(rf"{AGE_NUMBER}\s?{_YEARS}(?<![Yy]ear)")


def complete(context: Context, hits: Sequence[Hit], ids: Iterable[Hit]) -> list[Hit]:
    """Each new value may explain its own neighbour in turn."""
    text, known = context.text, [*hits, *ids]
    waiting = [h for h in known if h.kind in _ANCHORS and h.role is not Role.IMPLIED]
    anchors = list(waiting)
    while waiting:
        anchor = waiting.pop()
        beside = (_AFTER.match(text, anchor.end), _BEFORE.search(text, 0, anchor.start))
        for hit in (hit for found in beside if found for hit in _read(found, anchor)):
            if _is_free(hit, known):
                known.append(hit)
                waiting.append(hit)
    for anchor in [hit for hit in known if hit.kind in (Kind.WEIGHT, Kind.HEIGHT)]:
        if again := _OTHER_UNIT.match(text, anchor.end):
            measure = Hit(anchor.kind, *again.span("number"), "the same in another unit", 0.7)
            known += [measure] if _is_free(measure, known) else []
    known += [job for job in _work_in_descriptions(context, known) if _is_free(job, known)]
    for hit in _ages_in_descriptions(context, anchors) if anchors else ():
        first, last = context.sentence_at(hit.start)
        if _is_free(hit, known) and not any(
            h.kind is Kind.AGE and first <= h.start < last for h in known
        ):
            known.append(hit)
    return [hit for hit in known if hit.kind is not Kind.SUBJECT_ID]


def _is_free(hit: Hit, known: Sequence[Hit]) -> bool:
    return not any(
        other.start < hit.end
        and hit.start < other.end
        and other.kind is not Kind.VERBATIM
        and not (other.kind is Kind.AGE_HINT and other.confidence < _SURE_HINT)
        for other in known
    )


def _read(found: Match, anchor: Hit) -> Iterator[Hit]:
    text, follows = found.string, found.start() >= anchor.end
    closed = _ENDS.match(text, found.end()) if follows else _OPENS.search(text, 0, found.start())
    item_number = follows and found["mark"] in ("\t", "\n") and text.startswith(". ", found.end())
    alone = bool(found["mark"] and closed) and not item_number
    if found["number"]:
        worded = follows and bool(found["word"] and (closed or _GOES_ON.match(text, found.end())))
        yield from _read_number(found, anchor, alone or worded)
    elif found["sex"]:
        yield from _read_sex(found, anchor, alone)
    elif anchor.kind in (Kind.AGE, Kind.SEX, Kind.ETHNICITY):
        printed = found["race"]
        spelt = lookups.people("race").whole(printed)
        coded = lookups.people("race_codes").whole(printed.upper() if len(printed) < 3 else printed)
        if (spelt and (alone or printed.istitle())) or (coded and alone and "\t" not in found[0]):
            yield Hit(
                Kind.RACE, *found.span("race"), "a race, by its neighbours", 0.8, spelt or coded
            )


def _read_number(found: Match, anchor: Hit, alone: bool) -> Iterator[Hit]:
    span = found.span("number")
    if unit := found["length"]:
        height = found["number"][0].isdigit() and measure_of(Kind.HEIGHT, found["number"], unit)
        if height and height.metric > 45 and found["mark"] and anchor.kind is not Kind.SUBJECT_ID:
            yield Hit(Kind.HEIGHT, *span, "a height, by its neighbours", 0.8, height)
        return
    if found["years"]:
        described = anchor.kind is not Kind.AGE and not is_duration(
            found.string, span[0], found.end("years")
        )
    else:
        described = (
            alone and anchor.kind in _PERSON and bool(_WHOLE_YEARS.fullmatch(found["number"]))
        )
    if described and (age := age_of(found["number"])):
        yield judged_age(found.string, span, age, "an age, by its neighbours", 0.8)


def _read_sex(found: Match, anchor: Hit, alone: bool) -> Iterator[Hit]:
    letter, code = found["sex"], found["code"]
    if anchor.kind not in _NAMING | {Kind.AGE, Kind.RACE, Kind.ETHNICITY}:
        return
    after_words = anchor.kind in (Kind.AGE, Kind.RACE) and found.start() >= anchor.end
    if not (alone or len(letter) > 1 or (after_words and letter.isupper())) or (
        code and anchor.kind is not Kind.AGE
    ):
        return
    yield Hit(Kind.SEX, *found.span("sex"), "a sex, by its neighbours", 0.8, letter[0].upper())
    if code:
        race = lookups.people("race_codes").whole(code)
        yield Hit(Kind.RACE, *found.span("code"), "a race, by its neighbours", 0.8, race)


def _ages_in_descriptions(context: Context, anchors: Sequence[Hit]) -> Iterator[Hit]:
    """Years that are no duration, in a sentence that says who someone is."""
    text = context.text
    for found in matches(_IN_YEARS, text):
        first, last = context.sentence_at(found.start())
        described = any(first <= h.start < last and h.kind in _PERSON | _NAMING for h in anchors)
        if described and not is_duration(text, *found.span()) and (age := age_of(found["number"])):
            yield judged_age(text, found.span("number"), age, "years, in a description", 0.7)


def _work_in_descriptions(context: Context, known: Sequence[Hit]) -> Iterator[Hit]:
    """A trait that is set off by commas, in the sentence that gives the age or the sex."""
    stated = (h for h in known if h.kind is Kind.AGE or (h.kind in _PERSON and h.role is None))
    for first, last in dict.fromkeys(context.sentence_at(hit.start) for hit in stated):
        for trait in _TRAIT.finditer(context.text, first, last):
            told = _STORY_BEGINS.search(context.text, first, trait.start())
            if not told and is_occupation(trait["words"]):
                yield Hit(Kind.OCCUPATION, *trait.span("words"), "work, by its neighbours", 0.7)
