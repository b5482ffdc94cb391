"""When the vehicles set out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from routeplan.roads.network import Floats


@dataclass(frozen=True)
class Departures:
    """The share gone by each time, straight between the points, from (0, 0) until it reaches 1."""

    times_s: Floats
    gone: Floats

    @classmethod
    def of(cls, curve: Sequence[tuple[float, float]]) -> Self:
        times_s, gone = np.array([(0.0, 0.0), *(curve or [(0.0, 1.0)])]).T
        count = int(np.argmax(gone >= 1)) + 1
        return cls(times_s[:count], gone[:count])

    @property
    def last_s(self) -> float:
        return float(self.times_s[-1])

    @property
    def waiting(self) -> tuple[Floats, Floats]:
        """Each point's time, and the share that leaves no sooner; the last point has none."""
        return self.times_s[:-1], 1 - self.gone[:-1]

    def window_s(self, deadline_s: Floats) -> Floats:
        """How many seconds of a road's capacity can be used by vehicles that must pass by then."""
        times_s, shares = self.waiting
        return np.asarray((np.subtract.outer(deadline_s, times_s) / shares).min(axis=-1))

    def batches(self, count: int) -> tuple[Floats, Floats, Floats]:
        """About `count` batches: each one's share, and when its first and last vehicles leave.

        They shrink towards both ends, since the first and the last decide the clearance time.
        """
        marks = np.union1d((1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2, self.gone)
        piece = np.searchsorted(self.gone, marks[:-1], side="right") - 1
        pace = np.diff(self.times_s)[piece] / np.diff(self.gone)[piece]
        first_s = self.times_s[piece] + pace * (marks[:-1] - self.gone[piece])
        return np.diff(marks), first_s, first_s + pace * np.diff(marks)
