"""The share of each zone's vehicles on each of its routes, judged by the queue model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.planning.evacuation import Routing
from routeplan.planning.traffic.model import Routings, TrafficModel
from routeplan.planning.traffic.program import Program
from routeplan.planning.traffic.queues import Arrivals, run_queues
from routeplan.planning.traffic.schedule import Schedule
from routeplan.planning.traffic.search import improved, shift
from routeplan.planning.traffic.trials import Trial
from routeplan.planning.traffic.trips import TRACE, Trips
from routeplan.roads.network import Flags, Floats

# Sending people different ways must save more than this.
WORTHWHILE_S = 60.0
NEAR = 0.02  # to the linear program's time: near enough to need no search
WORK = 1_000_000  # passages, for a search
# Balanced routes fill so many gates that, above this many passages, the program takes minutes.
LARGE = 30_000


@dataclass(frozen=True)
class Split:
    trips: Trips
    flow: Floats
    balanced: bool = False

    @cached_property
    def arrivals(self) -> Arrivals:
        return run_queues(self.trips, self.flow)

    @property
    def time_s(self) -> float:
        return self.arrivals.time_s

    @property
    def by_zone_s(self) -> Floats:
        finish_s = np.zeros(len(self.trips.model.vehicles))
        np.maximum.at(finish_s, self.trips.zone[self.arrivals.trip], self.arrivals.last_s)
        return finish_s

    @property
    def shortfall(self) -> float:
        return self.trips.shortfall(self.flow)

    def beats(self, other: "Split", by_s: float = 0.0) -> bool:
        """Room in the shelters comes before time."""
        if abs(self.shortfall - other.shortfall) > TRACE:
            return self.shortfall < other.shortfall
        return self.time_s < other.time_s - by_s


@dataclass(frozen=True)
class _Shared(Routing):
    flow: list[float]


def shared(routings: Routings, trips: Trips, flow: Floats) -> list[Routing | None]:
    """The routings, carrying the flow that they were chosen with, for `split_of` to use."""
    loads = dict(zip((trip.key for trip in trips.each), flow.tolist(), strict=True))
    return [
        routing
        and _Shared(
            **{**vars(routing), "flow": [loads.get((zone, r.tobytes()), 0) for r in routing.routes]}
        )
        for zone, routing in enumerate(routings)
    ]


def split_of(model: TrafficModel, routings: Routings) -> Split:
    driven = (routing for routing, count in zip(routings, model.vehicles, strict=True) if count)
    flows = [routing.flow for routing in driven if isinstance(routing, _Shared)]
    return best_split(Trips.of(model, routings), np.concatenate(flows) if flows else None)


def best_split(trips: Trips, known: Floats | None = None) -> Split:
    """Never slower than every zone on its fastest trip, if that fits the shelters as well.

    A flow that is `known` to be good takes the place of the linear program's.
    """
    schedule = Schedule(trips)
    plain = Split(trips, schedule.program.plainest)
    if known is None:
        split = _searched(Split(trips, schedule.easiest()), schedule.soonest[0] * (1 + NEAR))
    else:
        split = Split(trips, known, balanced=True)
    helps_a_zone = (split.by_zone_s < plain.by_zone_s - WORTHWHILE_S).any()
    return split if helps_a_zone and split.beats(plain, -1e-6) else plain


def split_without(split: Split, left: Flags) -> Split:
    """The vehicles shared out again among the trips that are left."""
    trips, flow = split.trips.take(left), split.flow[left]
    if not split.balanced or len(trips.gates) < LARGE:
        return best_split(trips)
    flow = trips.scaled(flow + (np.bincount(trips.zone, flow)[trips.zone] == 0))
    if trips.shortfall(flow):
        flow = Program(trips).nearest(flow)
    return best_split(trips, _searched(Split(trips, flow), 0).flow)


def _searched(split: Split, enough_s: float) -> Split:
    if split.time_s <= enough_s:
        return split
    random = np.random.default_rng(split.trips.model.evacuation.scenario.seed)
    trial = improved(Trial.of(split.trips, split.flow), [shift], WORK, enough_s, random)
    searched = Split(split.trips, trial.flow)
    return searched if searched.beats(split) else split
