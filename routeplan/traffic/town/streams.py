"""The zones' vehicles on their routes, and what they add up to on each road."""

import copy
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from routeplan.graphs.arrays import Floats, Ints
from routeplan.traffic.model import TrafficModel


class RatedRoute(NamedTuple):
    """With all that a search asks of it, worked out once."""

    zone: int
    segments: Ints
    shared: Ints  # the segments beyond the zone's own streets
    queues: Ints  # theirs
    destination: int
    time_s: float
    effort_s: float  # the time, and more for side streets and changes of street
    slack_s: float  # the latest that a lone vehicle can set out and not be caught

    @property
    def key(self) -> tuple[int, bytes]:
        return self.zone, self.segments.tobytes()


class Stream(NamedTuple):
    route: RatedRoute
    vehicles: float


class Traffic:
    """Streams that can be added and taken away, at a cost in proportion to their length."""

    def __init__(
        self, model: TrafficModel, headway_s: Floats, streams: Iterable[Stream] = ()
    ) -> None:
        self.headway_s = headway_s  # by queue, as the search takes it to be
        self.starving = False  # whether its estimates allow for queues that starve each other
        self.model, self._tail = model, model.evacuation.network.segments.tail
        self.by_zone: dict[int, tuple[Stream, ...]] = dict.fromkeys(
            np.flatnonzero(model.vehicles).tolist(), ()
        )
        self.load: Floats = np.zeros(len(self._tail))  # by queue
        self.users: NDArray[Any] = np.zeros(len(self._tail), np.int32)  # streams, by segment
        self.ways_out: NDArray[Any] = np.zeros(len(model.destination_at), np.int32)  # by junction
        # By destination; negative if overfilled.
        self.spare_capacity: Floats = model.spare_capacity.copy()
        for stream in streams:
            self.add(stream)

    @property
    def streams(self) -> list[Stream]:
        return [stream for streams in self.by_zone.values() for stream in streams]

    @property
    def control_points(self) -> int:
        return int(np.count_nonzero(self.ways_out > 1))

    @property
    def shortfall(self) -> float:
        # Rounded, so that the order of the sums decides nothing.
        return round(float(-self.spare_capacity[self.spare_capacity < 0].sum()), 4)

    @property
    def busiest_s(self) -> float:
        """The time that the busiest road needs at its rated capacity."""
        return float((self.load * self.model.headway_s).max())

    def busy_s(self, queues: Ints) -> Floats:
        return np.asarray(self.load[queues] * self.headway_s[queues])

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name in ("by_zone", "load", "users", "ways_out", "spare_capacity"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def carry(self, route: RatedRoute, vehicles: float) -> None:
        """Count these vehicles on the roads and at the destination, but not as a stream."""
        self.load[route.queues] += vehicles
        self.spare_capacity[route.destination] -= vehicles

    def add(self, stream: Stream) -> None:
        """Vehicles join their zone's stream on that route. A negative number leave it."""
        route, own = stream.route, self.by_zone[stream.route.zone]
        self.carry(*stream)
        same = [one for one in own if one.route is route or one.route.key == route.key]
        others = [one for one in own if not same or one is not same[0]]
        vehicles = stream.vehicles + sum(one.vehicles for one in same)
        self.by_zone[route.zone] = (*others, Stream(route, vehicles)) if vehicles else (*others,)
        if change := bool(vehicles) - bool(same):
            before = self.users[route.shared]
            self.users[route.shared] = before + change
            opened_or_left = route.shared[before == (change < 0)]
            np.add.at(self.ways_out, self._tail[opened_or_left], np.int32(change))

    def remove(self, zone: int) -> None:
        for route, vehicles in self.by_zone[zone]:
            self.add(Stream(route, -vehicles))
