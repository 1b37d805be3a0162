"""The direct identifiers that were removed, for looking them up anywhere in a written file."""

import hmac
import secrets
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

import regex

from nlp_models.kinds import Kind
from nlp_models.subjects.forms import is_distinctive, parts_of
from nlp_models.vocabulary import Terms
from service.model.addresses import SOUGHT, Spellings, decoded
from service.model.findings import Action, Finding

_TOKEN = regex.compile(r"[A-Za-z0-9]+(?:[-–/_.][A-Za-z0-9]+)*")
_PART = regex.compile(r"[A-Za-z0-9]+")


class DirectIdentifiers:
    """A short number or a lone surname is left out: elsewhere it may be a count or an eponym."""

    def __init__(self, removed: Iterable[tuple[str, str]], kept: Iterable[str] = ()) -> None:
        """`removed` holds pairs of kind and text."""
        spared = {text.lower() for text in kept}
        found = {(kind, text) for kind, text in removed if text.lower() not in spared}
        self._ids = {
            parts_of(text)
            for kind, text in found
            if kind == Kind.SUBJECT_ID and is_distinctive(text)
        }
        self._last_parts = {parts[-1] for parts in self._ids}
        self._lengths = {len(parts) for parts in self._ids}
        self._emails = {text.lower() for kind, text in found if kind == Kind.EMAIL}
        names = [text.lower() for kind, text in found if kind == Kind.NAME and " " in text]
        self._names = Terms((name, True) for name in names) if names else None
        self._removed = {(kind, text) for kind, text in found if kind in SOUGHT}
        self._secret = secrets.token_bytes()

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "DirectIdentifiers":
        keep, removed, kept = Action.KEEP, set(), set()
        for mention, action, *_ in findings:
            if action is keep:
                kept.add(mention.text)
            elif mention.kind in SOUGHT:
                removed.add((mention.kind, mention.text))
        return cls(removed, kept)

    def occur_in(self, text: str) -> bool:
        return next(self.found_in(text), None) is not None

    def occur_in_address(self, address: str) -> bool:
        """In a link's target or a name inside a file. Confidential terms and dates count too."""
        return (
            self._spellings.occur_in(address)
            or self.occur_in(address)
            or self.occur_in(decoded(address))
        )

    def alias(self, name: bytes) -> str:
        """The same in every file of a package. A plain hash of an ID could be guessed back."""
        digest = hmac.digest(self._secret, name, "sha256")
        return "".join(chr(ord("a") + byte % 26) for byte in digest[:16])

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings(self._removed)

    def found_in(self, text: str) -> Iterator[str]:
        if "@" in text:
            yield from (address for address in self._emails if address in text.lower())
        names = (found[:2] for found in self._names.find(text)) if self._names else ()
        yield from (text[start:end] for start, end in chain(names, self._ids_in(text)))

    def removed_from(self, name: str) -> str:
        """A file name, or a person's note for publication, without them."""
        named = (
            [found[:2] for found in self._names.find(name.replace("_", " "))] if self._names else []
        )
        for start, end in sorted([*self._ids_in(name), *named], reverse=True):
            name = f"{name[:start]}subject{name[end:]}"
        return name

    def _ids_in(self, text: str) -> Iterator[tuple[int, int]]:
        if self._last_parts.isdisjoint(_PART.findall(text.upper())):
            return
        for token in _TOKEN.finditer(text):
            parts = list(_PART.finditer(text, *token.span()))
            words, done = tuple(part[0].upper() for part in parts), 0
            for first in range(len(parts)):
                fits = [
                    n
                    for n in self._lengths
                    if words[first : first + n] in self._ids and first + n <= len(words)
                ]
                if fits and first >= done:
                    done = first + max(fits)
                    yield parts[first].start(), parts[done - 1].end()
