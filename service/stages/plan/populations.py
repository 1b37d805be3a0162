"""The people among whom each study's subjects have to hide."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nlp_models.elective.screen_failures import JOINED
from nlp_models.kinds import Kind
from nlp_models.studies import Study, Tally, known_as
from nlp_models.subjects.forms import parts_of
from nlp_models.subjects.roster import split_key
from nlp_models.survey import StudySize
from risk.records import Member, Value, category, covers
from service.errors import BadInputError
from service.policy import Policy
from service.population.datasets import PRESENT, Person
from service.population.events import PREFIX, Dictionary, event_in
from service.stages.link import Linked
from service.stages.link.subjects import Subject, site_key
from service.stages.read.evidence import Evidence

ENTRY = "entry"  # whether a person of an extension rolled over into it or is new


@dataclass(frozen=True)
class StudyPopulation:
    """The first members are the subjects, in their order. Those who are published come first."""

    name: str
    subjects: Sequence[Subject]
    members: list[Member]
    ids: list[str]  # of the members who have one, as far as they go
    source: str
    size: int
    unseen: int  # people of whom nothing at all is known
    given_size: int | None = None
    stated: StudySize | None = None
    tallies: Sequence[Tally] = ()
    pooled: int = 1  # studies

    @property
    def published(self) -> int:
        return sum(bool(subject.published) for subject in self.subjects)


class _Known(NamedTuple):
    """What is known of a study's people, besides what the documents say of each."""

    people: list[Person] | None
    given_size: int | None
    stated: StudySize | None
    tallies: Sequence[Tally] = ()
    pooled: int = 1


def populations(linked: Linked, evidence: Evidence, policy: Policy) -> Iterator[StudyPopulation]:
    ordered = sorted(linked.everyone, key=lambda subject: not subject.published)
    studies = {study.name: study for study in evidence.studies}
    sizes = _given_sizes(policy, [*studies, *linked.enrolment.people])
    on_file = {person.study for person in evidence.population.people} if evidence.population else ()
    if (policy.studies.pool or evidence.is_earlier) and max(len(studies), len(on_file)) > 1:
        yield _population("", ordered, _pooled(linked, evidence, sizes), evidence, policy)
        return
    by_study: dict[str, list[Subject]] = defaultdict(list)
    for subject in ordered:
        by_study[subject.study].append(subject)
    files = linked.enrolment.people
    # A document of several studies is itself none: its subjects went to the file's studies.
    filed = [name for name in studies if name in files or files.keys() <= studies.keys()]
    names = dict.fromkeys([*filed, *by_study] or files)
    for name in names:
        study = studies.get(name, Study(name, ()))
        given = sizes.get(name, evidence.given_size if len(names) == 1 else None)
        known = _Known(files.get(name), given, study.size, study.tallies)
        yield _population(name, by_study[name], known, evidence, policy)


def _given_sizes(policy: Policy, names: Sequence[str]) -> dict[str, int]:
    sizes = {}
    for given, size in policy.studies.sizes.items():
        if (name := known_as(given, names)) is None:
            raise BadInputError(
                "unknown-study",
                f"A size is given for the study {given}, to which no document belongs.",
                "Correct its name, or say which documents are that study's.",
            )
        sizes[name] = size
    return sizes


def _pooled(linked: Linked, evidence: Evidence, sizes: dict[str, int]) -> _Known:
    """Each person once. An extension's people are its parent's, unless the file says who is new."""
    names = {study.name for study in evidence.studies}
    extensions = {study.name for study in evidence.studies if study.extends in names - {""}}
    if evidence.population is None:
        own = [s for s in evidence.studies if s.name not in extensions]
        stated = sum(sizes.get(s.name, s.size.size if s.size else 0) for s in own)
        return _Known(None, evidence.given_size or stated or None, None, pooled=len(names))
    studies_of = Counter(
        person.identity for person in evidence.population.people if person.identity
    )
    unlinked = {
        id(person)
        for name, people in linked.enrolment.people.items()
        if name in extensions and all(studies_of[person.identity] < 2 for person in people)
        for person in people
    }
    matched = {id(subject.person) for subject in linked.everyone}
    once: dict[object, Person] = {}
    for person in sorted(evidence.population.people, key=lambda p: id(p) not in matched):
        if id(person) not in unlinked:
            once.setdefault(person.identity or id(person), person)
    pooled = max(len(names), len({person.study for person in evidence.population.people}))
    return _Known(list(once.values()), evidence.given_size, None, pooled=pooled)


