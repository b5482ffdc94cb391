"""A time limit that remembers whether it cut anything short."""

import math
from time import monotonic

from routeplan.robust.arrays import checked_amount


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        allowed = math.inf if seconds is None else checked_amount("time_limit", seconds)
        self._end = monotonic() + allowed
        self.cut_short = False

    def passed(self) -> bool:
        """Ask only when work is left to do: a yes is recorded in `cut_short`."""
        late = monotonic() >= self._end
        self.cut_short |= late
        return late

    def seconds_left(self) -> float | None:
        return None if self._end == math.inf else max(0.0, self._end - monotonic())

    def share(self, parts: int) -> "Deadline":
        """The first of `parts` equal shares of the time that is left."""
        left = self.seconds_left()
        return Deadline(None if left is None else left / parts)
