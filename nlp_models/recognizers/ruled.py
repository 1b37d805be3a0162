"""Hits from the rules of each kind, in running text and in labelled fields."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

from nlp_models.accounting.phrases import whole_clause, whole_term
from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Age, Event, Hit, Role, StudyDay
from nlp_models.recognizers.telltales import telltale_hits
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled, matches
from nlp_models.rules.labels import fields_of, is_empty_value
from nlp_models.values.age import read_age
from nlp_models.values.date import read_date
from nlp_models.values.measure import read_measure
from nlp_models.vocabulary import lookups

_CHILD, _CHILDREN = Age(0, 215), ("boy", "girl", "schoolboy", "schoolgirl")
_SEXES = dict.fromkeys("FW", "F") | dict.fromkeys("MH", "M")


@cache
def ruled_kinds() -> list[Kind]:
    """IDs are decided for the package as a whole, before this."""
    folder = files("nlp_models.rules")
    return [k for k in KINDS if folder.joinpath(f"{k}.toml").is_file() and k is not Kind.SUBJECT_ID]


def by_rule(context: Context) -> Iterator[Hit]:
    unit = context.unit
    for kind in ruled_kinds():
        anywhere = KINDS[kind].anywhere and kind is not Kind.HARMLESS
        everything = anywhere or bool(unit.personal)
        for found in engine.find(kind, unit.text, gated=context.gated, personal=everything):
            if KINDS[kind].anywhere or found.rule.anywhere or context.is_personal(found.start):
                yield from _hits(context, kind, found, unit.label)


def by_label(context: Context) -> Iterator[Hit]:
    unit = context.unit
    if unit.kinds:
        yield from _fields(context, unit.kinds, unit.label, 0, unit.text)
    for pair in (
        matches(compiled("{labelled_value}"), unit.text)
        if ":" in unit.text or "=" in unit.text
        else ()
    ):
        if context.is_personal(pair.start("value")):
            kinds = [kind for kind in fields_of(pair["label"]) if kind is not Kind.STUDY_DAY]
            yield from _fields(context, kinds, pair["label"], pair.start("value"), pair["value"])


def _fields(
    context: Context, kinds: Sequence[Kind], label: str, at: int, value: str
) -> Iterator[Hit]:
    """Several values in one field are read in the order of their labels."""
    done = 0
    for kind in () if is_empty_value(value) or not any(map(str.isalnum, value)) else kinds:
        if kind is Kind.SUBJECT_ID:
            done = max([done, *(end - at for _, end in context.unit.ids if end <= at + len(value))])
        elif kind not in ruled_kinds() or not any(rule.labelled for rule in engine.rules(kind)):
            if len(kinds) == 1 or kind is Kind.VERBATIM:
                yield Hit(
                    kind, at, at + len(value), f"a field labelled as {kind.replace('_', ' ')}", 0.85
                )
        else:
            found = [own for own in engine.find(kind, value, labelled=True) if own.start >= done]
            found.sort(key=lambda own: (own.start, -own.end))
            alone = len(kinds) == 1 and KINDS[kind].treatment is not Treatment.PLANNED
            for own in found if alone else found[:1]:
                yield from _hits(
                    context, kind, own._replace(start=at + own.start, end=at + own.end), label
                )
                done = own.end


def _hits(context: Context, kind: Kind, found: engine.Found, label: str) -> Iterator[Hit]:
    text, rule = context.unit.text, found.rule
    hit = Hit(
        kind,
        *_extent(text, found),
        rule.name,
        rule.confidence,
        role=Role(rule.role) if rule.role else None,
    )
    printed = text[found.start : found.end]
    if kind is Kind.EVENT:
        yield from _event(context, found, hit)
    elif kind is Kind.TELLTALE:
        yield from telltale_hits(context, found, hit)
    elif kind is Kind.AGE_HINT:
        yield hit._replace(implied_age=found.value)
    elif kind is Kind.SEX:
        child = _CHILD if printed.lower() in _CHILDREN else None
        sex, term = found.value or _SEXES[printed[0].upper()], text[hit.start : hit.end]
        # A condition or a procedure implies the sex, as an event does. Other words state it.
        clinical = rule.extent == "phrase" and not compiled("{not_an_event}").fullmatch(
            " ".join(term.split())
        )
        yield hit._replace(value=sex, implied_age=child, implied_sex=sex if clinical else None)
    elif kind is Kind.COUNTRY:
        yield from [hit._replace(value=code)] if (code := lookups.country_code(printed)) else ()
    elif kind is Kind.SITE:
        yield hit._replace(value=printed)
    elif found.match is None:
        yield hit._replace(
            value=found.value or None if KINDS[kind].treatment is not Treatment.REDACT else None
        )
    else:
        yield _with_value(context, hit, found, label)


def _with_value(context: Context, hit: Hit, found: engine.Found, label: str) -> Hit:
    match = found.match
    assert match is not None
    if hit.kind is Kind.AGE:
        age = read_age(match, label)
        return hit._replace(
            value=age,
            implied_age=age and Age(age.low, age.low) if match.groupdict().get("part") else None,
        )
    if hit.kind in (Kind.HEIGHT, Kind.WEIGHT, Kind.BMI):
        return hit._replace(value=read_measure(hit.kind, match, label))
    if hit.kind is Kind.STUDY_DAY:
        return hit._replace(value=StudyDay(int(match["number"].replace("–", "-"))))
    if hit.kind is Kind.DATE:
        value = read_date(match, context.survey.date_orders.get(context.unit.document))
        return hit._replace(value=value, doubtful=value is None)
    return hit


def _extent(text: str, found: engine.Found) -> tuple[int, int]:
    start, end = found.start, found.end
    match found.rule.extent:
        case "phrase":
            return whole_term(text, start, end)
        case "clause":
            return whole_clause(text, start, end)
        case "modifiers":
            return whole_term(text, start, end)[0], end
        case "article" if text[max(0, start - 5) : start].lower().lstrip(" (") == "the ":
            return start - 4, end
    return start, end


def _event(context: Context, found: engine.Found, hit: Hit) -> Iterator[Hit]:
    """A denied event is marked as implied; it goes only if the subject has the event elsewhere."""
    text = context.unit.text
    words = " ".join(text[hit.start : hit.end].lower().split())
    if isinstance(found.value, dict):
        given, sex = found.value, None
        event = Event(given.get("term", words), given["group"], given.get("organ_class"))
        listed = next((entry for *_, entry in lookups.events().find(words)), None)
        event = listed[0] if listed and found.rule.extent != "clause" else event
    else:
        event, sex = found.value
    indicated = event.term in context.survey.indications or bool(
        context.survey.products & set(words.split())
    )
    denied = indicated or engine.scale("denial").passes(text, found.start, found.end)
    if denied and sex:
        yield Hit(Kind.SEX, found.start, found.end, "a sex-specific term", 0.7, sex, Role.IMPLIED)
    if hit.end == found.end and words.endswith(("ed", "ic")):
        event = event._replace(organ_class=None)  # no noun can stand for "was assaulted"
    if not indicated:
        yield hit._replace(value=event, role=Role.IMPLIED if denied else None, implied_sex=sex)
