"""The Presidio operators that produce each replacement."""

import logging
import math
from abc import ABC
from datetime import date, timedelta
from typing import Any, ClassVar

from presidio_anonymizer import AnonymizerEngine
from presidio_anonymizer.entities import OperatorConfig, RecognizerResult
from presidio_anonymizer.operators import Operator, OperatorType

from nlp_models.mentions import CalendarDate
from nlp_models.values.date import print_date
from risk.records import Band

Params = dict[str, Any]


class _Operator(Operator, ABC):
    needs: ClassVar[tuple[str, ...]]

    def validate(self, params: Params | None = None) -> None:
        if missing := set(self.needs) - set(params or ()):
            raise TypeError(f"{self.operator_name()} needs {sorted(missing)}")

    def operator_name(self) -> str:
        return type(self).__name__

    def operator_type(self) -> OperatorType:
        return OperatorType.Anonymize

    def operate(self, text: str, params: Params | None = None) -> str:
        return str(self.write(text, *((params or {})[name] for name in self.needs)))

    write: Any


class AsStudyDay(_Operator):
    needs = ("day",)

    def write(self, text: str, day: int) -> str:
        return f"Day {day}"


class AsStudyWeek(_Operator):
    needs = ("day",)

    def write(self, text: str, day: int) -> str:
        """A Day 0 is in Week 1: it would be the only day of a Week 0."""
        return f"Week {max(1, (day + 6) // 7) if day >= 0 else day // 7}"


class Offset(_Operator):
    """A partial date moves as if it were the middle of its month or year, and stays partial."""

    needs = ("value", "days")

    def write(self, text: str, value: CalendarDate, days: int) -> str:
        assert value.year is not None
        middle = (
            date(value.year, value.month, value.day or 15)
            if value.month
            else date(value.year, 7, 1)
        )
        return print_date(middle + timedelta(days), value.form)


class AsBand(_Operator):
    """`unit` is the size of the printed unit, and `step` that of the band's own last place."""

    needs = ("band", "unit", "step")

    def write(self, text: str, band: Band, unit: float, step: float) -> str:
        low = math.floor(band.low / unit + 1e-9)
        if math.isinf(band.high):
            return f">{low - 1}" if step == 1 else f"{low}+"
        above = (band.high + step) / unit
        high = math.ceil(above - 1e-9) - 1
        if band.low == band.high and step < 1:
            return f"{band.low / unit:.1f}"
        if low == high:
            return str(low)
        return f"{low}-{high}" if low else f"<{high + 1}"


class Operators:
    def __init__(self) -> None:
        logging.getLogger("presidio-anonymizer").disabled = True
        self._engine = AnonymizerEngine()
        for operator in (AsStudyDay, AsStudyWeek, Offset, AsBand):
            self._engine.add_anonymizer(operator)
        self._written: dict[tuple[object, ...], str] = {}

    def apply(self, operator: type[Operator] | str, text: str, **params: object) -> str:
        """No replacement depends on the text that it replaces, so each is made only once."""
        key = operator, *params.items()
        if key not in self._written:
            name = operator if isinstance(operator, str) else operator.__name__
            whole = RecognizerResult("MENTION", 0, len(text), 1.0)
            config = {"MENTION": OperatorConfig(name, params)}
            self._written[key] = str(self._engine.anonymize(text, [whole], config).text)
        return self._written[key]
