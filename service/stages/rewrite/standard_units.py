"""Pounds, inches and the like tell where a subject lives. They are converted or boxed."""

from nlp_models.elective.units import STANDARD
from nlp_models.mentions import Measure, Mention
from service.model.findings import Action, Outcome
from service.stages.rewrite.attributes import Generaliser

_CONVERTED = "shown in the standard unit"
_METRIC_FACTORS = (1.0, 100.0, 0.001)


def in_standard_unit(mention: Mention, generaliser: Generaliser) -> Outcome:
    """The value brings its unit, since the printed one is part of the mention or of a label."""
    value = mention.value
    if not isinstance(value, Measure) or value.factor in _METRIC_FACTORS:
        return generaliser.attribute(mention)
    outcome = generaliser.attribute(mention._replace(value=Measure(value.metric)))
    if outcome.action is Action.REDACT:
        return outcome
    if outcome.action is Action.KEEP:
        outcome = outcome._replace(text=f"{value.metric:g}", why=_CONVERTED)
    return outcome._replace(
        action=Action.GENERALISE, text=f"{outcome.text} {STANDARD[mention.kind]}"
    )


def original_unit(mention: Mention) -> Outcome:
    if isinstance(mention.value, str):
        return Outcome(Action.GENERALISE, mention.value, _CONVERTED)
    return Outcome(Action.REDACT, why="the unit tells the region")
