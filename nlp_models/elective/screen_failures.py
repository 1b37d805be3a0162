"""The text of subjects who were screened, but never joined the study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from nlp_models.elective.claims import Claim, found_in, rule_for_label
from nlp_models.kinds import Kind
from nlp_models.mentions import Mention, Role
from nlp_models.passages import Shape
from nlp_models.subjects.attribution import Attributed
from nlp_models.subjects.narrative import UNKNOWN

JOINED = "joined"  # the value of a mention whose subject seems to have been screened again
_TITLES = (Shape.HEADING, Shape.CAPTION)
_IN_STUDY = (Role.FIRST_DOSE, Role.RANDOMISATION)


class Screening(NamedTuple):
    """The subjects of whom the population file knows."""

    failed: frozenset[str] = frozenset()
    joined: frozenset[str] = frozenset()


def screen_failures(
    items: Sequence[Attributed], mentions: Sequence[Mention], on_file: Screening
) -> Iterator[Claim]:
    """All their text. Of someone who also joined the study, only the words that say they failed."""
    said: dict[str, list[Claim]] = defaultdict(list)
    joined = {m.subject for m in mentions if m.role in _IN_STUDY} | on_file.joined
    for owner, claim in _statements(items):
        if claim.value == JOINED:
            joined.add(owner)
        else:
            said[owner].append(claim)
    failed = (said.keys() - joined - {UNKNOWN}) | on_file.failed
    for owner in sorted(said.keys() - failed):
        yield from (claim._replace(value=JOINED) for claim in said[owner])
    for item in items:
        if not item.field.is_label and item.passage.shape not in (Shape.LABEL, Shape.APART):
            for (start, whose), (end, _) in pairwise([*item.owners, (len(item.passage.text), "")]):
                if whose in failed:
                    yield Claim(item, start, end, "the text of a screen failure")


def _statements(items: Sequence[Attributed]) -> Iterator[tuple[str, Claim]]:
    title, titled = None, set[str]()
    for item in items:
        passage = item.passage
        if passage.shape in _TITLES and not item.has_owner:
            title = rule_for_label(Kind.SCREEN_FAILURE, passage.text) and passage.first_line
        if not item.has_owner or item.field.is_label or passage.shape is Shape.LABEL:
            continue
        for start, end, rule, *_ in found_in(Kind.SCREEN_FAILURE, passage.text):
            if owner := item.owner_at(start):
                yield owner, Claim(item, start, end, rule.name, rule.value)
        under_title = title and title.document == passage.first_line.document
        if under_title and not item.ids and (owner := item.owner_at(0)) and owner not in titled:
            titled.add(owner)
            yield owner, Claim.whole(item, "listed among screen failures")
