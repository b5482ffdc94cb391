"""Remedies worth trying, found from the minimum cut: the roads that limit any plan's time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

import numpy as np
import shapely
from scipy.sparse import csgraph

from routeplan.evacuation.prepare import prepare
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import reachable, weighted
from routeplan.plan.choosing.streams import driving_zones
from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Position
from routeplan.plan.study import RemedyKind
from routeplan.plan.zones import segment_id
from routeplan.progress import quietly, step
from routeplan.roads.network import Access, Control
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.inputs import Link
from routeplan.scenario.loading import load_inputs
from routeplan.scenario.local.remedies import CONTRAFLOW_DISCOUNT, RoadRemedies
from routeplan.scenario.settings import Scenario
from routeplan.study.changes import Change
from routeplan.traffic.bound import minimum_cut
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.model import TrafficModel

# Each costs a whole plan.
MOST_TRIED = {"contraflow": 4, "staffing": 3, "gate": 3, "link": 10}
BESIDE_M = 45.0  # as far as the other carriageway of a divided road may lie
AGAINST_TRAFFIC = 10.0  # how much longer responders would drive to keep off the plan's roads


@dataclass(frozen=True)
class CandidateRemedy:
    kind: RemedyKind
    name: str
    change: Change
    line: Sequence[Position] = ()
    way_in: list[str] | None = None
    parts: Sequence["CandidateRemedy"] = ()


def find_candidates(scenario: Scenario, plan: PlanDocument) -> list[CandidateRemedy]:
    """`plan` is the scenario's own, so that its segments are those of the network here."""
    step("Looking for remedies")
    with quietly():
        inputs = load_inputs(scenario)
        town = _Town(TrafficModel(prepare(scenario, replace(inputs, candidates=[]))), plan)
    found = {"gate": town.gates(), "link": map(_link, inputs.candidates)}
    if scenario.mode == "drive":
        found |= {"contraflow": town.contraflows(), "staffing": town.officers()}
    tried = [one for kind, own in found.items() for one in islice(own, MOST_TRIED[kind])]
    return [*tried, *_one_car(scenario, plan)]


def _link(link: Link) -> CandidateRemedy:
    line = [[round(lat, 6), round(lon, 6)] for lon, lat in link.line.coords]
    speed = {"speed": link.speed_kph} if link.speed_kph else {}
    change = {"new_roads": [{"name": link.name, "line": line, **speed}]}
    return CandidateRemedy("link", link.name, change, list(link.line.coords))


def _one_car(scenario: Scenario, plan: PlanDocument) -> Iterator[CandidateRemedy]:
    """Only where the vehicles follow from a count of homes or people."""
    cars, basis = scenario.traffic.vehicles_per_household, plan.accounts and plan.accounts.basis
    if scenario.mode != "drive" or cars <= 1 or not basis:
        return
    factors = {"vehicles_per_household": 1.0} if basis.vehicles_per_household else {}
    if basis.vehicles_per_person:
        factors["vehicles_per_person"] = round(basis.vehicles_per_person / cars, 3)
    if factors:
        yield CandidateRemedy("one_car", "one car a home", {"traffic": factors})


