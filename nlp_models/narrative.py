"""What a reader remembers while following a report: whose narrative is open."""

from dataclasses import dataclass, field
from itertools import count

from nlp_models.mentions import ANONYMOUS

# Text about one person, whose identity the report does not make clear.
UNKNOWN = "unknown subject"


@dataclass
class Narrative:
    headed: set[str]  # subjects whose narratives open with a title of their own
    open: str | None = None  # owns the text until something closes it
    latest: str | None = None  # is meant by "the subject" after an interruption
    titled: bool = False  # the open narrative began with a title
    ages: dict[str, int] = field(default_factory=dict)  # in months; -1 if only a table gave it
    _numbers: "count[int]" = field(default_factory=lambda: count(1))

    def begin(self, subject: str, *, titled: bool = False) -> str:
        self.titled = titled or (self.titled and subject == self.open)
        self.open = self.latest = subject
        return subject

    def close(self) -> None:
        self.open = self.latest = None
        self.titled = False

    def somebody_new(self) -> str:
        return f"{ANONYMOUS}{next(self._numbers)}"

    def is_guest(self, subject: str, leads_line: bool, titled: bool) -> bool:
        """Named inside a titled narrative of someone else, which goes on afterwards."""
        hosted = self.titled and subject != self.open and not titled
        return hosted and (subject in self.headed or not leads_line)
