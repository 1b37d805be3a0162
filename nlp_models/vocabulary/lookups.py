"""The word lists as matchers, each built on first use."""

from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any

import pycountry

from nlp_models.mentions import Age, Event
from nlp_models.prebuilt import prebuilt
from nlp_models.vocabulary import Terms, load, terms
from nlp_models.vocabulary.icd import rare_diseases


def _by_value(table: dict[str, str]) -> Iterator[tuple[str, str]]:
    return ((term, value) for value, listed in table.items() for term in terms(listed))


@cache
def people(*path: str) -> Terms[str]:
    table = load("people")
    for key in path:
        table = table[key]
    return Terms(_by_value(table))


@cache
def age_words() -> Terms[Age]:
    table = load("people")["age_words"]
    return Terms((term, Age(*ends)) for listed, ends in table.items() for term in terms(listed))


@prebuilt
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


@prebuilt
def subdivisions() -> Terms[str]:
    return Terms((part.name, part.country_code) for part in pycountry.subdivisions)


@prebuilt
def state_codes() -> frozenset[str]:
    """Of the countries where an address has them."""
    parts = (part for part in pycountry.subdivisions if part.country_code in ("US", "CA", "AU"))
    return frozenset(part.code.partition("-")[2] for part in parts)


@prebuilt
def events() -> Terms[tuple[Event, str | None]]:
    """Each event with the sex that it implies."""
    listed = (
        (f"{prefix} {spelling}".strip(), (event, group.get("sex")))
        for group in load("events")["group"]
        for term, spellings in _spellings(group)
        for event in [Event(term, group["name"], group.get("organ_class"))]
        for spelling in terms(spellings)
        for prefix in ["", *terms(group.get("prefixes", ""))]
    )
    return Terms(chain(listed, ((name, (event, None)) for name, event in rare_diseases())))


def _spellings(group: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield from group.get("terms", {}).items()
    for name in terms(group.get("named", "")):
        forms = (f"{name}{s} {noun}" for s in ("", "'s") for noun in ("syndrome", "disease"))
        yield name.lower(), ", ".join(forms)
    yield from ((name.lower(), name) for name in terms(group.get("unnamed", "")))
