"""What the no-entry rule takes away, and the time that this costs."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from routeplan.assembly.topic import Keys, Topic
from routeplan.demand.origin import Origin
from routeplan.evacuation.problem import Evacuation
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.hazard.entries import CLEAR
from routeplan.plan.no_entry import NoEntry
from routeplan.roads.projected import MAIN_ROADS
from routeplan.robust import ShortestPath
from routeplan.traffic.bound import lower_bound_s
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.model import TrafficModel

ZONES_TRACED = 20  # of those that the rule delays most, to find the roads that they lose
ROADS_NAMED = 8


class NoEntryCost(Topic):
    """Compares the graph on which routes were sought with that of all lawful ways."""

    def __init__(self, model: TrafficModel, shortfall: float) -> None:
        self.model, self.shortfall, evacuation = model, shortfall, model.evacuation
        self.zones = [origin for origin in evacuation.origins if origin.source is not None]
        self.junctions = np.array([origin.junction for origin in self.zones], dtype=np.int64)
        self.time_s = evacuation.network.segments.time_s
        self.ruled, self.lifted = (
            graph.with_arcs(model.built[graph.segment])
            for graph in (evacuation.graph, evacuation.lawful)
        )

    def plan(self) -> Keys:
        evacuation = self.model.evacuation
        entering = evacuation.exposure.entries.count[CLEAR] > 0
        if evacuation.scenario.enter_hazard or not entering.any() or not self.zones:
            return {}
        kept = self._within_reach(self.ruled)
        lost = self._within_reach(self.lifted) & ~kept
        heads = evacuation.network.segments.head
        given = [place for place in evacuation.destinations if not place.assumed]
        reached = evacuation.projected.flags(heads[kept], self.junctions)
        places = [p.name for p in given if p.reachable and not reached[p.junctions].any()]

        drive_s, lifted_s = self._drives_s(self.ruled), self._drives_s(self.lifted)
        delayed = np.argsort(lifted_s - drive_s, kind="stable")[:ZONES_TRACED]
        entered = [self._entered_by(self.zones[n]) for n in delayed if drive_s[n] > lifted_s[n] + 1]
        barred = np.concatenate([*entered, self._nearest_first(lost & entering)])
        main = barred[evacuation.projected.of_kind(*MAIN_ROADS)[barred]]
        streets = dict.fromkeys(
            next(iter(own), "") for own in evacuation.network.segments.names[main]
        )
        if not (places or streets):
            return {}
        worst = delayed[0]
        record = NoEntry(
            destinations=places,
            streets=list(streets)[:ROADS_NAMED],
            zone=self.zones[worst].name,
            time_s=drive_s[worst],
            lifted_time_s=lifted_s[worst],
            lifted_lower_bound_s=self._lifted_bound_s() if self.model.vehicles.any() else None,
        )
        return {"no_entry": record}

    def _within_reach(self, graph: RouteGraph) -> Flags:
        """The segments that some zone may take."""
        reached = graph.reached_from(graph.source[self.junctions])
        return np.bincount(graph.segment[reached[graph.tails]], minlength=len(self.time_s)) > 0

    def _drives_s(self, graph: RouteGraph) -> Floats:
        return graph.least_to_safety(self.time_s[graph.segment])[graph.source[self.junctions]]

    def _entered_by(self, zone: Origin) -> Ints:
        """The segments by which the zone's fastest lawful route enters the hazard."""
        paths = self._search.starting_at(self.lifted.source[zone.junction])
        route = paths.detour(self.time_s)
        assert route is not None
        return route[self.model.evacuation.exposure.entries.along(zone.junction, route) > 0]

    @cached_property
    def _search(self) -> ShortestPath:
        return self.lifted.paths()

    def _nearest_first(self, segments: Flags) -> Ints:
        """By the quickest route from a zone to safety that passes through each."""
        graph = self.lifted
        arcs_s, arcs = self.time_s[graph.segment], np.flatnonzero(segments[graph.segment])
        before_s = graph.least_from(graph.source[self.junctions], arcs_s)[graph.tails[arcs]]
        through_s = before_s + arcs_s[arcs] + graph.least_to_safety(arcs_s)[graph.heads[arcs]]
        return graph.segment[arcs[through_s.argsort(kind="stable")]]

    def _lifted_bound_s(self) -> float:
        model = replace(self.model, evacuation=_without_the_rule(self.model.evacuation))
        return lower_bound_s(FlowGraph.of(model), self.shortfall)


def _without_the_rule(evacuation: Evacuation) -> Evacuation:
    source = evacuation.lawful.source
    origins = [
        origin if origin.source is None else replace(origin, source=int(source[origin.junction]))
        for origin in evacuation.origins
    ]
    return replace(evacuation, graph=evacuation.lawful, origins=origins)
