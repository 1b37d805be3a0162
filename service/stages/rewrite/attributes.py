"""Shows a counted attribute no more precisely than the subject's class allows."""

from collections.abc import Mapping
from functools import cached_property

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import Age, Event, Measure, Mention, Role
from risk.attributes import MONTHS
from risk.hierarchy import Groups, Hierarchy
from risk.records import Band, Description, Value, category, covers
from service.model.edits import unit_tells_more
from service.model.findings import Action, Outcome
from service.population.events import Dictionary
from service.stages.link.subjects import Subject, value_of
from service.stages.rewrite.operators import AsBand, Operators
from service.stages.rewrite.telltales import ADDS_NOTHING, IMPLIES_MORE, Telltales

_MONTHS_IN = {"y": 12.0, "m": 1.0, "w": 7 / 30.44, "d": 1 / 30.44}
_WITHHELD = Outcome(Action.REDACT, why="too few people share it")


class Generaliser:
    def __init__(
        self,
        subject: Subject,
        allowed: Description,
        hierarchies: Mapping[str, Hierarchy],
        dictionary: Dictionary,
        operators: Operators,
    ) -> None:
        self._subject, self._hierarchies = subject, hierarchies
        self._allowed = {name: value for name, value in allowed.items() if name in subject.stated}
        self._dictionary, self._operators = dictionary, operators

    def attribute(self, mention: Mention) -> Outcome:
        name, value = mention.kind.value, value_of(mention)
        allowed = self._allowed.get(name)
        if value is None or allowed is None:
            return _WITHHELD
        if self._is_exact(mention, value, allowed):
            if self._implications_hold(mention):
                return Outcome(Action.KEEP, why="enough people share it", discloses={name: value})
            if mention.kind is Kind.SEX:  # "boy" tells the age as well
                word = "female" if mention.value == "F" else "male"
                return Outcome(Action.GENERALISE, word, "the word tells the age", {name: value})
            return _WITHHELD
        if mention.role is Role.IMPLIED and self._is_exact(
            mention, self._subject.values[name], allowed
        ):
            return Outcome(Action.KEEP, why="it speaks of another person")
        text = self._coarser(mention, allowed) if self._fits(name, value, allowed) else None
        if text is None:
            return _WITHHELD
        return Outcome(
            Action.GENERALISE, text, "too few people share the exact value", {name: allowed}
        )

    def hint(self, mention: Mention) -> Outcome:
        """A word that suggests an age or a country stays if it adds nothing to what is shown."""
        if mention.kind is Kind.NATIONALITY:
            race_shown = "race" not in self._subject.stated or self._is_single(
                self._allowed.get("race")
            )
            harmless = (
                race_shown
                and mention.value is not None
                and self._allowed.get("country") == value_of(mention)
            )
        elif mention.implied_age:
            harmless = self._implications_hold(mention)
        else:
            age = self._allowed.get("age")
            harmless = isinstance(age, Band) and age.high - age.low < MONTHS
        return ADDS_NOTHING if harmless else IMPLIES_MORE

    @cached_property
    def telltales(self) -> Telltales:
        return Telltales(
            self._subject, self._allowed, lambda event: self.event(event).action is Action.KEEP
        )

    def event(self, mention: Mention) -> Outcome:
        event = mention.value
        if not isinstance(event, Event) or not self._implications_hold(mention):
            return _WITHHELD
        for name, words in self._dictionary.ladder(mention.text, event):
            if name in self._allowed:
                shown = {name: self._allowed[name]}
                if words is None:
                    return Outcome(Action.KEEP, why="the whole class shares it", discloses=shown)
                return Outcome(
                    Action.GENERALISE, f"[{words.lower()}]", "the class shares this group", shown
                )
        if event.organ_class is None:
            return Outcome(Action.REDACT, why="no wider term would make sense or hide it")
        coding = self._dictionary.coding(mention.text, event)
        organ_class = coding.soc.lower() if coding and coding.soc else event.organ_class
        return Outcome(Action.GENERALISE, f"[{organ_class}]", "shown as its organ class")

    @staticmethod
    def _is_single(value: Value | None) -> bool:
        return isinstance(value, frozenset) and len(value) == 1

    @staticmethod
    def _is_exact(mention: Mention, value: Value, allowed: Value) -> bool:
        """Whether the printed value says no more than the class's description."""
        finer_than_months = isinstance(mention.value, Age) and mention.value.unit in ("w", "d", "h")
        return covers(value, allowed) and not finer_than_months

    def _fits(self, name: str, value: Value, allowed: Value) -> bool:
        if isinstance(value, Band) and isinstance(allowed, Band) and name != "age":
            return allowed.low - 0.55 <= value.low <= allowed.high + 0.55  # printed rounded
        return covers(allowed, value)

    def _implications_hold(self, mention: Mention) -> bool:
        implied: dict[str, Value] = {}
        if mention.implied_sex:
            implied["sex"] = category(mention.implied_sex)
        if mention.implied_age:
            implied["age"] = Band(mention.implied_age.low, mention.implied_age.high)
        return all(
            name in self._allowed and covers(v, self._allowed[name]) for name, v in implied.items()
        )

    def _coarser(self, mention: Mention, allowed: Value) -> str | None:
        match mention.value:
            case Age(unit=str(unit)) if unit in _MONTHS_IN:
                unit = "y" if unit_tells_more(mention, allowed) else unit
                return self._operators.apply(
                    AsBand, mention.text, band=allowed, unit=_MONTHS_IN[unit], step=1
                )
            case Measure(factor=1.0):
                return self._operators.apply(AsBand, mention.text, band=allowed, unit=1, step=0.1)
            case Measure(factor=100.0) if isinstance(allowed, Band):
                centimetres = self._operators.apply(
                    AsBand, mention.text, band=allowed, unit=1, step=0.1
                )
                return regex.sub(r"[\d.]+", lambda n: f"{float(n[0]) / 100:.2f}", centimetres)
            case Measure(factor=float(factor)):
                return self._operators.apply(
                    AsBand, mention.text, band=allowed, unit=factor, step=0.1
                )
        hierarchy = self._hierarchies[mention.kind]
        return hierarchy.name_of(allowed) if isinstance(hierarchy, Groups) else None
