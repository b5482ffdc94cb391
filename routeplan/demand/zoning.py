"""The zones to evacuate: the planner's places on the roads, or tiles of the evacuated area."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from routeplan.demand.tiling import OUTLINE_M, neighbourhoods, outlines
from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import components
from routeplan.hazard.exposure import hazard_area, projected_area
from routeplan.progress import Notes
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.snapping import SnapPoint, note_if_far, require_snap_points, snap_points
from routeplan.roads.splitting import Connectors, add_connectors, with_junctions
from routeplan.scenario.inputs import Inputs, Place
from routeplan.scenario.limits import PLACES


@dataclass(frozen=True)
class Site:
    """A zone on the roads: a polygon's junctions, or else the one at which it joins."""

    place: Place
    members: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    junction: int | None = None
    sheltered: bool = False  # it lies within a destination's polygon

    @property
    def junctions(self) -> Ints:
        return self.members if self.junction is None else np.array([self.junction])


def evacuated_area(projected: ProjectedNetwork, inputs: Inputs) -> shapely.Geometry:
    """The hazard (in the city, if it reaches there), else the city, else all; laid flat."""
    city = None if inputs.city is None else projected_area(projected, inputs.city)
    if not inputs.hazards:
        return city or shapely.multipoints(projected.xy).envelope.buffer(OUTLINE_M)
    hazard = hazard_area(projected, inputs.hazards)
    if city is None or not len(_homes_in(projected, hazard & city)):
        return hazard
    if not inputs.zones and len(_homes_in(projected, hazard - city)):
        inputs.notes.add("The hazard goes on beyond the city; only the part inside has zones.")
    return hazard & city


def between_junctions(projected: ProjectedNetwork, area: shapely.Geometry) -> list[Place]:
    """The patches of an area that a street crosses with no junction, and that tiles would miss."""
    return [
        Place(None, projected.degrees(patch), "a part of the evacuated area")
        for patch in shapely.get_parts(area)
        if patch.area > 0
        and not len(_homes_in(projected, patch))
        and projected.streets[projected.lengths_in(patch)[0]].any()
    ]


def likely_origins(
    projected: ProjectedNetwork, places: list[Place], area: shapely.Geometry | None
) -> Flags:
    """Junctions that trips may start from, for telling which roads they can reach."""
    segments = projected.network.segments
    part = components(segments.tail, segments.head, len(projected.xy), strong=True)
    size = np.bincount(part)[part]
    origins = np.zeros(len(part), dtype=bool)
    for place in places:
        if not len(members := _members(projected, place)):
            snaps = snap_points(projected, projected.project(place.geometry), projected.streets, 0)
            origins[segments.head[[snap.segment for snap in snaps]]] = True
        # A stub that nothing leads to would make itself look reachable.
        origins[members[size[members] == size[members].max(initial=0)]] = True
    if area is not None:
        members = _homes_in(projected, area)
        origins[members[size[members] == size[members].max(initial=0)]] = True
    return origins


def join_zones(
    projected: ProjectedNetwork,
    places: list[Place],
    inputs: Inputs,
    entrances: list[Ints],
    safe_distance_m: float,
) -> tuple[Connectors, list[Site]]:
    """Points, and polygons that hold no junction to leave from, join the nearest street."""
    hazard = hazard_area(projected, inputs.hazards)
    arrived, clear = projected.flags(*entrances), ~projected.near(hazard, safe_distance_m)
    sites: list[Site] = []
    snaps: dict[int, SnapPoint] = {}
    roadless = []
    for number, place in enumerate(places):
        members, area = _members(projected, place), place.geometry.area
        calm = (arrived if inputs.destinations else clear)[members].all()
        if area and calm and (snap := _exposed_snap_point(projected, place, hazard)):
            snaps[number] = snap
        elif not arrived[members].all():
            sites.append(Site(place, members))
            continue
        elif area and not snap_points(
            projected, projected.project(place.geometry), projected.streets, 0
        ):
            roadless.append(number)
        else:
            snaps[number] = require_snap_points(
                projected, place.geometry, place.source, projected.streets
            )[0]
            note_if_far(projected, snaps[number], place.source, inputs.notes)
        sites.append(Site(place))
    if roadless and len(roadless) == len(places):
        require_snap_points(projected, places[0].geometry, places[0].source, projected.streets)

    connectors = add_connectors(projected, list(snaps.values()))
    junctions = dict(zip(snaps, connectors.junctions, strict=True))
    # An area far from every road stays in the plan, on a junction that leads nowhere.
    junctions.update((n, j) for j, n in enumerate(roadless, len(connectors.network.junctions)))
    middles = [places[number].geometry.representative_point() for number in roadless]
    connectors = replace(connectors, network=with_junctions(connectors.network, middles, "from"))
    shelters = shapely.union_all([to.geometry for to in inputs.destinations if to.geometry.area])
    return connectors, [
        replace(
            site, junction=junctions.get(number), sheltered=shelters.covers(site.place.geometry)
        )
        for number, site in enumerate(sites)
    ]


def tiles(
    projected: ProjectedNetwork,
    area: shapely.Geometry,
    can_leave: Flags,
    taken: Flags,
    notes: Notes,
) -> list[Site]:
    junctions = np.setdiff1d(_homes_in(projected, area), np.flatnonzero(taken))
    groups = neighbourhoods(projected, junctions, can_leave)
    if len(groups) > PLACES:
        raise InputError(
            f"This area makes {len(groups):,} zones, and the limit is {PLACES:,}. "
            "Narrow it with --hazard, or give your own zones with --from."
        )
    if not groups:
        return []
    stubs = np.setdiff1d(junctions, np.concatenate(groups))
    if len(stuck := stubs[~can_leave[stubs]]):
        worst = stuck[projected.street_m[stuck].argmax()]
        lon, lat = projected.network.junctions.lon[worst], projected.network.junctions.lat[worst]
        notes.add(
            f"{projected.street_m[stuck].sum():,.0f} m of street, in short stubs such as the one at "
            f"{lat:.5f},{lon:.5f}, has no way out in the road data and is in no zone."
        )
    shapes = projected.degrees(np.array(outlines(projected, groups, area), dtype=object))
    return [
        Site(Place(None, shape, "a neighbourhood"), group)
        for shape, group in zip(shapes, groups, strict=True)
    ]


def _exposed_snap_point(
    projected: ProjectedNetwork, place: Place, hazard: shapely.Geometry
) -> SnapPoint | None:
    """Where a street of a polygon runs through the hazard, between junctions."""
    exposed = projected_area(projected, place.geometry) & hazard
    if not exposed.area or not projected.streets[projected.lengths_in(exposed)[0]].any():
        return None
    return snap_points(projected, exposed, projected.streets, 0)[0]


def _members(projected: ProjectedNetwork, place: Place) -> Ints:
    area = projected_area(projected, place.geometry) if place.geometry.area else shapely.Polygon()
    return _homes_in(projected, area)


def _homes_in(projected: ProjectedNetwork, area: shapely.Geometry) -> Ints:
    """The junctions in a flat area that are on streets, not only on motorways."""
    junctions = projected.junctions_in(area)
    return junctions[projected.street_m[junctions] > 0]
