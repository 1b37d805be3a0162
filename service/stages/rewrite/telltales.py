"""A value is withheld only if the clinical details that would give it back go too."""

from collections.abc import Callable
from functools import cached_property

from nlp_models.kinds import Kind
from nlp_models.mentions import Event, Mention
from nlp_models.vocabulary import terms
from nlp_models.vocabulary.telltale import Strength, Tells, Telltale, read_telltales
from risk.attributes import MONTHS, years
from risk.records import Band, Description, Value, covers
from service.model.concerns import Concern
from service.model.findings import Action, Outcome
from service.stages.link.subjects import Subject

ADDS_NOTHING = Outcome(Action.KEEP, why="it adds nothing to what is shown")
IMPLIES_MORE = Outcome(Action.REDACT, why="it implies a value that is not shown")
_SUGGESTS = Outcome(
    Action.KEEP, why="it suggests a value that is not shown", concern=Concern.TELLTALE
)
_SETS_APART = Outcome(Action.REDACT, why="it sets the subject apart from the class")
_STRICTEST_FIRST = (_SETS_APART, IMPLIES_MORE, _SUGGESTS, ADDS_NOTHING)
_COMPUTED_FROM = {
    Tells.WEIGHT: ("weight",),
    Tells.SURFACE: ("weight", "height"),
    Tells.FILTRATION: ("age", "sex"),
    Tells.CLEARANCE: ("age", "sex", "weight"),
}
_SIZE_OF_RATE = {Tells.PER_KG: Tells.WEIGHT, Tells.PER_M2: Tells.SURFACE}
_ANYONE, _ADULT = (0.4, 300.0), (30.0, 300.0)  # kilograms
_DRIFT = 1.35  # how far the weight that a dose was based on may be from the one on record
_BUILD = 1.15  # how far the surfaces of people of one weight differ


class Telltales:
    def __init__(
        self, subject: Subject, shown: Description, is_kept: Callable[[Mention], bool]
    ) -> None:
        self._subject, self._shown, self._is_kept = subject, shown, is_kept

    def outcome(self, mention: Mention) -> Outcome | None:
        """None for a detail that tells nothing of this subject, as most doses do."""
        if not isinstance(mention.value, str):
            return IMPLIES_MORE
        outcomes = [self._outcome(told) for told in read_telltales(mention.value)]
        return next((own for own in _STRICTEST_FIRST if own in outcomes), None)

    def _outcome(self, told: Telltale) -> Outcome | None:
        match told.tells:
            case Tells.DOSE:
                # A dose of no named medicine is too far from the synopsis to be tied to its rate.
                rates = [*self._rates, *(self._study_rates if told.of else ())]
                sizes = [_SIZE_OF_RATE[r.tells] for r in rates if self._is_total(told, r)]
                return self._computed(*sizes) if sizes else None
            case Tells.WEIGHT | Tells.SURFACE:
                return self._computed(told.tells)
            case Tells.FILTRATION | Tells.CLEARANCE if self._has_creatinine:
                return self._computed(told.tells)
            case Tells.RANK:
                return _SETS_APART
            case Tells.SEX | Tells.COUNTRY:
                return self._of_attribute(told)
            case Tells.CONDITION:
                return self._of_condition(told)
        return None

    @cached_property
    def _published(self) -> set[Telltale]:
        values = {m.value for m in self._subject.published if m.kind is Kind.TELLTALE}
        return {told for text in values if isinstance(text, str) for told in read_telltales(text)}

    @cached_property
    def _rates(self) -> list[Telltale]:
        return [told for told in self._published if told.tells in _SIZE_OF_RATE and told.amount]

    @cached_property
    def _study_rates(self) -> list[Telltale]:
        rates = (told for text in self._subject.study_rates for told in read_telltales(text))
        return [told for told in rates if told.amount]

    @cached_property
    def _has_creatinine(self) -> bool:
        return any(told.tells is Tells.CREATININE for told in self._published)

    @cached_property
    def _events(self) -> list[tuple[str, Mention]]:
        mentions = self._subject.mentions
        return [(m.value.term.lower(), m) for m in mentions if isinstance(m.value, Event)]

    def _true(self, name: str) -> Value | None:
        person = self._subject.person
        return self._subject.values.get(name, person.values.get(name) if person else None)

    def _is_total(self, dose: Telltale, rate: Telltale) -> bool:
        """Whether the one divided by the other could be this subject's size."""
        weight, age = self._true("weight"), self._true("age")
        low, high = _ADULT if isinstance(age, Band) and age.low >= years(18).low else _ANYONE
        if not dose.of and isinstance(weight, Band):  # it may be another medicine's
            low, high = weight.low / _DRIFT, min(weight.high, high) * _DRIFT
        if rate.tells is Tells.PER_M2:
            low, high = _surface(low) / _BUILD, _surface(high) * _BUILD
        alike = dose.of in ("", rate.of) and dose.unit == rate.unit
        return alike and low <= dose.amount / rate.amount <= high

    def _computed(self, *numbers: Tells) -> Outcome:
        sources = (name for number in numbers for name in _COMPUTED_FROM[number])
        return ADDS_NOTHING if all(map(self._is_exact, sources)) else IMPLIES_MORE

    def _is_exact(self, name: str) -> bool:
        shown = self._shown.get(name)
        if isinstance(shown, Band):
            return shown.high - shown.low < (MONTHS if name == "age" else 1)
        return shown is not None and len(shown) == 1

    def _of_attribute(self, told: Telltale) -> Outcome | None:
        values, true = frozenset(terms(told.of)), self._true(told.tells)
        if told.tells in self._shown and covers(values, self._shown[told.tells]):
            return ADDS_NOTHING
        return _by_strength(told, true is not None and covers(values, true))

    def _of_condition(self, told: Telltale) -> Outcome | None:
        names = terms(told.of)
        events = [mention for term, mention in self._events if any(n in term for n in names)]
        if any(map(self._is_kept, events)):
            return ADDS_NOTHING
        if not events and told.strength is Strength.ONLY:
            return _SUGGESTS  # no term was withheld, and the medicine may be what the case is about
        return _by_strength(told, bool(events))


def told_sex(mention: Mention) -> str | None:
    """If that is all that it tells."""
    told = read_telltales(mention.value) if isinstance(mention.value, str) else ()
    return told[0].of if len(told) == 1 and told[0].tells is Tells.SEX else None


def _by_strength(told: Telltale, is_true: bool) -> Outcome | None:
    if told.strength is not Strength.ONLY and not is_true:
        return None
    return _SUGGESTS if told.strength is Strength.OFTEN else IMPLIES_MORE


def _surface(kilograms: float) -> float:
    """Roughly, in square metres, from the weight alone (Costeff's formula)."""
    return (4 * kilograms + 7) / (kilograms + 90)
