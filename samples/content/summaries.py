"""Aggregate tables, computed from the cohort. They identify nobody, so every cell is kept."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean, median, stdev

from samples.content.cohort import COMPLETED, OUTCOME_WEIGHTS, Cohort, Subject
from samples.content.demography import COUNTRIES, RACES, SEX_WORDS
from samples.content.medicine import COMMON_EVENTS
from samples.content.study import ARMS
from samples.document import Column, Row, Table
from samples.text import as_text, kept

# The subjects of each arm, and then all of them.
Groups = Sequence[Sequence[Subject]]

_INDENT = "    "


def disposition(cohort: Cohort) -> Table:
    groups = _groups(cohort)
    reasons = [outcome for outcome in OUTCOME_WEIGHTS if outcome != COMPLETED]
    rows = [
        _count("Randomised and treated", groups, lambda _: True),
        _count("Completed", groups, lambda s: s.outcome == COMPLETED),
        _count("Discontinued", groups, lambda s: s.outcome != COMPLETED),
        *_breakdown(reasons, groups, lambda s: [s.outcome]),
    ]
    return _table("Table 14.1.1  Disposition of Subjects", "Status, n (%)", groups, rows)


def demographics(cohort: Cohort) -> Table:
    groups = _groups(cohort)
    sexes = {code: words["sex"].title() for code, words in SEX_WORDS.items()}
    rows = [
        *_measure("Age (years)", groups, lambda s: s.person.age),
        _label("Sex, n (%)", groups),
        *_breakdown(sexes.values(), groups, lambda s: [sexes[s.person.sex]]),
        _label("Race, n (%)", groups),
        *_breakdown([r.prose for r in RACES], groups, lambda s: [s.person.race.prose]),
        _label("Country, n (%)", groups),
        *_breakdown([c.name for c in COUNTRIES], groups, lambda s: [s.person.site.country.name]),
        *_measure("Weight (kg)", groups, lambda s: s.person.weight),
    ]
    return _table("Table 14.1.2  Demographic Characteristics", "Characteristic", groups, rows)


def efficacy(cohort: Cohort) -> Table:
    groups = _groups(cohort)
    rows = _measure("Change at Week 52 (mL)", groups, lambda s: s.fvc_change)
    return _table("Table 14.2.1  Forced Vital Capacity", "Endpoint", groups, rows)


def adverse_events(cohort: Cohort) -> Table:
    groups = _groups(cohort)
    organ_classes = sorted({name for s in cohort.subjects for name in _organ_classes(s)})
    rows = [
        _count("Any adverse event", groups, _had_adverse_event),
        *_breakdown(COMMON_EVENTS, groups, lambda s: s.common_events),
        _count("Any serious adverse event", groups, lambda s: s.case is not None),
        *_breakdown(organ_classes, groups, _organ_classes),
        _count("Adverse event leading to death", groups, lambda s: s.died),
    ]
    caption = "Table 14.3.1  Treatment-Emergent Adverse Events"
    return _table(caption, "Subjects with an event, n (%)", groups, rows)


def _had_adverse_event(subject: Subject) -> bool:
    return bool(subject.common_events or subject.case)


def _organ_classes(subject: Subject) -> list[str]:
    return [event.diagnosis.organ_class for event in subject.case.events] if subject.case else []


def _groups(cohort: Cohort) -> Groups:
    return [*([s for s in cohort.subjects if s.arm == arm] for arm in ARMS), cohort.subjects]


def _table(caption: str, stub: str, groups: Groups, rows: Iterable[Row]) -> Table:
    columns = (
        Column(f"{name}\n(N = {len(group)})", 1, "centre")
        for name, group in zip((*ARMS, "Total"), groups, strict=True)
    )
    return Table(caption, (Column(stub, 2.9), *columns), tuple(rows))


def _row(label: str, cells: Iterable[str]) -> Row:
    name = label.lstrip()
    return (as_text(label.removesuffix(name)) + kept(name), *map(kept, cells))


def _label(label: str, groups: Groups) -> Row:
    return (kept(label), *(() for _ in groups))


def _count(label: str, groups: Groups, test: Callable[[Subject], bool]) -> Row:
    counts = [(sum(map(test, group)), len(group)) for group in groups]
    return _row(label, (f"{n} ({100 * n / total:.1f})" if n else "0" for n, total in counts))


def _breakdown(
    names: Iterable[str], groups: Groups, names_of: Callable[[Subject], Sequence[str]]
) -> list[Row]:
    def row(name: str) -> Row:
        return _count(_INDENT + name, groups, lambda subject: name in names_of(subject))

    return [row(name) for name in names]


def _measure(label: str, groups: Groups, value: Callable[[Subject], float]) -> list[Row]:
    samples = [[value(subject) for subject in group] for group in groups]
    return [
        _label(label, groups),
        _row(_INDENT + "Mean (SD)", map(_mean_and_sd, samples)),
        _row(_INDENT + "Median", (f"{median(values):.1f}" for values in samples)),
    ]


def _mean_and_sd(values: Sequence[float]) -> str:
    spread = f"{stdev(values):.1f}" if len(values) > 1 else "NE"
    return f"{fmean(values):.1f} ({spread})"
