"""The zones to evacuate: the planner's places on the roads, or tiles of the evacuated area."""

from dataclasses import replace
from itertools import chain, count

import numpy as np
import shapely

from routeplan.demand.homes import Homes
from routeplan.demand.origin import Kind, Origin
from routeplan.demand.tiling import OUTLINE_M, neighbourhoods, outlines
from routeplan.demand.town import Town
from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import components
from routeplan.hazard.exposure import hazard_area
from routeplan.progress import CountNote, Notes
from routeplan.roads.network import objects
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.snapping import (
    TOO_FAR_M,
    SnapPoint,
    note_if_far,
    require_snap_points,
    snap_points,
)
from routeplan.roads.splitting import Connectors, add_connectors, with_junctions
from routeplan.scenario.inputs import Inputs, Place
from routeplan.scenario.limits import PLACES


def evacuated_area(projected: ProjectedNetwork, inputs: Inputs, notes: Notes) -> shapely.Geometry:
    """The hazard (in the city, if it reaches there), else the city, else all; projected."""
    city = None if inputs.city is None else projected.area(inputs.city)
    if not inputs.hazards:
        return city or shapely.multipoints(projected.xy).envelope.buffer(OUTLINE_M)
    hazard = hazard_area(projected, inputs.hazards)
    if city is None or not len(_street_junctions(projected, hazard & city)):
        return hazard
    if not inputs.zones and len(_street_junctions(projected, hazard - city)):
        notes.add(CountNote("The hazard goes on beyond the city; only the part inside has zones."))
    return hazard & city


def between_junctions(projected: ProjectedNetwork, area: shapely.Geometry) -> list[Place]:
    """The patches of an area that a street crosses with no junction, and that tiles would miss."""
    return [
        Place(None, projected.degrees(patch), "a part of the evacuated area")
        for patch in shapely.get_parts(area)
        if patch.area > 0
        and not len(_street_junctions(projected, patch))
        and projected.streets[projected.lengths_in(patch)[0]].any()
    ]


def likely_origins(
    projected: ProjectedNetwork, places: list[Place], area: shapely.Geometry | None
) -> Flags:
    """Junctions at which routes may begin, for telling which roads they can reach."""
    segments = projected.network.segments
    component = components(segments.tail, segments.head, len(projected.xy), strong=True)
    size = np.bincount(component)[component]
    origins = np.zeros(len(component), dtype=bool)
    # A county has thousands of point zones, and most are settled by one query for them all.
    points = [place.geometry for place in places if not place.geometry.area]
    projected_points = projected.project(np.array(points, dtype=object))
    point, nearest = projected.line_tree.query_nearest(projected_points, TOO_FAR_M)
    on_street = projected.streets[nearest]
    origins[segments.head[nearest[on_street]]] = True
    settled = {id(points[number]) for number in point[on_street]}
    for place in (place for place in places if id(place.geometry) not in settled):
        if not len(members := _members(projected, place)):
            snaps = snap_points(projected, projected.project(place.geometry), projected.streets, 0)
            origins[segments.head[[snap.segment for snap in snaps]]] = True
        # A stub that nothing leads to would make itself look reachable.
        origins[members[size[members] == size[members].max(initial=0)]] = True
    if area is not None:
        members = _street_junctions(projected, area)
        origins[members[size[members] == size[members].max(initial=0)]] = True
    return origins


def join_zones(
    projected: ProjectedNetwork,
    places: list[Place],
    inputs: Inputs,
    entrances: list[Ints],
    safe_distance_m: float,
    notes: Notes,
) -> tuple[Connectors, list[Origin]]:
    """Each place as a zone. One with no junction to leave from joins the nearest street."""
    hazard = hazard_area(projected, inputs.hazards)
    arrived = projected.flags(*entrances)
    out_of_danger = arrived if inputs.destinations else ~projected.near(hazard, safe_distance_m)
    zones = [zone_at(projected, place, inputs, entrances) for place in places]
    snaps: dict[int, SnapPoint | None] = {}
    for number, zone in enumerate(zones):
        if not zone.safe and (
            ground := _between_junctions(projected, zone, hazard, arrived, out_of_danger)
        ):
            snaps[number] = _snap(projected, zone, ground, notes)
    if zones and list(snaps.values()) == [None] * len(zones):
        require_snap_points(projected, zones[0].geometry, zones[0].label, projected.streets)

    connectors, junctions = _connected(projected, zones, snaps)
    for number, junction in junctions.items():
        zone, beyond = zones[number], float(snaps[number] is None)
        zones[number] = replace(
            zone, junction=junction, members=zone.members[:0], beyond_roads=beyond
        )
    return connectors, zones


