"""From the map's segments to the model's links: room, capacities, signs and right of way."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from routeplan.graphs.arrays import Floats, Ints, Objects
from routeplan.roads.network import Control
from routeplan.traffic.loading.node_model import CYCLE_S, FOLLOW_UP_S, SATURATION_VPH, USABLE
from routeplan.traffic.loading.records import NONE, UNRANKED, Rows, empty_links
from routeplan.traffic.model import TrafficModel

JAM_SPACING_M = 7.5  # SUMO's car and gap, and MATSim's cell
WAVE_M_PER_S = 5.0  # so that each driver in a queue starts 1.5 s after the one ahead
MOST_LANE_VPH = 2400.0  # the Highway Capacity Manual's highest; more than that implies more lanes
# What a road passes of its capacity once its traffic has jammed: KLD's study of Berkeley, 4.2.
# Lesser roads' figures lie far below what a queue discharges, and counted ones include the drop.
CAPACITY_DROP = 0.9
DROPS_ABOVE_LANE_VPH = 1000.0
STOP_S = 5.0  # to brake and start again; the Highway Capacity Manual's
MAIN_GREEN = 2 / 3  # of a signal's green, for the greater road; our assumption
# Our assumption for a standing crowd, of 4 a square metre, where a metre passes one a second.
CROWD_S_PER_M = 4.0

# Right of way where no sign says otherwise. A motorway is joined by an acceleration lane.
_BY_RANK = (
    ("service", "track", "living_street", "pedestrian"),
    (),  # any other street
    ("motorway_link", "trunk_link", "primary_link", "secondary_link", "tertiary_link"),
    *(("tertiary",), ("secondary",), ("primary",), ("trunk",)),
)
RANKS = {kind: rank for rank, kinds in enumerate(_BY_RANK, 1) for kind in kinds}
RANKS["motorway"] = UNRANKED
SIGNED, STREET = 0, 2


@dataclass(frozen=True)
class Pieces:
    """Some segments, cut where point zones join them, so that no two pieces overlap.

    Piece i is the start of `segment[i]`, up to where the next shorter sub-segment begins.
    """

    segment: Ints  # in order
    following: Ints  # the next piece of the same segment, or NONE
    tails: Ints
    heads: Ints
    links: Rows

    @classmethod
    def of(cls, model: TrafficModel, used: Ints) -> Self:
        segments, segment = model.evacuation.network.segments, np.unique(used)
        parent, length_m = model.evacuation.parent[segment], segments.length_m[segment]
        order = np.lexsort((-segments.time_s[segment], parent))
        same = parent[order[1:]] == parent[order[:-1]]
        following = np.full(len(segment), NONE)
        following[order[:-1][same]] = order[1:][same]
        cut, rest = following != NONE, segment[following]

        time_s = segments.time_s[segment] - cut * segments.time_s[rest]
        links = _roads(model, segment, time_s, (length_m - cut * segments.length_m[rest]).clip(0))
        if model.evacuation.network.mode == "drive":
            whole = links[~cut]
            _add_junctions(model, segment[~cut], whole)
            links[~cut] = whole
        links["entry_bearing"], links["exit_bearing"] = bearings(segments.shape[segment])
        heads = np.where(cut, segments.tail[rest], segments.head[segment])
        return cls(segment, following, segments.tail[segment], heads, links)

    def along(self, segments: Ints) -> tuple[Ints, Ints]:
        """The pieces of these segments in order; and for each, its segment's place among them."""
        piece, place = self.segment.searchsorted(segments), np.arange(len(segments))
        pieces, places = [piece], [place]
        while (more := self.following[piece] != NONE).any():
            piece, place = self.following[piece[more]], place[more]
            pieces.append(piece)
            places.append(place)
        order = np.argsort(np.concatenate(places), kind="stable")
        return np.concatenate(pieces)[order], np.concatenate(places)[order]


def lanes_of(model: TrafficModel, segment: Ints) -> Floats:
    segments = model.evacuation.network.segments
    implied = segments.capacity_vph[segment] / MOST_LANE_VPH
    return np.asarray(np.maximum(segments.lanes[segment], implied).clip(1))


