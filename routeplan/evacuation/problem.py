"""The problem to solve: zones and safety joined to the roads, and what delays may strike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry

from routeplan.demand.origin import Origin as Origin
from routeplan.demand.tally import Tally
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import reachable
from routeplan.hazard.clock import Clock
from routeplan.hazard.exposure import Exposure
from routeplan.roads.network import Network
from routeplan.roads.projected import ProjectedNetwork
from routeplan.robust import Budgeted
from routeplan.scenario.inputs import Inputs, Link
from routeplan.scenario.settings import Scenario


@dataclass(frozen=True)
class Destination:
    """A destination that the planner gave, or an assumed exit."""

    name: str
    geometry: BaseGeometry
    junctions: Ints  # no junction is in two destinations
    assumed: bool
    capacity: float | None = None
    reachable: bool = True  # by some zone


@dataclass(frozen=True)
class Evacuation:
    scenario: Scenario
    inputs: Inputs
    # The inputs' network, with candidate links and the point zones' sub-segments added, and times
    # rounded as the plan has them. Each array below has a row for each of its segments.
    network: Network
    parent: Ints  # the segment that a point zone's sub-segment lies on; for any other, itself
    span: Floats  # from where to where along its road, as two fractions, whichever way it runs
    max_delay_s: Floats
    exposure: Exposure
    links: list[tuple[Link, Ints]]  # each candidate's segments
    origins: list[Origin]
    tally: Tally
    destinations: list[Destination]
    lawful: RouteGraph  # every way out that the rules of the road allow
    graph: RouteGraph  # of those, the ones that keep the no-entry rule: routes are sought here
    projected: ProjectedNetwork
    clock: Clock | None  # None without arrival times or timed closures
    evacuated: Flags  # junctions: in a zone, or else in the hazard, the city or the whole network
    notes: tuple[str, ...]  # the inputs', and then how the places joined the roads

    @cached_property
    def reopened(self) -> Flags:
        """The junctions that a road, closed or not, connects to safety."""
        segments = self.network.segments
        safe = np.isin(range(len(self.network.junctions)), self.graph.junction[self.graph.targets])
        return reachable(segments.head, segments.tail, safe)

    @cached_property
    def costs(self) -> Budgeted:
        return Budgeted(self.network.segments.time_s, self.max_delay_s, self.scenario.budget)


@dataclass(frozen=True)
class Routing:
    """One zone's routes, fastest first, each as its segments in order."""

    routes: list[Ints]
    weights: Floats
    spare: list[bool]
    worst_case_s: float
    delays_s: dict[int, float]
    lower_bound_s: float
    fastest_route_worst_case_s: float
    worst_case_by_k_s: list[float]
    timed_out: bool
