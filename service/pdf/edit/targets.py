"""Where a link that leaves the document may lead in the public file."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from urllib.parse import quote, unquote, unquote_to_bytes

from service.model.addresses import decoded
from service.model.identifiers import DirectIdentifiers
from service.model.marks import Removal

_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+):")
_WEB = frozenset(["http", "https", "ftp", "doi", "urn"])
_ABSOLUTE = re.compile(r"(?i)[/\\~]|[a-z]:|file:")
_ACCOUNT = re.compile(r"\w@\w")  # an e-mail address, or a login before a host
_COUNTED = re.compile(r"[A-Za-z]{0,3}\d{0,4}(?:[_+]\d{1,3})?|Csr\w+")
_PARAMETER = re.compile(r"(?i)(?<![^&#])(?:(page|nameddest)=([^&#]*)|([^&#=]+)(?![^&#]))")


def text_of(raw: bytes) -> str:
    """Addresses and names come in UTF-16, in UTF-8 and in an old code page."""
    if raw[:2] in (b"\xfe\xff", b"\xff\xfe"):
        return raw.decode("utf-16", "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def page_after(page: int, removals: Sequence[Removal]) -> int:
    """Its number once each removed range has become one page."""
    return page - sum(max(0, min(page, own.last) - own.first) for own in removals)


class Targets:
    """Each method gives None for what cannot be published."""

    def __init__(
        self,
        identifiers: DirectIdentifiers,
        siblings: Mapping[str, str],
        removals: Mapping[str, Sequence[Removal]],
    ) -> None:
        """`siblings` and `removals` are by each document's own name."""
        self._identifiers = identifiers
        self._siblings = {_key(own): public for own, public in siblings.items()}
        self._removals = {_key(own): ranges for own, ranges in removals.items()}

    def is_identifying(self, text: str) -> bool:
        return self._identifiers.occur_in_address(text) or bool(_ACCOUNT.search(decoded(text)))

    def name(self, raw: bytes) -> bytes:
        """Of a destination, in this file or another."""
        text = text_of(raw)
        return self._identifiers.alias(text.encode()).encode() if self.is_identifying(text) else raw

    def resource(self, name: str) -> str:
        """Most are a letter or two and a counter, which may equal a short ID by chance."""
        if _COUNTED.fullmatch(name) and not self._identifiers.occur_in(name):
            return name
        raw = name.encode("utf-8", "surrogateescape")
        return self.name(raw).decode("utf-8", "surrogateescape")

    def page(self, path: str, page: int) -> int:
        return page_after(page, self._removals.get(_key(path), ()))

    def file(self, path: str) -> str | None:
        if _scheme(path) in _WEB:
            return self.address(path)
        # The public files lie in one folder.
        if sibling := self._siblings.get(_key(path)) or self._siblings.get(_key(unquote(path))):
            return sibling
        if _ABSOLUTE.match(path):  # it leads nowhere on another computer, and may name its user
            path = _last_part(path)
        return None if not path or self.is_identifying(path) else path

    def address(self, address: str) -> str | None:
        address = address.strip()
        if (scheme := _scheme(address)) in _WEB:
            return None if self.is_identifying(address) else address
        if scheme not in ("", "file"):
            return None
        place, mark, fragment = address.partition("#")
        path = unquote(place)
        public = self.file(path) if path else ""
        fragment = _PARAMETER.sub(lambda found: self._parameter(path, found), fragment)
        if public is None or self.is_identifying(re.sub(r"(?i)page=\d+", "", fragment)):
            return None
        return (place if public == path else quote(public)) + mark + fragment

    def _parameter(self, path: str, found: re.Match[str]) -> str:
        key, value = found[1], found[2] or found[3] or ""
        if key and key.lower() == "page":
            return f"{key}={self.page(path, int(value))}" if value.isdecimal() else found[0]
        old = unquote_to_bytes(value)
        if (new := self.name(old)) == old:
            return found[0]
        return f"{key}={new.decode()}" if key else new.decode()


def _scheme(address: str) -> str:
    return found[1].lower() if (found := _SCHEME.match(address)) else ""


def _last_part(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _key(path: str) -> str:
    return unicodedata.normalize("NFC", _last_part(path)).casefold()
