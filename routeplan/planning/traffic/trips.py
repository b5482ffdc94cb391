"""Routes as traffic sees them: the gates that they pass, and when."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from routeplan.planning.traffic.model import Routings, TrafficModel
from routeplan.roads.network import Flags, Floats, Ints

# Fewer vehicles than this are a solver's rounding.
TRACE = 1e-5
# What a vehicle would pay to stay on a route that was chosen for its worst case.
LOYALTY_S = 120.0


@dataclass(frozen=True)
class Trip:
    zone: int
    segments: Ints
    gates: Ints
    at_s: Floats  # when each gate is reached, without queues; the last is at the refuge
    refuge: int

    @classmethod
    def along(cls, model: TrafficModel, zone: int, route: Ints) -> Self:
        segments, skipped = model.evacuation.network.segments, model.gathering(zone, route)
        gate, wider = model.gates
        gates, at_s = gate[route[skipped:]], segments.time_s[route].cumsum()[skipped:]
        pending = np.flatnonzero(wider[gates] >= 0)
        while len(pending):
            gates = np.insert(gates, pending + 1, wider[gates[pending]])
            at_s = np.insert(at_s, pending + 1, at_s[pending])
            added = pending + np.arange(1, len(pending) + 1)
            pending = added[wider[gates[added]] >= 0]
        refuge = int(model.refuge_at[segments.head[route[-1]]])
        return cls(zone, route, gates, at_s, refuge)

    @cached_property
    def key(self) -> tuple[int, bytes]:
        return self.zone, self.segments.tobytes()


class Trips:
    """At least one trip. A `flow` is the number of vehicles on each."""

    def __init__(self, model: TrafficModel, trips: Iterable[Trip]) -> None:
        self.model, self.each = model, list(trips)
        self.zone = np.array([trip.zone for trip in self.each])
        self.refuge = np.array([trip.refuge for trip in self.each])
        self.time_s = np.array([trip.at_s[-1] for trip in self.each])
        # Trip i makes the passages first[i] to first[i + 1] - 1.
        self.first = np.cumsum([0, *(len(trip.gates) for trip in self.each)])
        self.gates = np.concatenate([trip.gates for trip in self.each])

    @classmethod
    def of(cls, model: TrafficModel, routings: Routings) -> Self:
        """The routes of the zones that have vehicles, in order."""
        return cls(
            model,
            (
                Trip.along(model, zone, route)
                for zone, routing in enumerate(routings)
                if routing and model.vehicles[zone]
                for route in routing.routes
            ),
        )

    def __len__(self) -> int:
        return len(self.each)

    def take(self, kept: Flags) -> "Trips":
        return Trips(self.model, (self.each[trip] for trip in np.flatnonzero(kept)))

    def including(self, more: Iterable[Trip]) -> "Trips":
        """These trips, then those of the others that are new."""
        return Trips(self.model, {trip.key: trip for trip in (*self.each, *more)}.values())

    def among(self, others: "Trips") -> Flags:
        keys = {trip.key for trip in others.each}
        return np.array([trip.key in keys for trip in self.each])

    def costs_s(self, robust: "Trips") -> Floats:
        """The drive, and a little more for a trip that is not one of the robust ones."""
        return np.asarray(self.time_s + LOYALTY_S * ~self.among(robust))

    @cached_property
    def passes(self) -> csr_array:
        """Trips by gates."""
        shape = len(self), len(self.model.headway_s)
        return csr_array((np.ones(len(self.gates)), self.gates, self.first), shape, copy=True)

    @cached_property
    def previous(self) -> Ints:
        """For each passage, the gate before; -1 for a trip's first."""
        previous = np.roll(self.gates, 1)
        previous[self.first[:-1]] = -1
        return previous

    def rank(self, values: Floats) -> Ints:
        """Each trip's place in its zone, from 0 for the least value; ties go to the earlier."""
        order = np.lexsort((values, self.zone))
        rank = np.empty(len(self), dtype=np.int64)
        rank[order] = np.arange(len(self)) - self.zone[order].searchsorted(self.zone[order])
        return rank

    def all_on(self, chosen: Flags) -> Floats:
        """The flow with each zone on one trip."""
        return np.asarray(self.model.vehicles[self.zone] * chosen)

    def fastest(self) -> Floats:
        # To the millisecond, as the routes are ordered.
        return self.all_on(self.rank(self.time_s.round(3)) == 0)

    def scaled(self, weights: Floats) -> Floats:
        """The flow that shares out each zone's vehicles in proportion to the weights."""
        shares = weights / np.bincount(self.zone, weights)[self.zone]
        return np.asarray(shares * self.model.vehicles[self.zone])

    def loads(self, flow: Floats) -> Floats:
        """By gate."""
        passing = np.repeat(flow, np.diff(self.first))
        return np.asarray(np.bincount(self.gates, passing, len(self.model.headway_s)), dtype=float)

    def partings(self, flow: Floats) -> float:
        """Over all gates, the vehicles that go on another way than a random fellow does."""
        trip, turn, gate = self._forks
        turning = np.bincount(turn, flow[trip], len(gate))
        passing = np.bincount(gate, turning)[gate]
        return float(turning @ (1 - turning / np.maximum(passing, TRACE)))

    @cached_property
    def _forks(self) -> tuple[Ints, Ints, Ints]:
        """The trip and the turn of each passage after a fork, and each turn's fork."""
        onward, count = np.flatnonzero(self.previous >= 0), len(self.model.headway_s)
        turns, turn = np.unique(
            self.previous[onward] * count + self.gates[onward], return_inverse=True
        )
        _, gate, ways = np.unique(turns // count, return_inverse=True, return_counts=True)
        forks = ways[gate[turn]] > 1
        return self.first.searchsorted(onward[forks], side="right") - 1, turn[forks], gate

    def arrivals(self, flow: Floats) -> Floats:
        """By refuge."""
        return np.bincount(self.refuge, flow, len(self.model.room)).astype(float)

    def shortfall(self, flow: Floats) -> float:
        return float((self.arrivals(flow) - self.model.room).clip(0).sum())
