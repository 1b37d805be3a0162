"""Which entries of different studies are one person."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from service.population import cells
from service.population.roster import Entry, id_key, study_key
from service.population.tables import counted


def identities(entries: Sequence[Entry], warnings: list[str]) -> dict[Entry, str]:
    """Equal for one person, by a shared USUBJID or by the ID that they had in a parent study."""
    same = {entry: [entry] for entry in entries}
    pairs = [*_sharing_an_id(entries), *_rolled_over(entries, warnings)]
    doubtful = 0
    for one, other in pairs:
        if len({_sex(one), _sex(other)} - {None}) > 1:
            doubtful += 1
        elif same[one] is not same[other]:
            both = same[one] + same[other]
            same.update(dict.fromkeys(both, both))
    if doubtful:
        warnings.append(
            f"An ID of two studies was taken for two people in {counted(doubtful, 'case')}, "
            "because the sex differs."
        )
    position = {entry: number for number, entry in enumerate(entries)}
    return {entry: f"person {min(map(position.__getitem__, own))}" for entry, own in same.items()}


def _sex(entry: Entry) -> frozenset[str] | None:
    with suppress(ValueError):
        return cells.sex(entry.first("sex"))
    return None


def _sharing_an_id(entries: Sequence[Entry]) -> list[tuple[Entry, Entry]]:
    first: dict[str, Entry] = {}
    pairs = ((first.setdefault(id_key(e.unique_id), e), e) for e in entries if e.unique_id)
    return [(one, other) for one, other in pairs if one is not other]


def _rolled_over(entries: Sequence[Entry], warnings: list[str]) -> list[tuple[Entry, Entry]]:
    stated = {entry: _key(own) for entry in entries if (own := entry.first("prevsubj"))}
    holders: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries if stated else ():
        for form in {_key(form) for own in entry.ids for form in (own, entry.study + own)}:
            holders[form].append(entry)
    # What several subjects of one study give, such as 0, is nobody's ID.
    uses = Counter((e.study, e.first("prevstud"), key) for e, key in stated.items())
    pairs = []
    for entry, key in stated.items():
        parent = entry.first("prevstud")
        others = [other for other in holders[key] if other.study != entry.study]
        found = [o for o in others if not parent or study_key(o.study) == study_key(parent)]
        one_person = len({other.unique_id or other for other in found}) == 1
        if one_person and uses[entry.study, parent, key] == 1:
            pairs.append((found[0], entry))
    if len(pairs) < len(stated) and len({entry.study for entry in entries}) > 1:
        warnings.append(
            f"For {counted(len(stated) - len(pairs), 'subject')}, the ID in the parent study fits "
            "no one subject of another study."
        )
    return pairs


def _key(text: str) -> str:
    return id_key(re.sub(r"[\W_]", "", text))
