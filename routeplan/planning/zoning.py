"""The zones to evacuate: the planner's places on the roads, or tiles of the evacuated area."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.planning.atlas import Atlas
from routeplan.planning.exposure import flat_area, hazard_area
from routeplan.planning.joining import Driveways, add_driveways, with_junctions
from routeplan.planning.reach import components
from routeplan.planning.spots import Spot, note_if_far, require_spots, spots_near
from routeplan.planning.tiling import OUTLINE_M, neighbourhoods, outlines
from routeplan.progress import Notes
from routeplan.roads.network import Flags, Ints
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


def evacuated_area(atlas: Atlas, inputs: Inputs) -> shapely.Geometry:
    """The hazard (in the city, if it reaches there), else the city, else all; laid flat."""
    city = None if inputs.city is None else flat_area(atlas, inputs.city)
    if not inputs.hazards:
        return city or shapely.multipoints(atlas.xy).envelope.buffer(OUTLINE_M)
    hazard = hazard_area(atlas, inputs.hazards)
    if city is None or not len(_homes_in(atlas, hazard & city)):
        return hazard
    if not inputs.zones and len(_homes_in(atlas, hazard - city)):
        inputs.notes.add("The hazard goes on beyond the city; only the part inside has zones.")
    return hazard & city


def between_junctions(atlas: Atlas, area: shapely.Geometry) -> list[Place]:
    """The patches of an area that a street crosses with no junction, and that tiles would miss."""
    return [
        Place(None, atlas.degrees(patch), "a part of the evacuated area")
        for patch in shapely.get_parts(area)
        if patch.area > 0
        and not len(_homes_in(atlas, patch))
        and atlas.streets[atlas.lengths_in(patch)[0]].any()
    ]


def likely_origins(atlas: Atlas, places: list[Place], area: shapely.Geometry | None) -> Flags:
    """Junctions that trips may start from, for telling which roads they can reach."""
    segments = atlas.network.segments
    part = components(segments.tail, segments.head, len(atlas.xy), strong=True)
    size = np.bincount(part)[part]
    origins = np.zeros(len(part), dtype=bool)
    for place in places:
        if not len(members := _members(atlas, place)):
            spots = spots_near(atlas, atlas.flat(place.geometry), atlas.streets, 0)
            origins[segments.head[[spot.segment for spot in spots]]] = True
        # A stub that nothing leads to would make itself look reachable.
        origins[members[size[members] == size[members].max(initial=0)]] = True
    if area is not None:
        members = _homes_in(atlas, area)
        origins[members[size[members] == size[members].max(initial=0)]] = True
    return origins


def join_zones(
    atlas: Atlas, places: list[Place], inputs: Inputs, entrances: list[Ints], safe_distance_m: float
) -> tuple[Driveways, list[Site]]:
    """Points, and polygons that hold no junction to leave from, join the nearest street."""
    hazard = hazard_area(atlas, inputs.hazards)
    arrived, clear = atlas.flags(*entrances), ~atlas.near(hazard, safe_distance_m)
    sites: list[Site] = []
    spots: dict[int, Spot] = {}
    roadless = []
    for number, place in enumerate(places):
        members, area = _members(atlas, place), place.geometry.area
        calm = (arrived if inputs.destinations else clear)[members].all()
        if area and calm and (spot := _exposed_spot(atlas, place, hazard)):
            spots[number] = spot
        elif not arrived[members].all():
            sites.append(Site(place, members))
            continue
        elif area and not spots_near(atlas, atlas.flat(place.geometry), atlas.streets, 0):
            roadless.append(number)
        else:
            spots[number] = require_spots(atlas, place.geometry, place.source, atlas.streets)[0]
            note_if_far(atlas, spots[number], place.source, inputs.notes)
        sites.append(Site(place))
    if roadless and len(roadless) == len(places):
        require_spots(atlas, places[0].geometry, places[0].source, atlas.streets)

    driveways = add_driveways(atlas, list(spots.values()))
    junctions = dict(zip(spots, driveways.junctions, strict=True))
    # An area far from every road stays in the plan, on a junction that leads nowhere.
    junctions.update((n, j) for j, n in enumerate(roadless, len(driveways.network.junctions)))
    middles = [places[number].geometry.representative_point() for number in roadless]
    driveways = replace(driveways, network=with_junctions(driveways.network, middles, "from"))
    shelters = shapely.union_all([to.geometry for to in inputs.destinations if to.geometry.area])
    return driveways, [
        replace(
            site, junction=junctions.get(number), sheltered=shelters.covers(site.place.geometry)
        )
        for number, site in enumerate(sites)
    ]


def tiles(
    atlas: Atlas, area: shapely.Geometry, can_leave: Flags, taken: Flags, notes: Notes
) -> list[Site]:
    junctions = np.setdiff1d(_homes_in(atlas, area), np.flatnonzero(taken))
    groups = neighbourhoods(atlas, junctions, can_leave)
    if len(groups) > PLACES:
        raise InputError(
            f"This area makes {len(groups):,} zones, and the limit is {PLACES:,}. "
            "Narrow it with --hazard, or give your own zones with --from."
        )
    if not groups:
        return []
    stubs = np.setdiff1d(junctions, np.concatenate(groups))
    if len(stuck := stubs[~can_leave[stubs]]):
        worst = stuck[atlas.street_m[stuck].argmax()]
        lon, lat = atlas.network.junctions.lon[worst], atlas.network.junctions.lat[worst]
        notes.add(
            f"{atlas.street_m[stuck].sum():,.0f} m of street, in short stubs such as the one at "
            f"{lat:.5f},{lon:.5f}, has no way out in the road data and is in no zone."
        )
    shapes = atlas.degrees(np.array(outlines(atlas, groups, area), dtype=object))
    return [
        Site(Place(None, shape, "a neighbourhood"), group)
        for shape, group in zip(shapes, groups, strict=True)
    ]


def _exposed_spot(atlas: Atlas, place: Place, hazard: shapely.Geometry) -> Spot | None:
    """Where a street of a polygon runs through the hazard, between junctions."""
    exposed = flat_area(atlas, place.geometry) & hazard
    if not exposed.area or not atlas.streets[atlas.lengths_in(exposed)[0]].any():
        return None
    return spots_near(atlas, exposed, atlas.streets, 0)[0]


def _members(atlas: Atlas, place: Place) -> Ints:
    area = flat_area(atlas, place.geometry) if place.geometry.area else shapely.Polygon()
    return _homes_in(atlas, area)


def _homes_in(atlas: Atlas, area: shapely.Geometry) -> Ints:
    """The junctions in a flat area that are on streets, not only on motorways."""
    junctions = atlas.junctions_in(area)
    return junctions[atlas.street_m[junctions] > 0]
