"""The share of each zone's vehicles on each of its routes, judged by the queue model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.progress import step
from routeplan.traffic.assignment.candidates import Candidate
from routeplan.traffic.assignment.schedule import Schedule
from routeplan.traffic.assignment.search import improved
from routeplan.traffic.loading import Loading, load
from routeplan.traffic.loading.arrivals import Arrivals
from routeplan.traffic.loading.point_queue import run_queues
from routeplan.traffic.model import Routings, TrafficModel
from routeplan.traffic.paths import TRACE, Paths
from routeplan.traffic.solution import Solution

# Sending people different ways must save more than this.
WORTHWHILE_S = 60.0
NEAR = 0.02  # to the linear program's time: near enough to need no search
SEARCH_PASSAGES = 1_000_000  # of batches through queues: a few tenths of a second


@dataclass(frozen=True)
class Assignment:
    paths: Paths
    flow: Floats
    ordered_s: Floats | None = None  # by zone; only `loading` heeds it

    @classmethod
    def of(cls, model: TrafficModel, solution: Solution) -> "Assignment":
        return cls(Paths.of(model, solution.routings), solution.flow, solution.ordered_s)

    @cached_property
    def loading(self) -> Loading:
        """By the careful model, whose figures the plan gives. The rest here are the quick one's."""
        return load(self.paths, self.flow, self.ordered_s)

    @cached_property
    def arrivals(self) -> Arrivals:
        return run_queues(self.paths, self.flow)

    @property
    def time_s(self) -> float:
        return self.arrivals.time_s

    @property
    def by_zone_s(self) -> Floats:
        return self.arrivals.by_zone_s(self.paths.zone, len(self.paths.model.vehicles))

    @property
    def shortfall(self) -> float:
        return self.paths.shortfall(self.flow)

    def beats(self, other: "Assignment", by_s: float = 0.0) -> bool:
        """Room in the shelters comes before time."""
        if abs(self.shortfall - other.shortfall) > TRACE:
            return self.shortfall < other.shortfall
        return self.time_s < other.time_s - by_s


def share_out(model: TrafficModel, routings: Routings) -> Solution:
    """The routings, with each zone's vehicles shared among its routes."""
    if not model.vehicles.any():
        return Solution.without_vehicles(routings)
    step("Sharing out the vehicles")
    assignment = best_assignment(Paths.of(model, routings))
    return Solution.of(routings, assignment.paths, assignment.flow)


def best_assignment(paths: Paths) -> Assignment:
    """Never slower than every zone on its fastest path, if that fits the shelters as well."""
    schedule = Schedule(paths)
    plain = Assignment(paths, schedule.program.plainest)
    assignment = _searched(Assignment(paths, schedule.easiest()), schedule.soonest[0] * (1 + NEAR))
    helps_a_zone = (assignment.by_zone_s < plain.by_zone_s - WORTHWHILE_S).any()
    if not helps_a_zone or not assignment.beats(plain, -1e-6):
        return plain
    # The plan reports the careful model's time, so that has the last word.
    roomier = assignment.shortfall < plain.shortfall - TRACE
    return (
        assignment if roomier or assignment.loading.time_s <= plain.loading.time_s + 1e-6 else plain
    )


def _searched(assignment: Assignment, enough_s: float) -> Assignment:
    if assignment.time_s <= enough_s:
        return assignment
    random = np.random.default_rng(assignment.paths.model.evacuation.scenario.seed)
    candidate = improved(
        Candidate.of(assignment.paths, assignment.flow), SEARCH_PASSAGES, enough_s, random
    )
    searched = Assignment(assignment.paths, candidate.flow)
    return searched if searched.beats(assignment) else assignment
