"""New IDs and date offsets, drawn with a secret from the system's secure source.

The command line forgets the secret when it ends. The service keeps it encrypted, so that IDs hold
still during a review, and destroys it when the assessment is closed.
"""

import hmac
import secrets

_PREFIX = "999"
_SUBJECT_DIGITS = 6
_LEAST_SITE_DIGITS = 2


class Keys:
    def __init__(self, secret: bytes | None = None) -> None:
        self._secret = secret or secrets.token_bytes(32)
        self._codes: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def reserve(self, printed: str) -> None:
        """No new ID may equal an old one."""
        self._taken.add(printed)

    def subject(self, old: str) -> str:
        return self._code("subject", old, _SUBJECT_DIGITS)

    def site(self, old: str, length: int | None = None) -> str:
        """Of `length` digits, with as many nines in front as leave room for every site."""
        if length is None:
            digits = max(_LEAST_SITE_DIGITS, len(old) - len(_PREFIX))
            return self._code("site", old.lstrip("0"), digits)
        nines = _PREFIX[: max(0, length - _LEAST_SITE_DIGITS)]
        return self._code("site", old.lstrip("0"), length - len(nines), nines, spare=len(nines))

    def offset(self, subject: str, largest: int) -> int:
        """Days, never zero."""
        days = self._draw(f"offset {subject}", 2 * largest) - largest
        return days + (days >= 0)

    def _draw(self, label: str, limit: int) -> int:
        return int.from_bytes(hmac.digest(self._secret, label.encode(), "sha256")) % limit

    def _code(
        self, family: str, old: str, digits: int, prefix: str = _PREFIX, spare: int = 0
    ) -> str:
        """When nearly all are taken, `spare` digits of the prefix give way, and then codes grow."""
        tries = 0
        while (family, old) not in self._codes:
            more = tries // 50
            width, start = digits + more, prefix[min(more, spare) :]
            code = f"{start}{self._draw(f'{family} {tries} {old}', 10**width):0{width}}"
            if code not in self._taken and not code.startswith("0"):
                self._taken.add(code)
                self._codes[family, old] = code
            tries += 1
        return self._codes[family, old]
