"""The share of each zone's vehicles on each of its routes, judged by the queue model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.evacuation.problem import Routing
from routeplan.graphs.arrays import Flags, Floats
from routeplan.traffic.assignment.candidates import Candidate
from routeplan.traffic.assignment.program import Program
from routeplan.traffic.assignment.schedule import Schedule
from routeplan.traffic.assignment.search import improved, shift
from routeplan.traffic.loading.point_queue import Arrivals, run_queues
from routeplan.traffic.model import Routings, TrafficModel
from routeplan.traffic.paths import TRACE, Paths

# Sending people different ways must save more than this.
WORTHWHILE_S = 60.0
NEAR = 0.02  # to the linear program's time: near enough to need no search
WORK = 1_000_000  # passages, for a search
# Balanced routes fill so many queues that, above this many passages, the program takes minutes.
LARGE = 30_000


@dataclass(frozen=True)
class Assignment:
    paths: Paths
    flow: Floats
    balanced: bool = False

    @cached_property
    def arrivals(self) -> Arrivals:
        return run_queues(self.paths, self.flow)

    @property
    def time_s(self) -> float:
        return self.arrivals.time_s

    @property
    def by_zone_s(self) -> Floats:
        finish_s = np.zeros(len(self.paths.model.vehicles))
        np.maximum.at(finish_s, self.paths.zone[self.arrivals.path], self.arrivals.last_s)
        return finish_s

    @property
    def shortfall(self) -> float:
        return self.paths.shortfall(self.flow)

    def beats(self, other: "Assignment", by_s: float = 0.0) -> bool:
        """Room in the shelters comes before time."""
        if abs(self.shortfall - other.shortfall) > TRACE:
            return self.shortfall < other.shortfall
        return self.time_s < other.time_s - by_s


@dataclass(frozen=True)
class _Shared(Routing):
    flow: list[float]


def shared(routings: Routings, paths: Paths, flow: Floats) -> list[Routing | None]:
    """The routings, carrying the flow that they were chosen with, for `split_of` to use."""
    loads = dict(zip((path.key for path in paths.each), flow.tolist(), strict=True))
    return [
        routing
        and _Shared(
            **{**vars(routing), "flow": [loads.get((zone, r.tobytes()), 0) for r in routing.routes]}
        )
        for zone, routing in enumerate(routings)
    ]


def assignment_of(model: TrafficModel, routings: Routings) -> Assignment:
    driven = (routing for routing, count in zip(routings, model.vehicles, strict=True) if count)
    flows = [routing.flow for routing in driven if isinstance(routing, _Shared)]
    return best_assignment(Paths.of(model, routings), np.concatenate(flows) if flows else None)


def best_assignment(paths: Paths, known: Floats | None = None) -> Assignment:
    """Never slower than every zone on its fastest path, if that fits the shelters as well.

    A flow that is `known` to be good takes the place of the linear program's.
    """
    schedule = Schedule(paths)
    plain = Assignment(paths, schedule.program.plainest)
    if known is None:
        assignment = _searched(
            Assignment(paths, schedule.easiest()), schedule.soonest[0] * (1 + NEAR)
        )
    else:
        assignment = Assignment(paths, known, balanced=True)
    helps_a_zone = (assignment.by_zone_s < plain.by_zone_s - WORTHWHILE_S).any()
    return assignment if helps_a_zone and assignment.beats(plain, -1e-6) else plain


def assignment_without(assignment: Assignment, left: Flags) -> Assignment:
    """The vehicles shared out again among the paths that are left."""
    paths, flow = assignment.paths.take(left), assignment.flow[left]
    if not assignment.balanced or len(paths.queues) < LARGE:
        return best_assignment(paths)
    flow = paths.scaled(flow + (np.bincount(paths.zone, flow)[paths.zone] == 0))
    if paths.shortfall(flow):
        flow = Program(paths).nearest(flow)
    return best_assignment(paths, _searched(Assignment(paths, flow), 0).flow)


def _searched(assignment: Assignment, enough_s: float) -> Assignment:
    if assignment.time_s <= enough_s:
        return assignment
    random = np.random.default_rng(assignment.paths.model.evacuation.scenario.seed)
    candidate = improved(
        Candidate.of(assignment.paths, assignment.flow), [shift], WORK, enough_s, random
    )
    searched = Assignment(assignment.paths, candidate.flow)
    return searched if searched.beats(assignment) else assignment
