"""One way that the hazard may go."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Floats, Objects


class Spread(Protocol):
    """A file's times, in seconds on the hazard's own clock. Geometry is in WGS 84."""

    @property
    def times_s(self) -> Floats:
        """Those at which the hazard gains ground, rising. A fine grid gives a sample."""

    @property
    def area(self) -> BaseGeometry:
        """All that is ever reached, with the buffer."""

    @property
    def extent(self) -> BaseGeometry:
        """Where the file has data."""

    def reached_s(self, geometries: Objects) -> Floats: ...

    def reached_by(self, times_s: Floats) -> list[BaseGeometry]:
        """The ground reached by each of some rising times, fine enough to draw."""


class Front(NamedTuple):
    time_s: float  # from the order
    area: BaseGeometry  # all that is reached by then


@dataclass(frozen=True)
class Future:
    """Times count from the order, and are negative for ground that was reached before it."""

    name: str
    spread: Spread
    order_s: float = 0.0  # on the hazard's clock
    buffer_m: float = 0.0  # which the spread has applied

    @property
    def area(self) -> BaseGeometry:
        return self.spread.area

    @property
    def extent(self) -> BaseGeometry:
        return self.spread.extent

    @property
    def last_s(self) -> float:
        """When the last ground near the roads is reached. The file says nothing of later times."""
        return float(self.spread.times_s.max(initial=0)) - self.order_s

    def reached_s(self, geometries: Any) -> Floats:
        """When the hazard, with its buffer, first touches each geometry; inf for never."""
        shapes = np.atleast_1d(np.asarray(geometries, dtype=object))
        return self.spread.reached_s(shapes) - self.order_s

    def fronts(self, most: int = 24) -> list[Front]:
        """For drawing: the file's own times, or evenly spaced ones if it has more than `most`."""
        times_s = self.spread.times_s
        if len(times_s) > most:
            times_s = np.linspace(times_s[-1], times_s[0], most)[::-1]
        areas = self.spread.reached_by(times_s)
        return [
            Front(float(time_s) - self.order_s, area)
            for time_s, area in zip(times_s, areas, strict=True)
            if not shapely.is_empty(area)
        ]
