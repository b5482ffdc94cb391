"""Where safety is taken to be when the planner names no destination."""

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.planning.atlas import MAIN_ROADS, Atlas
from routeplan.planning.exposure import Exposure, flat_area, share_inside
from routeplan.planning.reach import reachable
from routeplan.roads.network import Access, Flags
from routeplan.scenario.inputs import Inputs

EDGE_BAND_M = 300.0
EDGE_BAND_OF_WIDTH = 0.02
HULL_CONCAVITY = 0.2


def assumed_exits(atlas: Atlas, inputs: Inputs, exposure: Exposure, distance_m: float) -> Flags:
    """Main roads' junctions well outside the evacuated area, and their ends at the data's edge."""
    network, segments = atlas.network, atlas.network.segments
    is_open = segments.access == Access.OPEN
    main = atlas.of_kind(*MAIN_ROADS)
    edge = _at_edge(atlas)
    ends = edge & _road_ends(atlas, main & is_open)
    goals = edge & (network.junctions.cut | atlas.ends_of(main) | (network.mode == "walk"))
    # A download is cut only where it says so: a lesser road that just stops is a true dead end.
    if inputs.city is not None and (network.junctions.cut & ends).any():
        major = main & ~atlas.of_kind("tertiary", "tertiary_link")
        ends &= network.junctions.cut | atlas.ends_of(major)
        goals = ends | (edge & network.junctions.cut)

    if inputs.hazards:
        far, crossing = ~exposure.near, exposure.share > 0
    elif inputs.city is not None:
        city = flat_area(atlas, inputs.city)
        far, crossing = ~atlas.near(city, distance_m), share_inside(atlas, city) > 0
    else:
        far, crossing = np.zeros_like(edge), np.ones_like(main)
    outside = is_open & ~crossing
    leads_on = reachable(segments.head[outside], segments.tail[outside], goals & far)
    exits = far & leads_on & atlas.ends_of(is_open & (main | (network.mode == "walk")))
    if inputs.city is not None and exits.any():
        # The data go on beyond the city, so a road that ends inside it ends at a shore or a hill.
        ends &= ~atlas.near(flat_area(atlas, inputs.city), 0)
    exits |= ends & ~exposure.near
    if (ends & ~far & ~exposure.near & ~network.junctions.cut).any():
        inputs.notes.add(
            "Some assumed exits are main roads that stop at the edge of the road data, which do "
            "not show whether they go on. Check each on the map, or name the exits with --to."
        )
    if not exits.any():
        beyond = f"leads {distance_m:g} m clear of the hazard" if inputs.hazards else "leads away"
        raise InputError(
            f"No exit could be assumed: no open main road {beyond} within these roads. "
            "Say where safety is with --to."
        )
    return np.asarray(exits)


def _at_edge(atlas: Atlas) -> Flags:
    """Near the data's outline. Only a junction known to be cut may lie in a bay of that outline."""
    band_m = max(EDGE_BAND_M, EDGE_BAND_OF_WIDTH * float(np.ptp(atlas.xy, axis=0).max()))
    # One junction stands for each small square, since a concave hull of them all is slow.
    sample = np.unique((atlas.xy * 3 // band_m) @ (1 << 20, 1), return_index=True)[1]
    junctions = shapely.multipoints(atlas.xy[sample])
    convex, concave = junctions.convex_hull, shapely.concave_hull(junctions, HULL_CONCAVITY)
    edge = ~atlas.near(convex.buffer(-band_m), 0)
    return edge | (atlas.network.junctions.cut & ~atlas.near(concave.buffer(-band_m), 0))


def _road_ends(atlas: Atlas, arriving: Flags) -> Flags:
    """Where these segments meet a dead end, or a cut beyond which no road of their kind goes on."""
    segments, cut = atlas.network.segments, atlas.network.junctions.cut
    way_back = np.bincount(segments.road)[segments.road] > 1
    stops = np.bincount(segments.tail, minlength=len(cut))[segments.head] <= way_back
    for kind in set(segments.kind[arriving & cut[segments.head]]):
        alike = atlas.of_kind(*MAIN_ROADS) if kind.endswith("_link") else atlas.of_kind(kind)
        onward = np.bincount(segments.tail[alike], minlength=len(cut))[segments.head]
        stops |= (segments.kind == kind) & cut[segments.head] & (onward <= way_back)
    return np.bincount(segments.head[stops & arriving], minlength=len(cut)) > 0
