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
THROUGH_ROADS = ("motorway", "trunk", "primary")  # these seldom just stop


def assumed_exits(atlas: Atlas, inputs: Inputs, exposure: Exposure, distance_m: float) -> Flags:
    """Main roads' junctions well outside the evacuated area, and their ends at the data's edge."""
    network, segments = atlas.network, atlas.network.segments
    is_open = segments.access == Access.OPEN
    city = None if inputs.city is None else flat_area(atlas, inputs.city)
    if inputs.hazards:
        far, outside = ~exposure.near, exposure.share == 0
    elif city is not None:
        far, outside = ~atlas.near(city, distance_m), share_inside(atlas, city) == 0
    else:
        far, outside = atlas.flags(), np.zeros_like(is_open)

    ends, onward = _ways_off_the_data(atlas, has_city=city is not None)
    clear = segments.take(is_open & outside)
    fit = is_open & (atlas.of_kind(*MAIN_ROADS) | (network.mode == "walk"))
    exits = far & atlas.ends_of(fit) & reachable(clear.head, clear.tail, onward & far)
    exits &= ~_road_blocks(atlas)
    if network.mode == "drive":
        # In a narrow valley every junction is near the data's edge, so its ends must be reached.
        off = (_road_ends(atlas, atlas.of_kind(*MAIN_ROADS)) | network.junctions.cut) & onward & far
        exits &= reachable(clear.head, clear.tail, off) | ~reachable(
            segments.head, segments.tail, off
        )
    if city is not None and exits.any():
        # The data go on beyond the city, so a road that ends inside it ends at a shore or a hill.
        ends &= ~atlas.near(city, 0)
    ends &= ~exposure.near & ~exits
    if (ends & ~network.junctions.cut).any():
        inputs.notes.add(
            "Some assumed exits are main roads that stop at the edge of the road data, which do "
            "not show whether they go on. Check each on the map, or name the exits with --to."
        )
    if not (exits | ends).any():
        beyond = f"leads {distance_m:g} m clear of the hazard" if inputs.hazards else "leads away"
        raise InputError(
            f"No exit could be assumed: no open main road {beyond} within these roads. "
            "Say where safety is with --to."
        )
    return np.asarray(exits | ends)


def _road_blocks(atlas: Atlas) -> Flags:
    """The junctions that a closure has made dead ends."""
    segments = atlas.network.segments
    closed = segments.access == Access.CLOSED
    open_roads = segments.take(~closed).road_ends(len(atlas.xy))
    return np.asarray(atlas.ends_of(closed) & (open_roads == 1))


def _ways_off_the_data(atlas: Atlas, *, has_city: bool) -> tuple[Flags, Flags]:
    """Main roads' ends that are the data's and not the roads' own; and all that may lead on."""
    network, main = atlas.network, atlas.of_kind(*MAIN_ROADS)
    cut, through = network.junctions.cut, atlas.ends_of(atlas.of_kind(*THROUGH_ROADS))
    edge = _at_edge(atlas, cut | through) & ~_blind_valleys(atlas, main)
    ends = edge & _road_ends(atlas, main & (network.segments.access == Access.OPEN))
    if has_city and (cut & ends).any():
        # These data show where they are cut, so a lesser road that just stops is a true dead end.
        ends &= cut | through | atlas.ends_of(atlas.of_kind("secondary"))
        return ends, ends | (edge & cut)
    return ends, edge & (cut | atlas.ends_of(main) | (network.mode == "walk"))


def _blind_valleys(atlas: Atlas, main: Flags) -> Flags:
    """The junctions on main roads that lead only to an end which the source shows to be real."""
    network = atlas.network
    roads = network.segments.take(main & atlas.once_per_road)
    here, there = np.r_[roads.tail, roads.head], np.r_[roads.head, roads.tail]
    blind = np.array([name in network.true_ends for name in network.junctions.id])
    while True:
        ways_on = np.bincount(here[~blind[there]], minlength=len(blind))
        next_up = atlas.flags(here[blind[there]]) & ~blind & ~network.junctions.cut & (ways_on == 1)
        if not next_up.any():
            return blind
        blind |= next_up


def _at_edge(atlas: Atlas, likely: Flags) -> Flags:
    """Near the data's outline. In a bay of it, only the junctions that are `likely` to be."""
    band_m = max(EDGE_BAND_M, EDGE_BAND_OF_WIDTH * float(np.ptp(atlas.xy, axis=0).max()))
    # One junction stands for each small square, since a concave hull of them all is slow.
    sample = np.unique((atlas.xy * 3 // band_m) @ (1 << 20, 1), return_index=True)[1]
    junctions = shapely.multipoints(atlas.xy[sample])
    convex, concave = junctions.convex_hull, shapely.concave_hull(junctions, HULL_CONCAVITY)
    in_bay = likely & ~atlas.near(concave.buffer(-band_m), 0)
    return in_bay | ~atlas.near(convex.buffer(-band_m), 0)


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
