"""The node model: how much of a junction's time a stream is left by those that cross or join it.

Streams that give way get the capacity of gap acceptance, by Siegloch's formula. Signals and stop
signs, which cost the same whatever the other streams do, are part of the links.
"""

import math

import numpy as np

from routeplan.graphs.arrays import Ints
from routeplan.graphs.compiled import compiled
from routeplan.traffic.loading.records import NONE, TURN, UNRANKED, Row, Rows

# The Highway Capacity Manual's, for a turn out of a minor road: the least gap that a driver takes,
# and the headway between drivers who take the same gap.
CRITICAL_GAP_S = 6.2
FOLLOW_UP_S = 3.3
# Our assumption: however busy the main road, 100 an hour push in or are let in, from each lane.
LONGEST_WAIT_S = 36.0

SATURATION_VPH = 1900.0  # a lane's flow while it has green; the Highway Capacity Manual's
CYCLE_S = 90.0  # our assumption, and SUMO's default
LOST_S = 5.0  # in each of the two phases; KLD's study of Berkeley, section 4.1
USABLE = 1 - 2 * LOST_S / CYCLE_S

TRICKLE = 1e-3  # vehicles; a turn with fewer of late is not in use
LANE_OFFSET = 1e-3  # radians between the two directions of a road


@compiled
def junction_headway_s(
    links: Rows, turns: Rows, link: int, onward: int, now_s: float, memory_s: float
) -> float:
    """The time that each vehicle of this turn needs at present; 0 if nothing hinders it."""
    own, target = links[link], links[onward]
    hindering = 0.0  # vehicles a second
    other = own["sibling"]
    while other != link:
        foe = links[other]
        other = foe["sibling"]
        if foe["rank"] < own["rank"]:
            continue
        for number in range(foe["first_turn"], foe["stop_turn"]):
            turn = turns[number]
            if turn["vehicles"] < TRICKLE:
                continue
            flow = turn["vehicles"] * math.exp((turn["moved_s"] - now_s) / memory_s) / memory_s
            if turn["link"] != onward:
                foe_target = links[turn["link"]]
                # Between equals, those who turn give way to those who go straight on.
                ahead = _straight(own, target) and not _straight(foe, foe_target)
                goes_first = ahead and foe["rank"] == own["rank"] and not own["staffed"]
                if not goes_first and _cross(own, target, foe, foe_target):
                    hindering += flow / foe["lanes"] if own["staffed"] else flow
            elif foe["rank"] > own["rank"] and target["lanes"] < own["lanes"] + foe["lanes"]:
                hindering += flow / foe["lanes"]  # One merges with the near lane alone.

    if hindering * memory_s < TRICKLE:
        return 0.0
    lanes = min(own["lanes"], target["lanes"])
    if own["staffed"]:
        # An officer gives a stream the time that the others leave, and at least half.
        green = max(USABLE - hindering * 3600 / SATURATION_VPH, USABLE / 2)
        return float(3600 / (SATURATION_VPH * green * lanes))
    follow_up_s = min(FOLLOW_UP_S, own["exit_headway_s"] * own["lanes"])
    lane_s = follow_up_s * math.exp(hindering * (CRITICAL_GAP_S - FOLLOW_UP_S / 2))
    return float(min(lane_s, LONGEST_WAIT_S) / lanes)


@compiled
def _straight(link: Row, onward: Row) -> bool:
    """Within 45°."""
    return math.cos(link["exit_bearing"] - onward["entry_bearing"]) < -math.sqrt(0.5)


@compiled
def _cross(link: Row, onward: Row, other: Row, other_onward: Row) -> bool:
    """Whether two turns cross, with traffic on either side of the road: the map does not say."""
    for side in (LANE_OFFSET, -LANE_OFFSET):
        start = link["exit_bearing"] + side
        sweep = (onward["entry_bearing"] - side - start) % math.tau
        comes = (other["exit_bearing"] + side - start) % math.tau
        goes = (other_onward["entry_bearing"] - side - start) % math.tau
        if (comes < sweep) != (goes < sweep):
            return True
    return False


def connect(links: Rows, tails: Ints, heads: Ints) -> Rows:
    """Tell the first links, which run between these junctions, of each other. Gives the turns."""
    junctions = 1 + max(tails.max(), heads.max())
    roads = links[: len(tails)]
    by_tail = np.argsort(tails, kind="stable")
    roads["slot"][by_tail] = np.arange(len(tails)) - tails[by_tail].searchsorted(tails[by_tail])

    # Only where ranked links meet can one hinder another.
    ranked = np.flatnonzero(roads["rank"] != UNRANKED)
    ranked = ranked[np.bincount(heads[ranked], minlength=junctions)[heads[ranked]] > 1]
    ranked = ranked[np.argsort(heads[ranked], kind="stable")]
    ends = heads[ranked]
    last = ends != np.append(ends[1:], -1)
    roads["sibling"][ranked] = np.where(last, ranked[ends.searchsorted(ends)], np.roll(ranked, -1))

    ways_out = np.bincount(tails, minlength=junctions)[ends]
    roads["stop_turn"][ranked] = ways_out.cumsum()
    roads["first_turn"][ranked] = ways_out.cumsum() - ways_out
    links["slot"][len(tails) :] = NONE
    return np.zeros(ways_out.sum(), TURN)
