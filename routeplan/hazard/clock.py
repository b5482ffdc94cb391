"""When each road is lost and each home is reached. Times count from the order; inf is never."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.graphs.arrays import Floats, Ints, Objects
from routeplan.scenario.arrival.future import Future


@dataclass(frozen=True)
class HomesReached:
    """Of a zone in one future: rising times, and the share of its homes to be left by each.

    That is when the hazard reaches a home, or sooner if its every way out is lost before then.
    """

    times_s: Floats
    shares: Floats  # they add up to less than 1 if some homes need never be left
    reached_s: float = np.inf  # when the hazard itself comes to the first of them

    @property
    def first_s(self) -> float:
        return float(self.times_s.min(initial=np.inf))


@dataclass(frozen=True)
class Clock:
    """A row for each future. With timed closures alone there is one, which reaches no home."""

    lost_s: Floats  # by future and segment: a vehicle must have left the segment by then
    homes: list[list[HomesReached]]  # by future and zone

    def __len__(self) -> int:
        return len(self.lost_s)

    @cached_property
    def home_s(self) -> Floats:
        """By future and zone, the last moment for leaving its first home."""
        return np.array([[zone.first_s for zone in zones] for zones in self.homes])


def reached_s(futures: list[Future], shapes: Objects, alike: Ints) -> Floats:
    """By future and segment, when the hazard first touches it. With no future, one row of inf.

    Segments with the same number in `alike` lie on the same line, which is looked up once.
    """
    _, first, line = np.unique(alike, return_index=True, return_inverse=True)
    by_future = [future.reached_s(shapes[first])[line] for future in futures]
    return np.array(by_future or [np.full(len(shapes), np.inf)])
