"""The word lists as matchers, each built on first use."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import Any

import pycountry

from nlp_models.mentions import Age, Event
from nlp_models.vocabulary import Terms, listed, load, terms
from nlp_models.vocabulary.telltale import Strength, Tells, Telltale


def _by_value(table: dict[str, str]) -> Iterator[tuple[str, str]]:
    return ((term, value) for value, words in table.items() for term in terms(words))


def named(name: str) -> Terms[Any]:
    """For a rule's `vocabulary`: one of `_BUILT`, or a table of people.toml."""
    return _BUILT[name]() if name in _BUILT else people(*name.split("."))


@cache
def people(*path: str) -> Terms[str]:
    table = load("people")
    for key in path:
        table = table[key]
    return Terms(_by_value(table))


@cache
def age_words() -> Terms[Age]:
    table = load("people")["age_words"]
    return Terms((term, Age(*ends)) for words, ends in table.items() for term in terms(words))


@cache
def countries() -> Terms[str]:
    official = (
        (name, country.alpha_3)
        for country in pycountry.countries
        for key in ("name", "common_name", "official_name")
        if (name := getattr(country, key, None))
    )
    return Terms(chain(_by_value(load("countries")["names"]), official))


def country_code(text: str) -> str | None:
    """The alpha-3 code for a field that holds a country's name or either of its ISO codes."""
    code = text.strip().upper()
    found = pycountry.countries.get(alpha_3=code) or pycountry.countries.get(alpha_2=code)
    return found.alpha_3 if found else countries().whole(text)


@cache
def nationalities() -> Terms[str]:
    """The country's code, or an empty string for a region."""
    table = load("countries")
    return Terms(_by_value(table["nationalities"] | {"": table["regions"]["words"]}))


@cache
def provinces() -> Terms[str]:
    return Terms((part.name, part.country_code) for part in pycountry.subdivisions)


@cache
def events() -> Terms[tuple[Event, str | None]]:
    """Each event with the sex that it implies."""
    written = (
        (f"{prefix} {spelling}".strip(), (event, group.get("sex")))
        for group in load("events")["group"]
        for term, spellings in _spellings(group)
        for event in [Event(term, group["name"], group.get("organ_class"))]
        for spelling in terms(spellings)
        for prefix in ["", *terms(group.get("prefixes", ""))]
    )
    return Terms(chain(written, ((name, (event, None)) for name, event in _rare_diseases())))


def _rare_diseases() -> Iterator[tuple[str, Event]]:
    for name, organ_class in (row.split("\t") for row in sorted(listed("rare-diseases"))):
        event = Event(name, "rare disease", organ_class or None)
        eponym, _, noun = name.rpartition(" ")
        british = name.replace("emia", "aemia").replace("hemo", "haemo")
        yield from ((spelling, event) for spelling in {name, british, f"{eponym}'s {noun}"})


def _spellings(group: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield from group.get("terms", {}).items()
    for name in terms(group.get("named", "")):
        forms = (f"{name}{s} {noun}" for s in ("", "'s") for noun in ("syndrome", "disease"))
        yield name.lower(), ", ".join(forms)
    yield from ((name.lower(), name) for name in terms(group.get("unnamed", "")))


@cache
def telltales() -> Terms[tuple[Telltale, ...]]:
    """Each word with all that it may tell."""
    told: dict[str, tuple[Telltale, ...]] = defaultdict(tuple)
    for tells, table in load("telltales").items():
        for of, lists in table.items():
            for key, words in lists.items():
                is_event = key == "complications"
                strength = Strength.MOSTLY if is_event else Strength(key)
                for term in terms(words):
                    told[term] += (Telltale(Tells(tells), of, strength, is_event=is_event),)
    return Terms(told.items())


_BUILT: dict[str, Callable[[], Terms[Any]]] = {
    build.__name__: build
    for build in (age_words, countries, nationalities, provinces, events, telltales)
}
