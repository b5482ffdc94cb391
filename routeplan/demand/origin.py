"""A zone on the roads."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from routeplan.demand.homes import Homes
from routeplan.graphs.arrays import Ints

UNCHOSEN = -1
# Automatic zones tile the area; shadow zones hold those nearby who leave unasked.
Kind = Literal["given", "automatic", "extra", "shadow"]


def _none() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Origin:
    """A zone, its people, and where its routes begin."""

    name: str  # empty until it is named, if the planner gave none
    geometry: BaseGeometry
    label: str  # for messages: the words typed, or the file and line
    kind: Kind = "given"
    members: Ints = field(default_factory=_none)  # a polygon's junctions; none for a point
    junction: int = UNCHOSEN  # a polygon's is chosen once its ways out are known
    vehicles: float | None = None
    homes: float | None = None
    residents: Homes | None = None  # where they live, if a population says; counts in proportion
    bus_seats: float | None = None
    beyond_roads: float = 0.0  # the share of its area, if that is most of it
    part_of: str | None = None
    streets: tuple[str, ...] = ()  # of a part, those on which its people live

    # What the route graph tells of it.
    source: int | None = None  # its node; None if it is safe already or has no way out
    safe: bool = False
    # The parent segments of the road that a point joined midway. It has sub-segments of its own,
    # and driving the parent again would seem to dodge their delays.
    own_road: Ints = field(default_factory=_none)
    cut_off_m: float = 0.0  # of a polygon's streets, those with no way out

    @property
    def junctions(self) -> Ints:
        """Its members, or else the one at which it joins the roads."""
        return self.members if len(self.members) else np.array([self.junction])
