"""A time limit that can be shared among steps, and remembers which it cut short."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from routeplan.robust.arrays import checked_amount


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        allowed = math.inf if seconds is None else checked_amount("time_limit", seconds)
        self._end = monotonic() + allowed
        self.cut_short = False
        self.steps_cut_short: list[str] = []

    def passed(self) -> bool:
        """Ask only when work is left to do: a yes is recorded in `cut_short`."""
        late = monotonic() >= self._end
        self.cut_short |= late
        return late

    def seconds_left(self) -> float | None:
        return None if self._end == math.inf else max(0.0, self._end - monotonic())

    @contextmanager
    def step(self, name: str, share: float) -> Iterator["Deadline"]:
        """A step may take this share of the time that is left; what it saves goes to the next."""
        left = self.seconds_left()
        own = Deadline(None if left is None else left * share)
        yield own
        self.cut_short |= own.cut_short
        if own.cut_short and name not in self.steps_cut_short:
            self.steps_cut_short.append(name)
