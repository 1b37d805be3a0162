"""New numbers for the sites of one study."""

from collections.abc import Sequence

from nlp_models.kinds import Kind
from nlp_models.subjects.forms import parts_of
from nlp_models.subjects.roster import split_key
from service.population.datasets import Population
from service.stages.link.subjects import Subject, site_key
from service.stages.rewrite.keys import Keys


class SiteCodes:
    def __init__(
        self,
        subjects: Sequence[Subject],
        population: Population | None,
        keys: Keys,
        same_length: bool,
    ) -> None:
        mentions = (m for subject in subjects for m in subject.mentions if m.kind is Kind.SITE)
        printed = {m.value for m in mentions if isinstance(m.value, str)}
        people = [*population.people, *population.left_out] if population else []
        ids = [
            *(split_key(subject.id)[1] for subject in subjects),
            *(own for p in people for own in p.ids),
        ]
        in_ids = {part for own in ids for part in parts_of(own)[:-1]}
        for old in printed | in_ids | {person.site for person in people}:
            keys.reserve(site_key(old))
        # One length for all, since a short code among long ones would tell which site it was.
        numbers = [len(old) for old in printed if any(map(str.isdigit, old))]
        self._keys, self._length = keys, max(numbers, default=None) if same_length else None
        # Short codes often collide, and the outcome must not depend on which site is asked first.
        for old in sorted(printed) if self._length else ():
            self.code(old)

    def code(self, printed: str) -> str:
        return self._keys.site(printed, self._length)
