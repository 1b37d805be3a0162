"""Runs text through find, link, plan and rewrite, with no files."""

from nlp_models.finder import Hints, find
from service.model.draft import Draft
from service.pipeline import Assessor
from service.policy import load_policy
from service.population.events import Dictionary
from service.stages.read.evidence import Evidence
from service.stages.read.text_files import lines_of
from service.stages.rewrite.keys import Keys
from service.stages.write.text_copies import redacted_text

OPENING = "Subject 5120-0031 took part.\n"


def mentions(text, **hints):
    found = find(list(lines_of(text)), Hints(**hints)).mentions
    return [mention._replace(number=number) for number, mention in enumerate(found)]


def found(text, *kinds):
    """The texts of these kinds in one subject's narrative."""
    return [m.text for m in mentions(OPENING + text)[1:] if m.kind in kinds]


def assessed(text, population=None, size=200, policy=None, dictionary=None, reference=None):
    evidence = Evidence(population, reference, dictionary or Dictionary(), size)
    return Assessor(evidence, policy or load_policy(), Keys()).assess(Draft(mentions(text), []))


def redacted(text, **options):
    """A subject's narrative as it is published, without its opening line."""
    whole = OPENING + text
    return redacted_text(whole, assessed(whole, **options).findings).partition("\n")[2]
