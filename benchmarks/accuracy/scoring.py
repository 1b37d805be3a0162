"""One system's figures on one report, and the misses behind them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from benchmarks.accuracy import kinds
from benchmarks.accuracy.matching import Matching, match
from benchmarks.accuracy.records import Finding, Label, Result, Term, Truth, Values
from benchmarks.accuracy.shares import Share
from benchmarks.accuracy.words import Words, letters_of
from samples.text import Kind

RECALL = "recall"
PRECISION = "precision"
ATTRIBUTION = "attribution"
AGE_AND_SEX_MENTIONS = "age_and_sex_mentions"
AGE_AND_SEX_RECORDS = "age_and_sex_records"
ONE_RECORD = "one_record"
REAL_RECORDS = "real_records"
SIZE_ACCEPTED = "size_accepted"
TERMS_KEPT = "terms_kept"
ANY_LEAK = "any_leak"
DIRECT_LEAK = "direct_leak"


@dataclass(frozen=True)
class Miss:
    problem: str
    page: int | None
    kind: str
    text: str
    subject: str | None = None


@dataclass(frozen=True)
class Score:
    """A figure for one kind is named as in "recall/date". One that does not apply is absent."""

    figures: Mapping[str, Share]
    misses: tuple[Miss, ...] = ()


_Counts = Iterator[tuple[str, Share] | Miss]
_Owner = Callable[[str | None], str | None]


def score(truth: Truth, result: Result) -> Score:
    owner = _owners(truth)
    matching = match(truth.labels, [replace(f, subject=owner(f.subject)) for f in result.findings])
    counts = [*_recall(matching), *_leaks(truth, matching), *_terms(truth, result)]
    if truth.complete:
        counts += _precision(matching)
    if result.subjects is not None:
        counts += _attribution(matching)
        counts += _records(truth, result.subjects, owner)
        counts += _real_records(truth, result.subjects, owner)
        counts += _one(SIZE_ACCEPTED, result.size_accepted)
    return Score(
        add_up(count for count in counts if isinstance(count, tuple)),
        tuple(count for count in counts if isinstance(count, Miss)),
    )


def add_up(figures: Iterable[tuple[str, Share]]) -> dict[str, Share]:
    totals: defaultdict[str, Share] = defaultdict(Share)
    for name, share in figures:
        totals[name] += share
    return dict(totals)


def _owners(truth: Truth) -> _Owner:
    """Any printed form of an ID names its subject, unless two subjects share that form."""
    forms = defaultdict(set)
    for label in truth.labels:
        if label.kind == Kind.SUBJECT_ID:
            forms[letters_of(label.text)].add(label.subject)
    known = {form: owners.pop() for form, owners in forms.items() if len(owners) == 1}
    known |= {letters_of(subject): subject for subject in truth.subjects}

    def owner(printed: str | None) -> str | None:
        """A listing may print the site before the number."""
        forms = (printed, printed.partition("/")[2], printed.partition("-")[2]) if printed else ()
        return next(filter(None, (known.get(letters_of(form)) for form in forms)), printed)

    return owner


def _one(name: str, success: bool, kind: str | None = None) -> _Counts:
    yield name, Share(int(success), 1)
    if kind:
        yield f"{name}/{kind}", Share(int(success), 1)


def _miss(problem: str, item: Label | Finding) -> Miss:
    return Miss(problem, item.page, item.kind, item.text, item.subject)


def _recall(matching: Matching) -> _Counts:
    for label, _ in matching.found:
        yield from _one(RECALL, True, label.kind)
    for label in matching.missed:
        yield from _one(RECALL, False, label.kind)
        yield _miss("not found", label)


def _precision(matching: Matching) -> _Counts:
    for finding in matching.right:
        yield from _one(PRECISION, True, kinds.truth_kind(finding))
    for finding in matching.stray:
        if not kinds.needs_no_label(finding):
            yield from _one(PRECISION, False, kinds.truth_kind(finding))
            yield _miss(f"not an identifier ({finding.action})", finding)


def _attribution(matching: Matching) -> _Counts:
    for label, finding in matching.found:
        # A doctor named in a narrative may as rightly be filed under staff.
        if label.subject is None or label.kind == Kind.NAME:
            continue
        right = finding.subject == label.subject
        yield from _one(ATTRIBUTION, right)
        if label.kind in (Kind.AGE, Kind.SEX):
            yield from _one(AGE_AND_SEX_MENTIONS, right)
        if not right:
            yield _miss(f"given to {finding.subject or 'nobody'}", label)
    for label in matching.missed:
        if label.kind in (Kind.AGE, Kind.SEX):
            yield from _one(AGE_AND_SEX_MENTIONS, False)


def _records(truth: Truth, subjects: Mapping[str, Values], owner: _Owner) -> _Counts:
    records = defaultdict(list)
    for printed, values in subjects.items():
        records[owner(printed)].append(values)
    for subject, expected in truth.subjects.items():
        theirs = records[subject]
        yield from _one(ONE_RECORD, len(theirs) == 1)
        if len(theirs) != 1:
            yield Miss(f"{len(theirs)} records", None, Kind.SUBJECT_ID, subject, subject)
        for name in (name for name in (Kind.AGE, Kind.SEX) if name in expected):
            stated = [values[name] for values in theirs if name in values]
            right = bool(stated) and all(value == expected[name] for value in stated)
            yield from _one(AGE_AND_SEX_RECORDS, right)
            if not right:
                problem = f"record has {', '.join(map(str, stated)) or 'nothing'}"
                yield Miss(problem, None, name, str(expected[name]), subject)


def _real_records(truth: Truth, subjects: Iterable[str], owner: _Owner) -> _Counts:
    for printed in subjects:
        real = owner(printed) in truth.subjects
        yield from _one(REAL_RECORDS, real)
        if not real:
            yield Miss("record of no subject", None, Kind.SUBJECT_ID, printed)


def _leaks(truth: Truth, matching: Matching) -> _Counts:
    left_in = [
        label
        for label, finding in matching.found
        if finding.action == "keep" and label.kind not in kinds.QUASI
    ]
    yield from (_miss("found but kept", label) for label in left_in)
    leaks = [*matching.missed, *left_in]
    for name, labels in (
        (ANY_LEAK, leaks),
        (DIRECT_LEAK, [label for label in leaks if label.kind in kinds.DIRECT]),
    ):
        leaking = {label.subject for label in labels} & truth.subjects.keys()
        yield name, Share(len(leaking), len(truth.subjects))


def _terms(truth: Truth, result: Result) -> _Counts:
    withheld = [f for f in result.findings if f.action != "keep" and kinds.is_sex_specific_term(f)]
    lost = [term for term in result.lost_terms if not _goes_with(term, withheld)]
    total = sum(term.times for term in truth.terms)
    yield TERMS_KEPT, Share(total - sum(term.times for term in lost), total)
    yield from (Miss("term lost", t.page, "term", t.text) for t in lost for _ in range(t.times))


def _goes_with(term: Term, findings: Sequence[Finding]) -> bool:
    words = Words.of(term.text)
    return any(f.page == term.page and words.overlaps(Words.of(f.text)) for f in findings)
