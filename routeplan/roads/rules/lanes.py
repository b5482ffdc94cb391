"""How many of a way's lanes an ordinary car may use, in one direction."""

import math

from routeplan.roads.network import Access
from routeplan.roads.rules.access import HIERARCHY, Tags, tagged_access
from routeplan.roads.rules.measures import COUNT, METRES, least

SHARED = 0.5  # one lane, in which the two directions take turns
_ONE_CAR_WIDE_M = 3.0  # OSRM's car profile slows a road down from this width
_MOST_LANES = 20  # a greater number is a slip, or a toll plaza
_RESERVED_FOR = ("psv", "bus", "taxi", "hov")
_BUS_LANE_SIDES = {"forward": "busway:right", "backward": "busway:left"}
LANE_KEYS = {
    *(
        f"{key}{direction}"
        for key in (
            "lanes",
            *(f"lanes:{users}" for users in _RESERVED_FOR),
            *(f"{users}:lanes" for users in (*_RESERVED_FOR, *HIERARCHY["drive"])),
        )
        for direction in ("", ":forward", ":backward")
    ),
    *("lanes:both_ways", "busway", "busway:both", *_BUS_LANE_SIDES.values()),
}


def general_lanes(tags: Tags, direction: str, one_way: bool) -> float | None:
    """None if the tags do not say, and 0 if every lane is reserved."""
    if not one_way and tags.get("oneway") == "alternating":
        return SHARED
    marked, listed = _marked_lanes(tags, direction, one_way), _open_lanes(tags, direction, one_way)
    if listed is not None:  # such a list has the cycle lanes too, which `lanes` leaves out
        return min(listed, marked or listed)
    if marked is None:
        width_m = least(tags.get("width", ""), METRES) or math.inf
        return SHARED if not one_way and width_m <= _ONE_CAR_WIDE_M else None
    # Some mappers leave a bus lane out of `lanes`, so a count never takes the last lane away.
    return max(min(marked, 1), marked - _reserved_lanes(tags, direction, one_way))


def _count(tags: Tags, key: str) -> float:
    count = least(tags.get(key, ""), COUNT) or 0
    return count if count <= _MOST_LANES else 0


def _opposite(direction: str) -> str:
    return "backward" if direction == "forward" else "forward"


def _marked_lanes(tags: Tags, direction: str, one_way: bool) -> float | None:
    if own := _count(tags, f"lanes:{direction}"):
        return own
    if not (total := _count(tags, "lanes")):
        return None
    theirs = _count(tags, f"lanes:{_opposite(direction)}")
    if one_way:  # buses may have a lane against the flow
        buses = _reserved_count(tags, f":{_opposite(direction)}") or any(
            tags.get(key) == "opposite_lane" for key in ("busway", *_BUS_LANE_SIDES.values())
        )
        return max(min(total, 1), total - max(theirs, buses))
    total -= _count(tags, "lanes:both_ways")
    return max(SHARED, total - theirs if theirs else total // 2)


def _reserved_count(tags: Tags, suffix: str) -> float:
    psv, bus, taxi, hov = (_count(tags, f"lanes:{users}{suffix}") for users in _RESERVED_FOR)
    return max(psv, bus, taxi) + hov


def _reserved_lanes(tags: Tags, direction: str, one_way: bool) -> float:
    if any(_reserved_count(tags, f":{either}") for either in _BUS_LANE_SIDES):
        return _reserved_count(tags, f":{direction}")
    if total := _reserved_count(tags, ""):
        return total if one_way else math.ceil(total / 2)
    sides = _BUS_LANE_SIDES.values() if one_way else [_BUS_LANE_SIDES[direction]]
    return any(tags.get(key) == "lane" for key in ("busway", "busway:both", *sides))


def _open_lanes(tags: Tags, direction: str, one_way: bool) -> int | None:
    """By the lists that give a value for each lane, such as `bus:lanes=yes|designated`."""
    suffixes = (f":{direction}", "") if one_way else (f":{direction}",)
    lists = {
        users: tags[key].split("|")[:_MOST_LANES]
        for users in (*_RESERVED_FOR, *HIERARCHY["drive"])
        for suffix in suffixes
        if tags.get(key := f"{users}:lanes{suffix}")
    }
    if not lists:
        return None

    def is_open(lane: int) -> bool:
        own = {users: values[lane] for users, values in lists.items() if lane < len(values)}
        if (access := tagged_access(own, HIERARCHY["drive"])) is not None:
            return access is not Access.BARRED
        return "designated" not in own.values()

    return sum(map(is_open, range(max(map(len, lists.values())))))