class _Town:
    """A plan's traffic on the whole network, and the cut that bounds it."""

    def __init__(self, model: TrafficModel, plan: PlanDocument) -> None:
        assert plan.clearance is not None
        self.model, self.plan, self.network = model, plan, model.evacuation.network
        self.segments, self.remedies = self.network.segments, RoadRemedies(self.network)
        self.projected = ProjectedNetwork.of(self.network)
        number = {segment_id(segment): segment for segment in range(len(self.segments))}
        self.loads = np.zeros(len(self.segments))
        for key, segment in plan.segments.items():
            self.loads[number[key]] = segment.vehicles or 0
        self.busy_s: Floats = self.loads * model.headway_s
        self.streams: list[tuple[float, Ints]] = [
            ((zone.vehicles or 0) * route.share, np.array([number[key] for key in route.segments]))
            for zone in driving_zones(plan)
            for route in zone.routes
            if route.share
        ]
        cut = minimum_cut(FlowGraph.of(model), plan.clearance.shelter_shortfall)
        self.in_cut: Flags = np.isin(model.queues[0], cut)
        self.bottlenecks = [number[road.segment] for road in plan.clearance.bottlenecks]

    def contraflows(self) -> Iterator[CandidateRemedy]:
        """On the plan's busiest road and then the cut's roads, those that carry most first."""
        cut = np.flatnonzero(self.in_cut & (self.loads > 0))
        by_load = cut[np.argsort(-self.loads[cut], kind="stable")].tolist()
        done = np.zeros(len(self.loads), dtype=bool)
        for segment in (*self.bottlenecks[:1], *by_load, *self.bottlenecks):
            if not done[segment] and len(stretch := self._stretch(segment)):
                done[stretch] = True
                remedy = self.remedies.contraflow(stretch.tolist())
                change, line = {"roads": [remedy.entry]}, list(remedy.line.coords)
                yield CandidateRemedy(
                    "contraflow", remedy.name, change, line, self._way_in(stretch)
                )

    def officers(self) -> Iterator[CandidateRemedy]:
        """Where a sign, a signal or another stream holds up the busiest roads."""
        assert self.plan.clearance is not None
        heads, junctions = self.segments.head, self.network.junctions
        used = np.flatnonzero(self.loads)
        merging = np.bincount(heads[used], minlength=len(junctions))[heads[used]] > 1
        held = used[merging | (self.segments.control[used] != Control.NONE)]
        pressure_s = np.bincount(heads[held], self.busy_s[held], len(junctions))
        pressure_s[self.model.destination_at >= 0] = 0
        staffed = {point.node for point in self.plan.clearance.control_points}
        for junction in np.argsort(-pressure_s, kind="stable")[: np.count_nonzero(pressure_s)]:
            if junctions.id[junction] in staffed or self.model.staffed[junction]:
                continue
            lon, lat = float(junctions.lon[junction]), float(junctions.lat[junction])
            meeting = self.segments.names[(heads == junction) | (self.segments.tail == junction)]
            names = Counter(names[0] for names in meeting if names).most_common(2)
            place, given = f"{lat:.6f},{lon:.6f}", self.model.evacuation.scenario.traffic.staffed
            name = " & ".join(name for name, _ in names) if len(names) > 1 else place
            yield CandidateRemedy(
                "staffing", name, {"traffic": {"staffed": [*given, place]}}, [(lon, lat)]
            )

    def gates(self) -> Iterator[CandidateRemedy]:
        """The barred roads that cross the cut, or lead out of a zone that has no way out."""
        beyond = self.segments.take((self.segments.access <= Access.LOCAL) & ~self.in_cut)
        safe_side = reachable(beyond.head, beyond.tail, self.model.destination_at >= 0)
        starts = self.projected.flags(np.array([o.junction for o in self.model.evacuation.origins]))
        held_up = reachable(beyond.tail, beyond.head, starts & ~safe_side)
        for link in self.remedies.blocked_links():
            ends = self.projected.project(shapely.get_point(link.line, [0, -1]))
            one, other = self.projected.point_tree.nearest(ends)
            if (held_up[one] and safe_side[other]) or (held_up[other] and safe_side[one]):
                remedy = self.remedies.opening(link)
                lon, lat = remedy.line.centroid.coords[0]
                name = remedy.name or f"{lat:.5f},{lon:.5f}"
                yield CandidateRemedy(
                    "gate", name, {"roads": [remedy.entry]}, list(remedy.line.coords)
                )

    def _stretch(self, segment: int) -> Ints:
        """Along the largest stream, all that would hold it up once this segment is widened."""
        users = [(vehicles, route) for vehicles, route in self.streams if segment in route]
        if not users:
            return np.zeros(0, dtype=np.int64)
        route = max(users, key=lambda user: user[0])[1]
        widened_s = self.busy_s[segment] / (2 - CONTRAFLOW_DISCOUNT)
        narrow = np.flatnonzero(self.busy_s[route] > widened_s)
        return route[narrow[0] : narrow[-1] + 1]

    def _way_in(self, stretch: Ints) -> list[str]:
        """The streets from the stretch's outer end back to its inner one; empty if none lead so."""
        segments, lines = self.segments, self.projected.lines
        corridor = shapely.union_all(lines[stretch]).buffer(BESIDE_M)
        beside = self.projected.line_tree.query(corridor, predicate="covers")
        names = {names[0] for names in segments.names[stretch] if names}
        turned = [s for s in beside if not names.isdisjoint(segments.names[s])]
        usable = (segments.access <= Access.LOCAL) & ~np.isin(
            segments.road, segments.road[[*stretch, *turned]]
        )
        left = segments.take(usable)
        crowded = np.isin(left.road, segments.road[self.loads > 0])
        times_s = left.time_s * np.where(crowded, AGAINST_TRAFFIC, 1)
        graph = weighted(left.tail, left.head, times_s, len(self.network.junctions))
        # From any place of safety, since the outer end itself may be reached only by the stretch.
        outside = np.r_[np.flatnonzero(self.model.destination_at >= 0), segments.head[stretch[-1]]]
        _, before, _ = csgraph.dijkstra(
            graph, indices=outside, min_only=True, return_predecessors=True
        )
        streets, junction = [], segments.tail[stretch[0]]
        while before[junction] >= 0:
            arcs = np.flatnonzero((left.tail == before[junction]) & (left.head == junction))
            streets.append(next(iter(left.names[arcs[times_s[arcs].argmin()]]), ""))
            junction = before[junction]
        named = [name for name, _ in groupby(reversed(streets)) if name]
        return named or [""] * bool(streets)
