"""New IDs and date offsets. They come from the system's secure source, and live for one run."""

import secrets
from collections.abc import Iterable

_PREFIX = "999"
_SUBJECT_DIGITS = 6
_LEAST_SITE_DIGITS = 2


class Keys:
    def __init__(self, in_use: Iterable[str] = ()) -> None:
        self._codes: dict[tuple[str, str], str] = {}
        self._taken = set(in_use)
        self._offsets: dict[str, int] = {}

    def subject(self, old: str) -> str:
        return self._code("subject", old, _SUBJECT_DIGITS)

    def site(self, old: str) -> str:
        """As long as the old one, where that leaves room for every site."""
        return self._code("site", old.lstrip("0"), max(_LEAST_SITE_DIGITS, len(old) - len(_PREFIX)))

    def offset(self, subject: str, largest: int) -> int:
        """Days, never zero."""
        if subject not in self._offsets:
            self._offsets[subject] = secrets.choice((-1, 1)) * (1 + secrets.randbelow(largest))
        return self._offsets[subject]

    def _code(self, family: str, old: str, digits: int) -> str:
        tries = 0
        while (family, old) not in self._codes:
            width = digits + tries // 50  # when nearly all are taken
            code = f"{_PREFIX}{secrets.randbelow(10**width):0{width}}"
            if code not in self._taken:
                self._taken.add(code)
                self._codes[family, old] = code
            tries += 1
        return self._codes[family, old]
