"""From the map's segments to the model's links: their room and their capacities."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from routeplan.graphs.arrays import Floats, Ints
from routeplan.traffic.loading.junctions import add_junctions, bearings
from routeplan.traffic.loading.records import NONE, Rows, empty_links
from routeplan.traffic.model import TrafficModel

JAM_SPACING_M = 7.5  # SUMO's car and gap, and MATSim's cell
WAVE_M_PER_S = 5.0  # so that each driver in a queue starts 1.5 s after the one ahead
MOST_LANE_VPH = 2400.0  # the Highway Capacity Manual's highest; more than that implies more lanes
# What a road passes of its capacity once its traffic has jammed: KLD's study of Berkeley, 4.2.
# Lesser roads' figures lie far below what a queue discharges, and counted ones include the drop.
CAPACITY_DROP = 0.9
DROPS_ABOVE_LANE_VPH = 1000.0
# Our assumption for a standing crowd, of 4 a square metre, where a metre passes one a second.
CROWD_S_PER_M = 4.0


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
            uncut = links[~cut]
            add_junctions(model, segment[~cut], uncut)
            links[~cut] = uncut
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
