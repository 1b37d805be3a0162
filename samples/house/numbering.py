"""A sponsor's way of numbering its sites and subjects."""

from dataclasses import replace

from samples.content.cohort import Cohort, Person
from samples.house.spec import House, Numbering
from samples.text import Kind, Text, identifier


def renumber(cohort: Cohort, numbering: Numbering) -> Cohort:
    people = [*(subject.person for subject in cohort.subjects), *cohort.screen_failures]
    serials = {old: n for n, old in enumerate(sorted(person.id for person in people), start=1)}

    def renumbered(person: Person) -> Person:
        old = person.site.id
        site = numbering.site.format(country=int(old[:2]) - 40, centre=int(old[2:]))
        new = numbering.subject.format(
            site=site, at_site=int(person.id.split("-")[1]), in_study=serials[person.id]
        )
        return replace(person, id=new, site=replace(person.site, id=site))

    return Cohort(
        tuple(replace(subject, person=renumbered(subject.person)) for subject in cohort.subjects),
        tuple(map(renumbered, cohort.screen_failures)),
    )


def id_fields(person: Person, house: House) -> dict[str, Text]:
    parts = {"id": person.id, "protocol": house.protocol}
    return {
        f"id_{name}": identifier(Kind.SUBJECT_ID, pattern.format(**parts), person.id)
        for name, pattern in house.numbering.forms.items()
    }
