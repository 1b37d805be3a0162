"""A table's cell such as "54 M W", which describes a person whatever its header says."""

from collections.abc import Iterator

import regex

from nlp_models.labels import OTHER, SEX_VALUE, field_name
from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.ages import age_of
from nlp_models.recognizers.context import Context
from nlp_models.text import Shape, compiled
from nlp_models.vocabulary import lookups

_NUMBER = r"\d{1,3}(?:[.,]\d\d?)?(?:\s?(?i:y(?:rs?|o)?)\b)?"
_PART = rf"(?:{_NUMBER}|(?:{SEX_VALUE.pattern}|\p{{Lu}}\p{{L}}?)\b)"
_PACKED = compiled(
    rf"(?<=^|[\t\n])\(?(?P<part>{_PART})(?:(?:\s?[/,;|]\s?|\ )(?P<part>{_PART})){{1,5}}\)?"
    r"(?=$|[\t\n])"
)
_REASON = "stands with a sex in one cell"


def find_packed(context: Context) -> Iterator[Hit]:
    passage = context.passage
    names = set(map(field_name, passage.fields))
    explained = "sex" in names and ("age" in names or OTHER not in names)
    if explained or passage.shape not in (Shape.ROW, Shape.CELL):
        return
    for cell in _PACKED.finditer(passage.text):
        parts = dict(zip(cell.spans("part"), cell.captures("part"), strict=True))
        sexes = [span for span, text in parts.items() if SEX_VALUE.fullmatch(text)]
        ages = [span for span, text in parts.items() if regex.fullmatch(r"[1-9]\d\D*", text)]
        if len(sexes) != 1 or not ages:
            continue
        for span, text in parts.items():
            if span == sexes[0]:
                sex = lookups.people("sex", "stated").whole(text) or text[0].upper()
                yield Hit(Kind.SEX, *span, "stands with an age in one cell", 0.8, sex)
            elif span == ages[0]:
                yield Hit(Kind.AGE, span[0], span[0] + 2, _REASON, 0.8, age_of(text[:2]))
            elif race := lookups.people("race_codes").whole(text.upper()):
                yield Hit(Kind.RACE, *span, _REASON, 0.7, race)
            else:
                yield Hit(Kind.UNPARSED, *span, _REASON, 0.5, doubtful=True)
