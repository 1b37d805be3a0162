"""Everyday words (from pyspellchecker) and people's names in many languages (from Faker)."""

import gzip
import json
import pkgutil
from functools import cache
from importlib import import_module
from importlib.resources import files

from nlp_models.prebuilt import prebuilt
from nlp_models.vocabulary import load, terms


@prebuilt
def word_counts() -> dict[str, int]:
    """How often each word occurs in film subtitles. Common names are among the words."""
    packed = files("spellchecker").joinpath("resources/en.json.gz").read_bytes()
    counts: dict[str, int] = json.loads(gzip.decompress(packed))
    return counts


@prebuilt
def personal_names(which: str) -> frozenset[str]:
    """`which` is "first" or "last"."""
    package = import_module("faker.providers.person")
    locales = pkgutil.iter_modules(package.__path__)
    providers = (import_module(f"{package.__name__}.{locale.name}").Provider for locale in locales)
    return frozenset(
        name.lower()
        for provider in providers
        for attribute, listed in vars(provider).items()
        if attribute.startswith(which) and isinstance(listed, tuple | list | dict)
        for name in listed
        if isinstance(name, str)
    )


def is_personal_name(word: str) -> bool:
    return word in personal_names("first") or word in personal_names("last")


def is_everyday(word: str) -> bool:
    """By the dictionary alone, for a name that the report itself prints in lower case."""
    return word in word_counts() and not is_personal_name(word)


@cache
def never_names() -> frozenset[str]:
    listed = (
        load("staff")["not_a_name"],
        load("calendar")["weekdays"],
        load("languages")["english"],
    )
    return frozenset(term.lower() for text in listed for term in terms(text))
