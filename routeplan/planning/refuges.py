"""Safety: the planner's destinations joined to the roads, or assumed exits."""

from dataclasses import replace

import numpy as np
import shapely

from routeplan.planning.atlas import Atlas
from routeplan.planning.evacuation import Refuge, RouteGraph
from routeplan.planning.exposure import flat_area
from routeplan.planning.joining import split_roads
from routeplan.planning.naming import Namer
from routeplan.planning.reach import reachable
from routeplan.planning.spots import AT_JUNCTION_M, Spot, note_if_far, require_spots
from routeplan.progress import Notes
from routeplan.roads.network import Access, Flags, Ints, Network
from routeplan.scenario.inputs import Inputs, Place

ON_MOTORWAY_M = 15.0  # a place farther off is beside the motorway, and reached by other roads
OTHER_ROAD_M = 60.0  # how much farther a road may be, if the nearest cannot be reached


def join_destinations(atlas: Atlas, inputs: Inputs, origins: Flags) -> tuple[Network, list[Ints]]:
    """The network with a junction at each point destination, and each one's junctions."""
    segments, places = atlas.network.segments, inputs.destinations
    usable = segments.access <= Access.LOCAL
    reached = (
        usable & reachable(segments.tail[usable], segments.head[usable], origins)[segments.tail]
    )
    inside = [_junctions_in(atlas, place) for place in places]
    spots = [
        [] if len(junctions) else _entrances(atlas, place, reached, inputs.notes)
        for place, junctions in zip(places, inside, strict=True)
    ]
    network, added = split_roads(atlas, [spot for own in spots for spot in own], "to")
    joined = np.split(np.array(added, dtype=np.int64), np.cumsum([len(own) for own in spots]))
    return network, [np.union1d(*pair) for pair in zip(inside, joined, strict=False)]


def given_refuges(
    atlas: Atlas, places: list[Place], junctions: list[Ints], notes: Notes
) -> list[Refuge]:
    """Places that the roads cannot tell apart become one refuge, with the room of them all."""
    namer = Namer(atlas, (place.name for place in places))
    refuges: list[Refuge] = []
    owner = np.full(len(atlas.xy), -1)
    for place, own in zip(places, junctions, strict=True):
        free = own[owner[own] < 0]
        if len(free):
            owner[free] = len(refuges)
            name = namer.name(place.name, free, "Destination")
            refuges.append(Refuge(name, place.geometry, free, False, place.capacity))
            continue
        first = refuges[owner[own[0]]]
        notes.add(f"{place.source} joins the roads where {first.name} does; they count as one.")
        both = (
            None
            if first.capacity is None or place.capacity is None
            else first.capacity + place.capacity
        )
        name = f"{first.name} / {place.name}" if place.name else first.name
        refuges[owner[own[0]]] = replace(first, name=name, capacity=both)
    return refuges


def assumed_refuges(atlas: Atlas, exits: Flags) -> list[Refuge]:
    namer, junctions = Namer(atlas), atlas.network.junctions
    points = shapely.points(junctions.lon[exits], junctions.lat[exits])
    return [
        Refuge(" & ".join(namer.streets_at(own)[:2]) or "Exit", point, own, assumed=True)
        for own, point in zip(np.flatnonzero(exits).reshape(-1, 1), points, strict=True)
    ]


def mark_unreachable(refuges: list[Refuge], graph: RouteGraph, origins: list[int]) -> list[Refuge]:
    reached = graph.junction[graph.reached_from(graph.source[origins])]
    return [
        refuge
        if np.isin(refuge.junctions, reached).any()
        else replace(refuge, junctions=refuge.junctions[:0])
        for refuge in refuges
    ]


def _junctions_in(atlas: Atlas, place: Place) -> Ints:
    if place.geometry.geom_type == "Point":
        return np.zeros(0, dtype=np.int64)
    return atlas.junctions_in(flat_area(atlas, place.geometry))


def _entrances(atlas: Atlas, place: Place, reached: Flags, notes: Notes) -> list[Spot]:
    """The nearest road that can be reached, and its other carriageway if it is divided."""
    segments = atlas.network.segments
    spots = require_spots(atlas, place.geometry, place.source, np.ones_like(reached), 0)
    if atlas.streets[spots[0].segment] or spots[0].distance_m > ON_MOTORWAY_M:
        among = atlas.streets
    else:
        among = np.ones_like(reached)
    spots = require_spots(atlas, place.geometry, place.source, among, OTHER_ROAD_M)
    nearest, *others = [spot for spot in spots if reached[spot.segment]] or spots[:1]
    note_if_far(atlas, nearest, place.source, notes)
    if nearest.distance_m > spots[0].distance_m + AT_JUNCTION_M:
        notes.add(
            f"No zone can reach the road nearest to {place.name or place.source}, so its routes "
            f"end {nearest.distance_m:,.0f} m from it. Check that people can get there."
        )

    def one_way(spot: Spot) -> bool:
        return bool((segments.road == segments.road[spot.segment]).sum() == 1)

    twins = [
        spot
        for spot in others
        if segments.names[spot.segment][:1] == segments.names[nearest.segment][:1] != ()
        and segments.kind[spot.segment] == segments.kind[nearest.segment]
        and _heading(atlas, spot) @ _heading(atlas, nearest) < -0.8
        and one_way(spot)
        and one_way(nearest)
    ]
    return [nearest, *twins[:1]]


def _heading(atlas: Atlas, spot: Spot) -> np.ndarray:
    line = atlas.lines[spot.segment]
    around = np.clip(spot.along * line.length + np.array([-5, 5]), 0, line.length)
    before, after = shapely.get_coordinates(shapely.line_interpolate_point(line, around))
    return np.asarray((after - before) / max(np.hypot(*(after - before)), 1e-9))
