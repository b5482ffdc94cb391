"""What traffic adds to an evacuation: vehicles, capacities, and where zones join the queues."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.planning.traffic.choke_roads import ChokeRoads, find_choke_roads
from routeplan.planning.traffic.departures import Departures
from routeplan.roads.network import Flags, Floats, Ints

Routings = Sequence[Routing | None]


@dataclass(frozen=True)
class TrafficModel:
    evacuation: Evacuation
    routings: Routings
    chosen: Sequence[int] = ()  # segments that are to be built, beside those on the routes

    @cached_property
    def vehicles(self) -> Floats:
        """Those that drive, by zone."""
        pairs = zip(self.evacuation.starts, self.routings, strict=True)
        return np.array([(start.vehicles or 0.0) if routing else 0.0 for start, routing in pairs])

    @cached_property
    def capacity_vph(self) -> Floats:
        evacuation = self.evacuation
        left = np.where(
            evacuation.exposure.share > 0, evacuation.scenario.traffic.hazard_capacity, 1
        )
        return np.asarray(evacuation.network.segments.capacity_vph * left)

    @cached_property
    def gates(self) -> tuple[Ints, Ints]:
        """Each segment's gate; and the next gate that its users must pass as well, or -1.

        A gate is the end of a segment, and goes by its number. A point zone's part shares the gate
        of the whole segment, unless it misses the narrowest stretch: then it has a wider gate.
        """
        whole, length_m = self.evacuation.whole, self.evacuation.network.segments.length_m
        gate, wider = np.arange(len(whole)), np.full(len(whole), -1)
        last: dict[int, int] = {}
        for part in sorted(
            np.flatnonzero(whole != gate).tolist(), key=lambda part: -length_m[part]
        ):
            longer = last.get(whole[part], whole[part])
            if self.capacity_vph[part] > self.capacity_vph[longer]:
                wider[longer] = last[whole[part]] = part
            else:
                gate[part] = longer
        return gate, wider

    @cached_property
    def headway_s(self) -> Floats:
        """The time that each segment needs for one vehicle."""
        return 3600 / self.capacity_vph

    @cached_property
    def departures(self) -> Departures:
        return Departures.of(self.evacuation.scenario.traffic.departures)

    @cached_property
    def refuge_at(self) -> Ints:
        """By junction; -1 where there is none."""
        refuge_at = np.full(len(self.evacuation.network.junctions), -1)
        for number, refuge in enumerate(self.evacuation.refuges):
            refuge_at[refuge.junctions] = number
        return refuge_at

    @cached_property
    def present(self) -> Floats:
        """By refuge, the vehicles of the zones that lie there already."""
        present = np.zeros(len(self.evacuation.refuges))
        for start in self.evacuation.starts:
            if start.safe and (refuge := self.refuge_at[start.junction]) >= 0:
                present[refuge] += start.vehicles or 0
        return present

    @cached_property
    def room(self) -> Floats:
        """By refuge, for those who drive; infinite unless it is a shelter with a capacity."""
        return np.maximum(self._capacities - self.present, 0)

    @cached_property
    def overfilled(self) -> float:
        """Of the vehicles that are present, those that have no room."""
        return float(np.maximum(self.present - self._capacities, 0).sum())

    @property
    def _capacities(self) -> Floats:
        capacities = [refuge.capacity for refuge in self.evacuation.refuges]
        return np.array([np.inf if room is None else room for room in capacities], dtype=float)

    @cached_property
    def built(self) -> Flags:
        """All segments but those of the candidate links that the plan leaves out."""
        built = np.ones(len(self.evacuation.whole), dtype=bool)
        if self.evacuation.links:
            routes = [route for routing in self.routings if routing for route in routing.routes]
            used = np.concatenate([self.chosen, *routes])
            for _, segments in self.evacuation.links:
                built[segments] = np.isin(segments, used).any()
        return built

    @cached_property
    def chokes(self) -> ChokeRoads:
        return find_choke_roads(self.evacuation, self.refuge_at, self.built)

    @cached_property
    def grounds(self) -> list[Ints]:
        """The junctions among which each zone's vehicles are still gathering, and do not queue.

        A polygon's people live all over it, so the streets at its starting junction never carry
        them all. They end at its border, at safety, or at a road that most of the zone must take.
        """
        return [
            self._grounds(start.junction, np.sort(start.members[self.refuge_at[start.members] < 0]))
            for start in self.evacuation.starts
        ]

    def gathering(self, zone: int, route: Ints) -> int:
        """How many of a route's first segments stay in its zone's grounds."""
        grounds, heads = self.grounds[zone], self.evacuation.network.segments.head[route]
        if not len(grounds):
            return 0
        return int(np.argmin(grounds.take(grounds.searchsorted(heads), mode="clip") == heads))

    def _grounds(self, origin: int, junctions: Ints) -> Ints:
        if origin not in junctions:
            return junctions[:0]
        choke, places = self.chokes.of_junction[origin], self.chokes.of_junction[junctions]
        while choke >= 0:
            behind = self.chokes.behind(choke, places)
            if behind.mean() > 0.5:
                return np.asarray(junctions[behind])
            choke = self.chokes.parent[choke]
        return junctions
