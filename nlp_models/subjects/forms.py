"""The printed forms of subject IDs: their parts, their shapes, and which mean one subject."""

import re
from collections import defaultdict
from functools import lru_cache
from itertools import combinations, takewhile

from nlp_models.mentions import ANONYMOUS

PART = re.compile(r"[^\W_]+")
_GAP = re.compile(r"\s*[-/_]\s*|\s+")
_LEAST_UNIQUE_DIGITS = 4
_LEAST_TO_GENERALISE = 3
_UNLETTERED = re.compile(r"[A-Z]{1,3}([0-9]{3,})")
NINES = str.maketrans("012345678", "9" * 9)
_LETTER = re.compile(r"[A-Z]")
# Not a version, an ICD code or a statistic.
_DOTTED = re.compile(r"[A-UW-Z][A-Z]*[0-9]{2,}\.[0-9]{3}|[0-9]{4}\.0[0-9]{3}$")


@lru_cache(maxsize=4096)
def parts_of(printed: str) -> tuple[str, ...]:
    return tuple(PART.findall(printed.upper()))


def one_line(printed: str) -> str:
    """An ID that wraps or has spaces in it, as one word."""
    return _GAP.sub(lambda gap: gap[0].strip() or "-", printed.strip())


def is_distinctive(printed: str) -> bool:
    """Too unusual a string to be a count, a dose or a laboratory value."""
    parts = parts_of(printed)
    length = sum(map(len, parts))
    if len(parts) == 1:
        return length >= (6 if parts[0].isdecimal() else 4)
    return length >= 5 and not (len(parts) == 2 and "." in printed and not _DOTTED.match(printed))


def shape_of(printed: str) -> str:
    return "-".join(parts_of(printed)).translate(NINES)


@lru_cache(maxsize=4096)
def format_of(printed: str) -> str:
    """The shape, whatever its letters are."""
    return _LETTER.sub("A", shape_of(printed))


def is_bare_number(printed: str) -> bool:
    """Too short to be unique without its site."""
    return len(parts_of(printed)) == 1 and not is_distinctive(printed)


def merge_forms(printed: list[str], listed: list[str]) -> dict[str, str]:
    """Map every form of an ID, without its separators, to the first full form that was printed.

    A short form belongs to a longer one only if it ends exactly one subject's ID. Otherwise it
    may be any of several subjects, and stands for an unnamed one.
    """
    forms = sorted(dict.fromkeys(map(parts_of, [*printed, *listed])), key=len, reverse=True)
    owners: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    same_as = _same_number(forms)
    ambiguous = set()
    for parts in filter(None, forms):
        own = owners["".join(parts)]
        if parts in same_as and not own:
            own.add(same_as[parts])
        if len(own) > 1:
            ambiguous.add(parts)
        if len(own) != 1:
            own.clear()
            own.add(parts)
            for skip in range(1, len(parts)):
                owners["".join(parts[skip:])].add(parts)
            if len(parts) == 1 and (number := _UNLETTERED.fullmatch(parts[0])):
                owners[number[1]].add(parts)
    root_of = {form: next(iter(roots)) for form, roots in owners.items() if len(roots) == 1}
    name_of: dict[tuple[str, ...], str] = {}
    for text in [*sorted(printed, key=is_bare_number), *listed]:
        if root := root_of.get("".join(parts_of(text))):
            name_of.setdefault(root, f"{ANONYMOUS}({text})" if root in ambiguous else text)
    return {form: name_of[root] for form, root in root_of.items()}


def _same_number(forms: list[tuple[str, ...]]) -> dict[tuple[str, ...], tuple[str, ...]]:
    """One subject's number, led by the study's code here and by something else there."""
    of_study = _study_parts(forms)
    for length in (1, 2):  # the number alone, unless sites share numbers
        groups = defaultdict(list)
        for parts in forms:
            tail = parts[-length:]
            if (
                len(parts) > length
                and sum(map(str.isdecimal, "".join(tail))) >= _LEAST_UNIQUE_DIGITS
            ):
                groups[tail].append(parts)
        leads = (
            {part for parts in group for part in parts[:-length] if part not in of_study}
            for group in groups.values()
        )
        if not any(_are_rivals(*pair) for own in leads for pair in combinations(own, 2)):
            return {parts: group[0] for group in groups.values() for parts in group[1:]}
    return {}


def _study_parts(forms: list[tuple[str, ...]]) -> set[str]:
    """What opens all the longest forms, and no others, is the study's number."""
    longest = [parts for parts in forms if len(parts) == len(forms[0])]
    if len(longest) < _LEAST_TO_GENERALISE or len(forms[0]) < 3:
        return set()
    opening = takewhile(lambda own: len(set(own)) == 1, zip(*longest, strict=True))
    elsewhere = {part for parts in forms[len(longest) :] for part in parts}
    return {own[0] for own in opening} - elsewhere


def _are_rivals(one: str, other: str) -> bool:
    """Two sites, two countries or two studies, of which a subject can have only one."""
    if one.isdecimal() and other.isdecimal():
        return one.lstrip("0") != other.lstrip("0") and abs(len(one) - len(other)) < 2
    coded = not any(part.isdecimal() or part.isalpha() for part in (one, other))
    return format_of(one) == format_of(other) or (coded and one not in other and other not in one)
