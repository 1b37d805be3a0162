"""Pounds, inches and the like tell where a subject lives. They are converted or boxed."""

from nlp_models.elective.units import STANDARD, is_local
from nlp_models.mentions import Measure, Mention
from service.model.findings import Action, Outcome
from service.stages.rewrite.attributes import Generaliser

_CONVERTED = "shown in the standard unit"


def in_standard_unit(mention: Mention, generaliser: Generaliser) -> Outcome:
    """The unit after a number is a mention of its own. Without one, the value brings its unit."""
    value = mention.value
    if not isinstance(value, Measure) or not is_local(mention):
        return generaliser.attribute(mention)
    outcome = generaliser.attribute(mention._replace(value=Measure(value.metric)))
    if outcome.action is Action.REDACT:
        return outcome
    if outcome.action is Action.KEEP:
        outcome = outcome._replace(text=f"{value.metric:g}", why=_CONVERTED)
    unit = f" {STANDARD[mention.kind]}" if value.factor is None else ""
    return outcome._replace(action=Action.GENERALISE, text=f"{outcome.text}{unit}")


def original_unit(mention: Mention) -> Outcome:
    if isinstance(mention.value, str):
        return Outcome(Action.GENERALISE, mention.value, _CONVERTED)
    return Outcome(Action.REDACT, why="the unit tells the region")
