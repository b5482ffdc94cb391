"""Zones divided and named: `--divide`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from routeplan.demand.dividing import Divider, Part, compass_point
from routeplan.demand.homes import SETBACK_M
from routeplan.demand.naming import Namer, describe, is_code, lived_on, nearby
from routeplan.demand.origin import UNCHOSEN, Origin
from routeplan.demand.tiling import STREET_PER_ZONE_M
from routeplan.demand.town import Town
from routeplan.scenario.settings import Scenario

# A side street passes 300 vehicles in half an hour, so that no part needs two routes at once.
# A small town gets smaller parts, for its exits to be shared evenly, and a region larger ones.
PART_SIZES = {"drive": (100.0, 300.0), "walk": (200.0, 1000.0)}
FEWEST_PARTS, MOST_PARTS = 40, 2000


def part_size(scenario: Scenario, total: float) -> float:
    """In vehicles, for a town of so many."""
    usual = float(np.clip(total / FEWEST_PARTS, *PART_SIZES[scenario.mode]))
    return max(scenario.traffic.vehicles_per_zone or usual, total / MOST_PARTS)


class Parts:
    def __init__(self, town: Town, total: float) -> None:
        self._frontage, self._roads, self._safe = town.frontage, town.roads, town.safe
        self._divider, self._scenario = Divider(town.roads, town.can_leave), town.scenario
        self._size, self._can_leave = part_size(town.scenario, total), town.can_leave

    def of(self, zone: Origin, namer: Namer) -> Iterator[Origin]:
        """A zone's parts, or else itself, with names. With a population, tiles are divided too."""
        ours = zone.kind in ("automatic", "shadow")
        divide = self._scenario.divide or (ours and zone.residents is not None)
        parts = self._divided(zone) if divide else []
        if ours:
            for part in self._zones(zone, parts) if len(parts) > 1 else [zone]:
                name = namer.name(zone.name, part.junctions, "Zone")
                if zone.kind == "shadow":
                    name = namer.unique(nearby(name, self._scenario.report.language))
                yield replace(part, name=name)
            return
        name = namer.name(zone.name, zone.junctions, "Zone")
        if len(parts) > 1:
            zones = self._zones(zone, parts)
            for part, own in zip(zones, parts, strict=True):
                others = [street for one in zones if one is not part for street in one.streets]
                # One street tells where it is, unless other parts have homes on that street too.
                streets = part.streets[: 2 if set(part.streets[:1]) & set(others) else 1]
                where = describe(
                    own.sides, streets, self._bearing(own, parts), self._scenario.report.language
                )
                yield replace(part, name=namer.unique(f"{name}, {where}"), part_of=name)
        elif divide and is_code(zone.name) and (main := namer.streets_at(zone.junctions)):
            yield replace(zone, name=namer.unique(f"{name} ({main[0]})"), part_of=name)
        else:
            yield replace(zone, name=name)

    def _divided(self, zone: Origin) -> list[Part]:
        origins = zone.members[~self._safe[zone.members]]
        if zone.junction != UNCHOSEN or len(origins) < 2 or zone.vehicles == 0:
            return []
        if zone.vehicles and zone.vehicles <= self._size and self._can_leave[origins].all():
            return []
        land = self._roads.area(zone.geometry)
        homes = self._frontage.lots_in(land) if zone.residents is None else zone.residents
        homes = homes.take(homes.vehicles > 0)
        if not len(homes):
            return []
        # Without a count, the homes' weights are metres of street.
        size = (
            self._size * homes.vehicles.sum() / zone.vehicles
            if zone.vehicles
            else STREET_PER_ZONE_M
        )
        whole = Part(homes, homes.leaving_by(origins, self._roads.xy), land, {})
        return self._divider.parts(whole, size)

    @staticmethod
    def _bearing(part: Part, parts: list[Part]) -> str:
        middles = [other.homes.xy.mean(axis=0) for other in parts]
        return compass_point(part.homes.xy.mean(axis=0) - np.mean(middles, axis=0))

    def _zones(self, zone: Origin, parts: list[Part]) -> list[Origin]:
        """The parts share the zone's counts. Each has the junctions by which its homes leave."""
        weights = np.array([part.vehicles for part in parts])
        households = np.array([np.nansum(part.homes.households) for part in parts])
        households = households if households.any() else weights
        streets = lived_on(self._roads, [part.homes for part in parts])
        zones = []
        for number, part in enumerate(parts):
            land = part.land or shapely.multipoints(part.homes.xy).convex_hull.buffer(SETBACK_M)
            zones.append(
                replace(
                    zone,
                    geometry=shapely.make_valid(self._roads.degrees(land), method="structure"),
                    members=np.unique(part.junction),
                    vehicles=zone.vehicles and zone.vehicles * weights[number] / weights.sum(),
                    homes=zone.homes and zone.homes * households[number] / households.sum(),
                    streets=streets[number],
                    residents=None if zone.residents is None else part.homes,
                )
            )
        return zones
