"""How many vehicles each zone has, where no population says."""

from dataclasses import replace
from typing import Literal

import numpy as np

from routeplan.demand.counting.coverage import extent, shares_in, shares_on_the_map
from routeplan.demand.homes import LOT_WIDTH_M
from routeplan.demand.origin import Origin
from routeplan.demand.tally import Tally
from routeplan.demand.town import Town
from routeplan.graphs.arrays import Floats
from routeplan.roads.network import objects
from routeplan.roads.snapping import TOO_FAR_M

MOSTLY = 0.5  # a zone with less of its area on the map lies beyond the road data
_HOW = {
    "counts": "in proportion to their own counts",
    "streets": "by length of street, residential streets counting most",
    "equally": "equally",
}


def marked_if_beyond_roads(town: Town, zones: list[Origin]) -> list[Origin]:
    if not any(zone.geometry.area for zone in zones):
        return zones
    shapes = objects(town.roads.area(zone.geometry) for zone in zones)
    covered = shares_in(extent(town.roads, TOO_FAR_M), shapes).tolist()
    return [
        replace(zone, beyond_roads=1 - share) if share < MOSTLY and not zone.beyond_roads else zone
        for zone, share in zip(zones, covered, strict=True)
    ]


def counted(town: Town, zones: list[Origin]) -> tuple[list[Origin], Tally]:
    """The zones' own counts, or a total spread over them. A population is never invented."""
    total, inputs = town.scenario.vehicles, town.inputs
    uncounted = [zone.label for zone in zones if zone.vehicles is None]
    if total is None:
        if 0 < len(uncounted) < len(zones):
            town.notes.add(
                f"{len(uncounted)} of {len(zones)} zones, such as {uncounted[0]}, have no count "
                "of vehicles, households or people. The clearance time leaves them out."
            )
        given = sum(zone.vehicles or 0 for zone in zones) + inputs.outside_hazard
        return on_the_map(town, zones, Tally(given, outside_area=inputs.outside_hazard))

    counts = np.array([zone.vehicles or 0 for zone in zones])
    how: Literal["counts", "streets", "equally"] = "counts"
    if uncounted or not counts.any():
        how = "streets" if any(zone.geometry.area for zone in zones) else "equally"
    shares = counts / counts.sum() if how == "counts" else _shares_by_frontage(town, zones)
    unused = uncounted and counts.any()
    aside = f", and their own counts are not used, since {uncounted[0]} has none" if unused else ""
    town.notes.add(f"The total of {total:,.0f} was spread over the zones {_HOW[how]}{aside}.")
    pairs = zip(zones, shares.tolist(), strict=True)
    zones = [replace(zone, vehicles=total * share) for zone, share in pairs]
    tally = Tally(total, spread=how)
    return on_the_map(town, zones, tally) if how == "counts" else (zones, tally)


def on_the_map(town: Town, zones: list[Origin], tally: Tally) -> tuple[list[Origin], Tally]:
    """The zones less those of their people who live beyond the road data."""
    covered = np.array([1 - zone.beyond_roads for zone in zones])
    if (covered == 1).all():
        return zones, tally
    vehicles = np.array([zone.vehicles or 0 for zone in zones])
    shares = shares_on_the_map(vehicles, _frontage_m(town, zones), covered) * (covered > 0)
    lost = float(vehicles @ (1 - shares))
    zones = [
        replace(z, vehicles=z.vehicles and z.vehicles * share, homes=z.homes and z.homes * share)
        for z, share in zip(zones, shares.tolist(), strict=True)
    ]
    beyond, left = tally.beyond_roads + lost, tally.left_in_area + lost
    return zones, replace(tally, beyond_roads=beyond, left_in_area=left)


def _shares_by_frontage(town: Town, zones: list[Origin]) -> Floats:
    """A polygon has at least one lot. A point has no streets to measure: it is an average zone."""
    is_point = np.array([zone.geometry.area == 0 for zone in zones])
    weights = _frontage_m(town, zones).clip(min=LOT_WIDTH_M)
    weights[is_point] = 1 if is_point.all() else weights[~is_point].mean()
    weights[[zone.beyond_roads == 1 for zone in zones]] = 0
    return np.asarray(weights / weights.sum())


def _frontage_m(town: Town, zones: list[Origin]) -> Floats:
    shapes = (town.roads.area(zone.geometry) for zone in zones)
    return np.array([town.frontage.within_m(shape) if shape.area else 0.0 for shape in shapes])