def _roads(model: TrafficModel, segment: Ints, time_s: Floats, length_m: Floats) -> Rows:
    segments, headway_s = model.evacuation.network.segments, model.headway_s[segment]
    links, lanes = empty_links(len(segment)), lanes_of(model, segment)
    links["time_s"], links["wave_s"], links["lanes"] = time_s, length_m / WAVE_M_PER_S, lanes
    links["entry_headway_s"] = links["exit_headway_s"] = links["jam_headway_s"] = headway_s
    if model.evacuation.network.mode == "drive":
        storage = lanes * length_m / JAM_SPACING_M
        drops = segments.capacity_vph[segment] / lanes > DROPS_ABOVE_LANE_VPH
        links["jam_headway_s"][drops & ~segments.capacity_given[segment]] /= CAPACITY_DROP
    else:
        storage = length_m * CROWD_S_PER_M * segments.capacity_vph[segment] / 3600
    # With less room than this, a road could not carry its own capacity at its own speed.
    links["storage"] = np.maximum(storage, (time_s + links["wave_s"]) / headway_s)
    return links


def _add_junctions(model: TrafficModel, segment: Ints, links: Rows) -> None:
    """What drivers meet at the end of each of these segments."""
    segments = model.evacuation.network.segments
    links["staffed"] = staffed = model.staffed[segments.head[segment]]
    control = np.where(staffed, Control.NONE, segments.control[segment])
    signal, stop = control == Control.SIGNAL, control == Control.STOP

    green = green_share(model, segment[signal])
    wait_s, lane_vph = np.where(stop, STOP_S, 0.0), np.where(stop, 3600 / FOLLOW_UP_S, np.inf)
    wait_s[signal] = CYCLE_S * (1 - green) ** 2 / 2  # the mean, for one who comes at random
    lane_vph[signal] = SATURATION_VPH * green
    weather = model.capacity_vph[segment] / segments.capacity_vph[segment]
    links["storage"] += wait_s / links["entry_headway_s"]
    links["time_s"] += wait_s
    links["exit_headway_s"] = np.maximum(
        links["exit_headway_s"], 3600 / (lane_vph * links["lanes"] * weather)
    )
    links["rank"] = np.select(
        [staffed, signal, control != Control.NONE],
        [STREET, UNRANKED, SIGNED],
        _ranks(segments.kind[segment]),
    )


def green_share(model: TrafficModel, approaches: Ints) -> Floats:
    """Of a signal's cycle. The map has no timings, so the greater road is given more."""
    segments = model.evacuation.network.segments
    others = np.flatnonzero(np.isin(segments.head, segments.head[approaches]))
    others = others[np.argsort(segments.head[others], kind="stable")]
    ends, bearing = segments.head[others], bearings(segments.shape[others])[1]
    rank = _ranks(segments.kind[others])
    rank[rank == UNRANKED] = len(_BY_RANK)
    crossing_rank = np.zeros(len(others), dtype=np.int64)
    for apart in range(1, np.bincount(ends).max(initial=0)):
        for shift in (apart, -apart):
            across = np.abs(np.sin(bearing - np.roll(bearing, shift))) > 0.5  # by over 30°
            across &= ends == np.roll(ends, shift)
            crossing_rank = np.maximum(crossing_rank, across * np.roll(rank, shift))
    share = USABLE * (0.5 + (MAIN_GREEN - 0.5) * np.sign(rank - crossing_rank))
    order = others.argsort()
    return np.asarray(share[order][others[order].searchsorted(approaches)])


def _ranks(kinds: Objects) -> Ints:
    return np.array([RANKS.get(kind, STREET) for kind in kinds], dtype=np.int64)


def bearings(shapes: Objects) -> tuple[Floats, Floats]:
    """From each end of each line into it, in radians. Only their order round a junction counts."""
    points, counts = shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes)
    last = counts.cumsum() - 1

    def bearing(end: Ints, inward: Ints) -> Floats:
        east, north = (points[inward] - points[end]).T
        return np.asarray(np.arctan2(north, east * np.cos(np.radians(points[end, 1]))))

    return bearing(last - counts + 1, last - counts + 2), bearing(last, last - 1)
