"""Where safety is taken to be when the planner names no destination."""

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags
from routeplan.graphs.reach import reachable
from routeplan.hazard.exposure import Exposure, projected_area, share_inside
from routeplan.roads.network import Access
from routeplan.roads.projected import MAIN_ROADS, ProjectedNetwork
from routeplan.scenario.inputs import Inputs

EDGE_BAND_M = 300.0
EDGE_BAND_OF_WIDTH = 0.02
HULL_CONCAVITY = 0.2
THROUGH_ROADS = ("motorway", "trunk", "primary")  # these seldom just stop


def assumed_exits(
    projected: ProjectedNetwork, inputs: Inputs, exposure: Exposure, distance_m: float
) -> Flags:
    """Main roads' junctions well outside the evacuated area, and their ends at the data's edge."""
    network, segments = projected.network, projected.network.segments
    is_open = segments.access == Access.OPEN
    city = None if inputs.city is None else projected_area(projected, inputs.city)
    if inputs.hazards:
        far, outside = ~exposure.near, exposure.share == 0
    elif city is not None:
        far, outside = ~projected.near(city, distance_m), share_inside(projected, city) == 0
    else:
        far, outside = projected.flags(), np.zeros_like(is_open)

    ends, onward = _ways_off_the_data(projected, has_city=city is not None)
    clear = segments.take(is_open & outside)
    fit = is_open & (projected.of_kind(*MAIN_ROADS) | (network.mode == "walk"))
    exits = far & projected.ends_of(fit) & reachable(clear.head, clear.tail, onward & far)
    exits &= ~_road_blocks(projected)
    if network.mode == "drive":
        # In a narrow valley every junction is near the data's edge, so its ends must be reached.
        off = (
            (_road_ends(projected, projected.of_kind(*MAIN_ROADS)) | network.junctions.cut)
            & onward
            & far
        )
        exits &= reachable(clear.head, clear.tail, off) | ~reachable(
            segments.head, segments.tail, off
        )
    if city is not None and exits.any():
        # The data go on beyond the city, so a road that ends inside it ends at a shore or a hill.
        ends &= ~projected.near(city, 0)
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


def _road_blocks(projected: ProjectedNetwork) -> Flags:
    """The junctions that a closure has made dead ends."""
    segments = projected.network.segments
    closed = segments.access == Access.CLOSED
    open_roads = segments.take(~closed).road_ends(len(projected.xy))
    return np.asarray(projected.ends_of(closed) & (open_roads == 1))


def _ways_off_the_data(projected: ProjectedNetwork, *, has_city: bool) -> tuple[Flags, Flags]:
    """Main roads' ends that are the data's and not the roads' own; and all that may lead on."""
    network, main = projected.network, projected.of_kind(*MAIN_ROADS)
    cut, through = network.junctions.cut, projected.ends_of(projected.of_kind(*THROUGH_ROADS))
    edge = _at_edge(projected, cut | through) & ~_blind_valleys(projected, main)
    ends = edge & _road_ends(projected, main & (network.segments.access == Access.OPEN))
    if has_city and (cut & ends).any():
        # These data show where they are cut, so a lesser road that just stops is a true dead end.
        ends &= cut | through | projected.ends_of(projected.of_kind("secondary"))
        return ends, ends | (edge & cut)
    return ends, edge & (cut | projected.ends_of(main) | (network.mode == "walk"))


def _blind_valleys(projected: ProjectedNetwork, main: Flags) -> Flags:
    """The junctions on main roads that lead only to an end which the source shows to be real."""
    network = projected.network
    roads = network.segments.take(main & projected.once_per_road)
    here, there = np.r_[roads.tail, roads.head], np.r_[roads.head, roads.tail]
    blind = np.array([name in network.true_ends for name in network.junctions.id])
    while True:
        ways_on = np.bincount(here[~blind[there]], minlength=len(blind))
        next_up = (
            projected.flags(here[blind[there]]) & ~blind & ~network.junctions.cut & (ways_on == 1)
        )
        if not next_up.any():
            return blind
        blind |= next_up


def _at_edge(projected: ProjectedNetwork, likely: Flags) -> Flags:
    """Near the data's outline. In a bay of it, only the junctions that are `likely` to be."""
    band_m = max(EDGE_BAND_M, EDGE_BAND_OF_WIDTH * float(np.ptp(projected.xy, axis=0).max()))
    # One junction stands for each small square, since a concave hull of them all is slow.
    sample = np.unique((projected.xy * 3 // band_m) @ (1 << 20, 1), return_index=True)[1]
    junctions = shapely.multipoints(projected.xy[sample])
    convex, concave = junctions.convex_hull, shapely.concave_hull(junctions, HULL_CONCAVITY)
    in_bay = likely & ~projected.near(concave.buffer(-band_m), 0)
    return in_bay | ~projected.near(convex.buffer(-band_m), 0)


def _road_ends(projected: ProjectedNetwork, arriving: Flags) -> Flags:
    """Where these segments meet a dead end, or a cut beyond which no road of their kind goes on."""
    segments, cut = projected.network.segments, projected.network.junctions.cut
    way_back = np.bincount(segments.road)[segments.road] > 1
    stops = np.bincount(segments.tail, minlength=len(cut))[segments.head] <= way_back
    for kind in set(segments.kind[arriving & cut[segments.head]]):
        alike = (
            projected.of_kind(*MAIN_ROADS) if kind.endswith("_link") else projected.of_kind(kind)
        )
        onward = np.bincount(segments.tail[alike], minlength=len(cut))[segments.head]
        stops |= (segments.kind == kind) & cut[segments.head] & (onward <= way_back)
    return np.bincount(segments.head[stops & arriving], minlength=len(cut)) > 0
