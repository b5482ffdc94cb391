"""When the vehicles set out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from routeplan.graphs.arrays import Floats


@dataclass(frozen=True)
class Departures:
    """The share gone by each time, straight between the points, from (0, 0) until it reaches 1."""

    times_s: Floats
    gone: Floats
    _batches: dict[int, Floats] = field(default_factory=dict)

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

    def batches(self, count: int) -> Floats:
        """About `count` batches, in four rows: the middle of each, its share, its start, its end.

        They shrink towards both ends, since the first and the last decide the clearance time.
        """
        if count in self._batches:
            return self._batches[count]
        marks = np.union1d((1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2, self.gone)
        piece = np.searchsorted(self.gone, marks[:-1], side="right") - 1
        pace = np.diff(self.times_s)[piece] / np.diff(self.gone)[piece]
        first_s = self.times_s[piece] + pace * (marks[:-1] - self.gone[piece])
        shares = np.diff(marks)
        rows = np.array([marks[:-1] + shares / 2, shares, first_s, first_s + pace * shares])
        return self._batches.setdefault(count, rows)
