"""The neighbourhoods that one closure cuts off from safety."""

from collections import defaultdict

import numpy as np
import shapely

from routeplan.plan.traffic import OneWayOut
from routeplan.planning.assembly import OUTLINE_DEGREES
from routeplan.planning.atlas import MAIN_ROADS, Atlas
from routeplan.planning.traffic.choke_roads import CUT_OFF, FREE, ChokeRoads
from routeplan.planning.traffic.model import TrafficModel
from routeplan.roads.network import Access, Flags, Floats, Ints, Segments


def one_way_out(model: TrafficModel) -> list[OneWayOut]:
    """Those that reach into the evacuated area, with the most homes, then most street, first."""
    evacuation, chokes = model.evacuation, model.chokes
    network, atlas = evacuation.network, Atlas.of(evacuation.network)
    rows = np.flatnonzero(atlas.once_per_road & model.built)
    rows = rows[np.argsort(chokes.of_road[network.segments.road[rows]], kind="stable")]
    roads = network.segments.take(rows)
    places = chokes.of_road[roads.road]
    # One side of a divided main road has one way on, but it is no neighbourhood.
    whole = evacuation.whole == np.arange(len(evacuation.whole))
    one_way = np.bincount(network.segments.road[whole])[roads.road] == 1
    lived_on = atlas.streets[rows] & ~(one_way & atlas.of_kind(*MAIN_ROADS)[rows])
    lived_on &= (roads.access != Access.CLOSED) & (places != CUT_OFF)
    street_m = chokes.totals(places, roads.length_m * lived_on)

    outermost, nested, most = _worth_telling(chokes, street_m, roads.length_m[lived_on].sum())
    homes_at, junction_places = _homes(model, roads, lived_on)
    homes = chokes.totals(junction_places, np.nan_to_num(homes_at))
    counted = chokes.totals(junction_places, np.isfinite(homes_at)) > 0
    evacuated = chokes.totals(junction_places, evacuation.evacuated) > 0
    leaves_data = chokes.totals(junction_places, network.junctions.cut) > 0
    long_enough = (street_m > 0) & (street_m >= evacuation.scenario.traffic.one_way_out_min_m)

    areas, lon, lat = [], network.junctions.lon, network.junctions.lat
    for choke in np.flatnonzero((outermost | nested) & evacuated & long_enough).tolist():
        behind = np.arange(*places.searchsorted([choke, chokes.end[choke]]))
        streets = roads.take(behind)
        row = int(np.argmax(streets.road == chokes.road[choke]))
        ends = np.array([streets.tail[row], streets.head[row]])
        outer = ends[chokes.behind(choke, chokes.of_junction[ends]).argmin()]
        areas.append(
            OneWayOut(
                name=_main_street(streets.take(lived_on[behind])),
                choke_street=next(iter(streets.names[row]), ""),
                choke_point=(round(lon[outer], 7), round(lat[outer], 7)),
                street_length_m=street_m[choke],
                homes=max(homes[choke], 0) if counted[choke] else None,
                most_streets=most[choke],
                nested=nested[choke],
                leaves_data=leaves_data[choke],
                geometry=_lines(streets),
            )
        )
    return sorted(areas, key=lambda area: (-(area.homes or 0), -area.street_length_m, area.name))


def _worth_telling(
    chokes: ChokeRoads, street_m: Floats, all_m: float
) -> tuple[Flags, Flags, Flags]:
    """The outermost chokes; those that branch off the trunk; and the trunk.

    Where one road cuts off most of the network, the neighbourhoods behind it still matter. The
    trunk is that road, and each next choke that holds most of what the last one held.
    """
    outermost = chokes.parent == FREE
    heavy = street_m > np.where(outermost, all_m, street_m[chokes.parent]) / 2
    trunk = heavy & outermost
    for choke in np.flatnonzero(heavy & ~outermost):
        trunk[choke] = trunk[chokes.parent[choke]]
    return outermost, ~outermost & ~trunk & trunk[chokes.parent], trunk


def _homes(model: TrafficModel, roads: Segments, lived_on: Flags) -> tuple[Floats, Ints]:
    """Each junction's homes, NaN where they are not known, and its place among the chokes."""
    evacuation, places = model.evacuation, model.chokes.of_junction.copy()
    homes = np.full(len(places), np.nan)
    ends, lengths_m = np.r_[roads.tail, roads.head], np.tile(roads.length_m * lived_on, 2)
    street_m = np.bincount(ends, lengths_m, len(places)) + 1e-9
    for start in evacuation.starts:
        if len(start.own_road):
            road = evacuation.network.segments.road[start.own_road[0]]
            places[start.junction] = model.chokes.of_road[road]
        if start.homes is not None:
            members = start.members if len(start.members) else np.array([start.junction])
            spread = start.homes * street_m[members] / street_m[members].sum()
            homes[members] = np.nan_to_num(homes[members]) + spread
    return homes, places


def _main_street(streets: Segments) -> str:
    length_m: dict[str, float] = defaultdict(float)
    for names, metres in zip(streets.names, streets.length_m, strict=True):
        if names:
            length_m[names[0]] += metres
    return max(sorted(length_m), key=length_m.__getitem__, default="")


def _lines(streets: Segments) -> dict[str, object]:
    lines = shapely.simplify(streets.shape, OUTLINE_DEGREES)
    coordinates = [shapely.get_coordinates(line).round(6).tolist() for line in lines]
    return {"type": "MultiLineString", "coordinates": coordinates}
