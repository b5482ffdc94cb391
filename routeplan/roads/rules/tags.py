"""From a way's tags to how it may be travelled. Every source of roads passes through here."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from routeplan.roads.network import Access, Mode
from routeplan.roads.rules import classes
from routeplan.roads.rules.access import HIERARCHY, Tags, tagged_access

_BASE_KEYS = {
    *("highway", "route", "duration", "area", "service", "junction", "oneway", "construction"),
    *("maxspeed", "lanes", "width", "surface", "smoothness", "impassable", "motorroad"),
    *("tunnel", "name", "ref", *HIERARCHY["drive"], *HIERARCHY["walk"]),
}
_SUFFIXES = ("forward", "backward", "both_ways", "conditional", *HIERARCHY["drive"], "foot")
# All the tags that matter; readers keep no others.
KEYS = _BASE_KEYS | {f"{key}:{suffix}" for key in _BASE_KEYS for suffix in _SUFFIXES}

_NO_NAME = ("", "fixme")
_UNPAVED = {"unpaved", "gravel", "dirt", "ground", "earth", "grass", "sand", "mud", "compacted"}
_KPH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_SPEED = re.compile(r"(?:\w+:zone:?)?(\d{1,3}(?:\.\d+)?) ?(km/h|kmh|kph|mph|knots|)")


class Travel(NamedTuple):
    """One direction of a way."""

    access: Access
    speed_kph: float
    capacity_vph: float
    lanes: float = 1.0
    lanes_assumed: bool = False


class Rule(NamedTuple):
    kind: str
    forward: Travel | None  # None against a one-way street
    backward: Travel | None
    minor: bool = False  # a driveway, a parking aisle or the like


def names_of(tags: Tags) -> tuple[str, ...]:
    """The name, then the road numbers, so that a closure by either finds the whole road."""
    labels = [tags.get("name", ""), *tags.get("ref", "").split(";")]
    return tuple(
        dict.fromkeys(one for one in map(str.strip, labels) if one.lower() not in _NO_NAME)
    )


def a_few_streets(names: Iterable[tuple[str, ...]]) -> str:
    """For a note: ", on A, B and others", or nothing if none has a name."""
    streets = sorted({own[0] for own in names if own})
    more = " and others" if len(streets) > 5 else ""
    return f", on {', '.join(streets[:5])}{more}" if streets else ""


def way_rule(tags: Tags, mode: Mode, ferries: bool) -> Rule | None:
    """None if the way is no road in this mode."""
    kind = "ferry" if tags.get("route") == "ferry" else tags.get("highway", "")
    if kind == "ferry":
        if not ferries:
            return None
    elif kind not in classes.ROADS and not (mode == "walk" and kind in classes.PATHS):
        return None
    if mode == "walk":
        return _walking(tags, kind)
    return None if tags.get("area") == "yes" else _driving(tags, kind)


def _driving(tags: Tags, kind: str) -> Rule:
    oneway = _oneway(tags, kind)

    def travel(direction: str) -> Travel:
        road = classes.ROADS.get(kind, classes.FERRY)
        tagged_lanes = _lanes(tags, direction, oneway in ("forward", "backward"))
        lanes = tagged_lanes or road.lanes
        access = _car_access(tags, kind, direction)
        # A reversible road's direction changes with the hour, so neither can be relied on.
        if oneway == "reversible" or _is_blocked(tags):
            access = Access.BARRED
        speed_kph = _speed_kph(tags, direction, road.speed_kph)
        return Travel(access, speed_kph, lanes * road.lane_vph, lanes, tagged_lanes is None)

    forward = None if oneway == "backward" else travel("forward")
    backward = None if oneway == "forward" else travel("backward")
    local = all(one.access is Access.LOCAL for one in (forward, backward) if one)
    minor = local and kind in ("service", "track") and not names_of(tags)
    return Rule(kind, forward, backward, minor)


def _car_access(tags: Tags, kind: str, direction: str) -> Access:
    keys = HIERARCHY["drive"]
    for_cars = tagged_access(tags, keys[:-1], direction)
    if for_cars is not None:
        return for_cars
    if kind in ("track", "pedestrian", "busway") or tags.get("service") == "emergency_access":
        return Access.BARRED
    if kind == "ferry" and "foot" in tags:  # it takes passengers, and says nothing of cars
        return Access.BARRED
    least = Access.LOCAL if kind == "service" else Access.OPEN
    return max(least, tagged_access(tags, keys, direction) or Access.OPEN)


def _oneway(tags: Tags, kind: str) -> str:
    """One of forward, backward, both and reversible."""
    keys = [*(f"oneway:{vehicle}" for vehicle in HIERARCHY["drive"]), "oneway"]
    value = next((tags[key].lower() for key in keys if key in tags), None)
    if value is None:
        circle = tags.get("junction") in ("roundabout", "circular")
        return "forward" if circle or kind in ("motorway", "motorway_link") else "both"
    words = {word.strip() for word in value.split(";")}
    forward, backward = words & {"yes", "true", "1"}, words & {"-1", "reverse"}
    if "reversible" in words or (forward and backward):
        return "reversible"
    return "forward" if forward else "backward" if backward else "both"


def _is_blocked(tags: Tags) -> bool:
    return (
        tags.get("construction", "no") not in ("no", "minor", "widening")
        or tags.get("impassable") == "yes"
        or tags.get("smoothness") == "impassable"
    )


def _speed_kph(tags: Tags, direction: str, usual: float) -> float:
    text = tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", "")
    matches = [_SPEED.fullmatch(word.strip().lower()) for word in re.split("[;|]", text)]
    limits = [float(match[1]) * _KPH_PER_UNIT[match[2]] for match in matches if match]
    if text.endswith(":urban"):
        usual = min(usual, 50)
    elif text == "walk":
        usual = classes.ROADS["living_street"].speed_kph
    top = classes.UNPAVED_KPH if tags.get("surface") in _UNPAVED else classes.TOP_KPH
    return min(top, min((limit for limit in limits if limit >= 1), default=usual))


def _lanes(tags: Tags, direction: str, oneway: bool) -> float | None:
    """In one direction. A single lane that both directions share counts as half."""
    if own := _least_number(tags.get(f"lanes:{direction}", "")):
        return own
    total = _least_number(tags.get("lanes", ""))
    if total is None or oneway:
        return total
    total -= _least_number(tags.get("lanes:both_ways", "")) or 0
    opposite = "backward" if direction == "forward" else "forward"
    theirs = _least_number(tags.get(f"lanes:{opposite}", ""))
    return max(0.5, total - theirs if theirs else total // 2)


def _least_number(text: str) -> float | None:
    words = (word.strip().removesuffix("m").strip() for word in text.split(";"))
    numbers = [float(word) for word in words if re.fullmatch(r"\d{1,2}(\.\d+)?", word)]
    return min(filter(None, numbers), default=None)


def _walking(tags: Tags, kind: str) -> Rule:
    access = tagged_access(tags, HIERARCHY["walk"]) or Access.OPEN
    for_motors = kind in ("motorway", "motorway_link", "busway") or tags.get("motorroad") == "yes"
    if _is_blocked(tags) or (for_motors and tagged_access(tags, ("foot",)) is None):
        access = Access.BARRED
    width_m = classes.STREET_WIDTH_M
    if kind in classes.PATHS:
        width_m = _least_number(tags.get("width", "")) or classes.PATH_WIDTH_M
    if kind == "ferry":
        travel = Travel(access, classes.FERRY.speed_kph, classes.FERRY.lane_vph)
    elif kind == "steps":
        travel = Travel(access, classes.STEPS_KPH, width_m * classes.STEPS_WALKERS_PER_METRE_HOUR)
    else:
        travel = Travel(access, classes.WALK_KPH, width_m * classes.WALKERS_PER_METRE_HOUR)
    oneway = tags.get("oneway:foot")
    return Rule(kind, None if oneway == "-1" else travel, None if oneway == "yes" else travel)


def crossing_time_s(tags: Tags) -> float | None:
    """A ferry's `duration`: minutes, hours:minutes or hours:minutes:seconds."""
    match = re.fullmatch(r"(\d{1,4})(?::(\d\d)(?::(\d\d))?)?", tags.get("duration", ""))
    if match is None:
        return None
    if match[2] is None:
        return 60.0 * int(match[1])
    return 3600.0 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)