def tiles(
    town: Town,
    area: shapely.Geometry,
    taken: Flags,
    homes: Homes | None = None,
    kind: Kind = "automatic",
) -> list[Origin]:
    """Zones for the junctions in a projected area, and for those by which its `homes` leave."""
    projected = town.roads
    junctions = np.setdiff1d(_street_junctions(projected, area), np.flatnonzero(taken))
    if homes is not None:
        apart = homes.take(~np.isin(homes.near, junctions) & ~np.isin(homes.far, junctions))
        ends = np.where(taken[apart.near], apart.far, apart.near)
        junctions = np.union1d(junctions, ends[~taken[ends]])
    groups = neighbourhoods(projected, junctions, town.can_leave)
    if len(groups) > PLACES:
        raise InputError(
            f"This area makes {len(groups):,} zones, and the limit is {PLACES:,}. "
            "Narrow it with --hazard, or give your own zones with --from."
        )
    if not groups:
        return []
    _note_stubs(town, np.setdiff1d(junctions, np.concatenate(groups)))
    shapes = projected.degrees(objects(outlines(projected, groups, area, homes)))
    return [
        Origin("", shape, "a neighbourhood", kind, group)
        for shape, group in zip(shapes, groups, strict=True)
    ]


def _note_stubs(town: Town, stubs: Ints) -> None:
    street_m, junctions = town.roads.street_m, town.roads.network.junctions
    if len(stuck := stubs[~town.can_leave[stubs]]):
        worst = stuck[street_m[stuck].argmax()]
        town.notes.add(
            f"{street_m[stuck].sum():,.0f} m of street, in short stubs such as the one at "
            f"{junctions.lat[worst]:.5f},{junctions.lon[worst]:.5f}, has no way out in the road "
            "data and is in no zone."
        )


def zone_at(
    projected: ProjectedNetwork, place: Place, inputs: Inputs, entrances: list[Ints]
) -> Origin:
    """One that lies within a destination has arrived there, and counts towards its occupancy."""
    zone = Origin(
        name=place.name or "",
        geometry=place.geometry,
        label=place.source,
        kind="extra" if place.extra else "given" if inputs.zones else "automatic",
        members=_members(projected, place),
        vehicles=place.vehicles,
        homes=place.homes,
    )
    pairs = zip(inputs.destinations, entrances, strict=True)
    met = [(to.geometry, own) for to, own in pairs if to.geometry.intersects(place.geometry)]
    if not shapely.union_all([shape for shape, _ in met if shape.area]).covers(place.geometry):
        return zone
    junctions = np.concatenate([own for _, own in met])
    distances_m = shapely.distance(
        projected.points[junctions], projected.project(place.geometry.centroid)
    )
    return replace(zone, junction=int(junctions[distances_m.argmin()]), safe=True)


def _between_junctions(
    projected: ProjectedNetwork,
    zone: Origin,
    hazard: shapely.Geometry,
    arrived: Flags,
    out_of_danger: Flags,
) -> shapely.Geometry | None:
    """The projected ground that a zone must leave, if none of its junctions can stand for it."""
    if zone.geometry.area and out_of_danger[zone.members].all():
        exposed = projected.area(zone.geometry) & hazard
        if exposed.area and projected.streets[projected.lengths_in(exposed)[0]].any():
            return exposed
    return projected.project(zone.geometry) if arrived[zone.members].all() else None


def _snap(
    projected: ProjectedNetwork, zone: Origin, ground: shapely.Geometry, notes: Notes
) -> SnapPoint | None:
    """None for an area that is far from every road. For a point, that is a mistake."""
    snaps = snap_points(projected, ground, projected.streets, 0)
    if not (snaps or zone.geometry.area):
        snaps = require_snap_points(projected, zone.geometry, zone.label, projected.streets)
    for snap in snaps[:1]:
        note_if_far(projected, snap, zone.label, notes)
    return snaps[0] if snaps else None


def _connected(
    projected: ProjectedNetwork, zones: list[Origin], snaps: dict[int, SnapPoint | None]
) -> tuple[Connectors, dict[int, int]]:
    """Also gives each zone's junction. That of a zone with no snap point leads nowhere."""
    joining = {number: snap for number, snap in snaps.items() if snap}
    connectors = add_connectors(projected, list(joining.values()))
    roadless = [number for number in snaps if number not in joining]
    middles = [zones[number].geometry.representative_point() for number in roadless]
    junctions = chain(connectors.junctions, count(len(connectors.network.junctions)))
    network = with_junctions(connectors.network, middles, "from")
    numbered = dict(zip([*joining, *roadless], junctions, strict=False))
    return replace(connectors, network=network), numbered


def _members(projected: ProjectedNetwork, place: Place) -> Ints:
    area = projected.area(place.geometry) if place.geometry.area else shapely.Polygon()
    return _street_junctions(projected, area)


def _street_junctions(projected: ProjectedNetwork, area: shapely.Geometry) -> Ints:
    """The junctions in a projected area that are on streets, not only on motorways."""
    junctions = projected.junctions_in(area)
    return junctions[projected.street_m[junctions] > 0]
