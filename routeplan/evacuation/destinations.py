"""Safety: the planner's destinations joined to the roads, or assumed exits."""

from dataclasses import replace

import numpy as np
import shapely

from routeplan.demand.naming import Namer
from routeplan.evacuation.problem import Destination, RouteGraph
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import reachable
from routeplan.hazard.exposure import projected_area
from routeplan.progress import Notes
from routeplan.roads.network import Access, Network
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.snapping import AT_JUNCTION_M, SnapPoint, note_if_far, require_snap_points
from routeplan.roads.splitting import split_roads
from routeplan.scenario.inputs import Inputs, Place

ON_MOTORWAY_M = 15.0  # a place farther off is beside the motorway, and reached by other roads
OTHER_ROAD_M = 60.0  # how much farther a road may be, if the nearest cannot be reached


def join_destinations(
    projected: ProjectedNetwork, inputs: Inputs, origins: Flags
) -> tuple[Network, list[Ints]]:
    """The network with a junction at each point destination, and each one's junctions."""
    segments, places = projected.network.segments, inputs.destinations
    usable = segments.access <= Access.LOCAL
    reached = (
        usable & reachable(segments.tail[usable], segments.head[usable], origins)[segments.tail]
    )
    inside = [_junctions_in(projected, place) for place in places]
    snaps = [
        [] if len(junctions) else _entrances(projected, place, reached, inputs.notes)
        for place, junctions in zip(places, inside, strict=True)
    ]
    network, added = split_roads(projected, [snap for own in snaps for snap in own], "to")
    joined = np.split(np.array(added, dtype=np.int64), np.cumsum([len(own) for own in snaps]))
    return network, [np.union1d(*pair) for pair in zip(inside, joined, strict=False)]


def given_destinations(
    projected: ProjectedNetwork, places: list[Place], junctions: list[Ints], notes: Notes
) -> list[Destination]:
    """Places that the roads cannot tell apart become one destination, with the room of them all."""
    namer = Namer(projected, (place.name for place in places))
    destinations: list[Destination] = []
    owner = np.full(len(projected.xy), -1)
    for place, own in zip(places, junctions, strict=True):
        free = own[owner[own] < 0]
        if len(free):
            owner[free] = len(destinations)
            name = namer.name(place.name, free, "Destination")
            destinations.append(Destination(name, place.geometry, free, False, place.capacity))
            continue
        first = destinations[owner[own[0]]]
        notes.add(f"{place.source} joins the roads where {first.name} does; they count as one.")
        both = (
            None
            if first.capacity is None or place.capacity is None
            else first.capacity + place.capacity
        )
        name = f"{first.name} / {place.name}" if place.name else first.name
        destinations[owner[own[0]]] = replace(first, name=name, capacity=both)
    return destinations


def assumed_destinations(projected: ProjectedNetwork, exits: Flags) -> list[Destination]:
    namer, junctions = Namer(projected), projected.network.junctions
    points = shapely.points(junctions.lon[exits], junctions.lat[exits])
    return [
        Destination(" & ".join(namer.streets_at(own)[:2]) or "Exit", point, own, assumed=True)
        for own, point in zip(np.flatnonzero(exits).reshape(-1, 1), points, strict=True)
    ]


def mark_unreachable(
    destinations: list[Destination], graph: RouteGraph, origins: list[int]
) -> list[Destination]:
    reached = graph.junction[graph.reached_from(graph.source[origins])]
    return [
        destination
        if np.isin(destination.junctions, reached).any()
        else replace(destination, junctions=destination.junctions[:0])
        for destination in destinations
    ]


def _junctions_in(projected: ProjectedNetwork, place: Place) -> Ints:
    if place.geometry.geom_type == "Point":
        return np.zeros(0, dtype=np.int64)
    return projected.junctions_in(projected_area(projected, place.geometry))


def _entrances(
    projected: ProjectedNetwork, place: Place, reached: Flags, notes: Notes
) -> list[SnapPoint]:
    """The nearest road that can be reached, and its other carriageway if it is divided."""
    segments = projected.network.segments
    snaps = require_snap_points(projected, place.geometry, place.source, np.ones_like(reached), 0)
    if projected.streets[snaps[0].segment] or snaps[0].distance_m > ON_MOTORWAY_M:
        among = projected.streets
    else:
        among = np.ones_like(reached)
    snaps = require_snap_points(projected, place.geometry, place.source, among, OTHER_ROAD_M)
    nearest, *others = [snap for snap in snaps if reached[snap.segment]] or snaps[:1]
    note_if_far(projected, nearest, place.source, notes)
    if nearest.distance_m > snaps[0].distance_m + AT_JUNCTION_M:
        notes.add(
            f"No zone can reach the road nearest to {place.name or place.source}, so its routes "
            f"end {nearest.distance_m:,.0f} m from it. Check that people can get there."
        )

    def one_way(snap: SnapPoint) -> bool:
        return bool((segments.road == segments.road[snap.segment]).sum() == 1)

    twins = [
        snap
        for snap in others
        if segments.names[snap.segment][:1] == segments.names[nearest.segment][:1] != ()
        and segments.kind[snap.segment] == segments.kind[nearest.segment]
        and _heading(projected, snap) @ _heading(projected, nearest) < -0.8
        and one_way(snap)
        and one_way(nearest)
    ]
    return [nearest, *twins[:1]]


def _heading(projected: ProjectedNetwork, snap: SnapPoint) -> np.ndarray:
    line = projected.lines[snap.segment]
    around = np.clip(snap.along * line.length + np.array([-5, 5]), 0, line.length)
    before, after = shapely.get_coordinates(shapely.line_interpolate_point(line, around))
    return np.asarray((after - before) / max(np.hypot(*(after - before)), 1e-9))
