"""All the hits of one passage."""

import re
from collections.abc import Iterator

from nlp_models.accounting import Setting, leftovers
from nlp_models.accounting.phrases import whole_name
from nlp_models.kinds import KINDS, Kind
from nlp_models.mentions import Hit
from nlp_models.passages import Shape
from nlp_models.recognizers.analyzer import Analyzer
from nlp_models.recognizers.names import find_names
from nlp_models.recognizers.overlaps import settle
from nlp_models.recognizers.ruled import by_label, by_rule
from nlp_models.recognizers.timeline import with_roles
from nlp_models.recognizers.unit import Context, Unit
from nlp_models.rules.labels import is_clinical_label, names_a_measure
from nlp_models.survey import Survey

_NAMED = (Kind.NAME, Kind("place"))
_MEASURED = frozenset([Kind.STUDY_DAY, Kind.VERBATIM])
_NUMBER = re.compile(r"[-+]?[\d.,]+")


def read_unit(
    unit: Unit, survey: Survey, analyzer: Analyzer, gated: bool, without: frozenset[Kind]
) -> list[Hit]:
    """The kinds in `without` are left to the accounting."""
    context = Context(unit, survey, analyzer.entities, gated)
    found = [
        *(hit for hit in analyzer.find(unit.text) if _is_in_scope(context, hit)),
        *(find_names(context) if unit.shape is not Shape.SUMMARY else ()),
        *by_rule(context),
        *(by_label(context) if unit.personal else ()),
    ]
    ids = [Hit(Kind.SUBJECT_ID, *extent, "", 1) for extent in unit.ids]
    kept = survey.always_keep.find(unit.text)
    found += (
        Hit(Kind.HARMLESS, start, end, "on the list of terms to keep", 1) for start, end, _ in kept
    )
    hits = settle(unit.text, [*ids, *(hit for hit in found if hit.kind not in without)])
    if unit.personal:
        hits = with_roles(context, hits)
        hits = [*_accounted(context, hits)]
    return [hit for hit in hits if hit.kind is not Kind.SUBJECT_ID]


def _is_in_scope(context: Context, hit: Hit) -> bool:
    sponsors = hit.reason.startswith("the sponsor's")
    return sponsors or KINDS[hit.kind].anywhere or context.is_personal(hit.start)


def _accounted(context: Context, hits: list[Hit]) -> Iterator[Hit]:
    unit, text = context.unit, context.unit.text
    taken = bytearray(b"\1" * len(text))
    for start, end in unit.personal:
        taken[start:end] = bytes(end - start)
    for hit in (hit for hit in hits if hit.kind is not Kind.VERBATIM):
        taken[hit.start : hit.end] = b"\1" * (hit.end - hit.start)
    for hit in hits:
        if hit.kind in _NAMED and unit.shape is Shape.PARAGRAPH:
            start, end = whole_name(text, hit.start, hit.end, taken)
            hit, taken[start:end] = hit._replace(start=start, end=end), b"\1" * (end - start)
        yield hit
    kept_label = context.survey.always_keep.whole(unit.label) is not None
    identifying = set(unit.kinds) - _MEASURED and Kind.STUDY_DAY not in unit.kinds
    setting = Setting(
        context.survey.of_study,
        context.survey.defined,
        lambda start, end: context.entity_at(start, end) is not None,
        header=unit.shape is Shape.LABEL,
        clinical_field=is_clinical_label(unit.label) and not identifying,
        measured_field=kept_label
        or unit.shape is Shape.LABEL
        or (names_a_measure(unit.label) and not identifying),
    )
    for start, end in leftovers(text, taken, setting):
        # The numbers of a column that is not understood are one term, which its label names.
        column = unit.label and not unit.kinds and _NUMBER.fullmatch(text)
        term = " ".join((unit.label if column else text[start:end]).split())
        reason = (
            "a number under a label that is not understood" if column else "nothing explains it"
        )
        yield Hit(Kind.UNEXPLAINED, start, end, reason, 0.5, term)