def _population(
    name: str, subjects: Sequence[Subject], known: _Known, evidence: Evidence, policy: Policy
) -> StudyPopulation:
    people, dictionary = known.people, evidence.dictionary
    counted = None if people is None else {id(person) for person in people}
    entries = _entries(people or (), evidence) if known.pooled == 1 else {}
    members = [_member(subject, counted, entries, dictionary, policy) for subject in subjects]
    ids = [s.person.ids[0] if s.person else split_key(s.id)[1] for s in subjects]
    events = {own for member in members for own in member.stated if own.startswith(PREFIX)}
    found = sum(member.count for member in members)
    source, size = _size(found, known)
    taken = {id(subject.person) for subject in subjects}
    for person in (person for person in people or () if id(person) not in taken):
        members.append(Member(_values(person, dictionary, events) | entries.get(id(person), {})))
        ids.append(person.ids[0])
    if unseen := 0 if people is not None else size - found:
        members.append(Member({}, count=unseen))
    if evidence.reference:
        wider = (person for person in evidence.reference.people if person.count)
        members += [Member(_values(p, dictionary, events), 0, p.count) for p in wider]
    return StudyPopulation(name, subjects, members, ids, source, size, unseen, *known[1:])


def _size(found: int, known: _Known) -> tuple[str, int]:
    if known.people is not None:
        return "dataset", sum(person.count for person in known.people)
    if known.given_size is not None and known.given_size >= found:
        return "study-size", known.given_size
    if known.given_size is None and known.stated and known.stated.size >= found:
        return "report", known.stated.size
    return "documents", found


def _entries(people: Sequence[Person], evidence: Evidence) -> dict[int, dict[str, Value]]:
    """By person, where the file tells those who were in another study from the rest."""
    everyone = evidence.population.people if evidence.population else []
    studies_of = Counter(person.identity for person in everyone if person.identity)
    rolled = {id(person): studies_of[person.identity] > 1 for person in people}
    if len(set(rolled.values())) < 2:
        return {}
    return {key: {ENTRY: category("rolled over" if own else "new")} for key, own in rolled.items()}


def _member(
    subject: Subject,
    counted: set[int] | None,
    entries: dict[int, dict[str, Value]],
    dictionary: Dictionary,
    policy: Policy,
) -> Member:
    stated = {name for name in subject.stated if name != "death" or policy.plan.count_death}
    values = {name: v for name, v in subject.values.items() if name not in subject.contradictory}
    sites = [m.value for m in subject.published if m.kind is Kind.SITE and isinstance(m.value, str)]
    in_id = "" if subject.is_anonymous else _site_in(split_key(subject.id)[1])
    if site := in_id if in_id in map(site_key, sites) or not sites else site_key(sites[0]):
        values["site"] = category(site)
    stated |= {"site"} if sites and policy.identifiers.sites == "recode" else set()
    if subject.person is None or subject.disagrees:
        # Someone with no ID may be another subject over again; so may someone not on file.
        failed = any(m.kind is Kind.SCREEN_FAILURE and m.value != JOINED for m in subject.mentions)
        counts = counted is None and not subject.is_anonymous and not failed
        return Member(values, count=int(counts), stated=frozenset(stated))
    for name, value in _values(subject.person, dictionary, None).items():
        if name not in values or not covers(value, values[name]):
            values[name] = value
    counts = id(subject.person) in (counted or ())
    return Member(
        values | entries.get(id(subject.person), {}), int(counts), stated=frozenset(stated)
    )


def _values(person: Person, dictionary: Dictionary, wanted: set[str] | None) -> dict[str, Value]:
    terms = person.terms if wanted is None or wanted else ()
    events = (name for term in terms for name, _ in dictionary.ladder(term, event_in(term)))
    values = person.values | {name: PRESENT for name in events if wanted is None or name in wanted}
    site = site_key(person.site) or (_site_in(person.ids[0]) if person.ids else "")
    return values | ({"site": category(site)} if site else {})


def _site_in(printed_id: str) -> str:
    """By custom, the part before the subject's own number."""
    parts = parts_of(printed_id)
    return site_key(parts[-2]) if len(parts) > 1 else ""
