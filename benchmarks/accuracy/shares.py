"""A count out of a total."""

from dataclasses import dataclass
from math import sqrt

_Z_95 = 1.959964


@dataclass(frozen=True)
class Share:
    count: int = 0
    total: int = 0

    def __add__(self, other: "Share") -> "Share":
        return Share(self.count + other.count, self.total + other.total)

    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which stays honest at a count of zero."""
        if not self.total:
            return 0, 1
        centre = self.count + _Z_95**2 / 2
        spread = _Z_95 * sqrt(self.count * (self.total - self.count) / self.total + _Z_95**2 / 4)
        scale = self.total + _Z_95**2
        return max(0, (centre - spread) / scale), min(1, (centre + spread) / scale)
