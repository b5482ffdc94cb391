"""A route as short directions: turn, street, distance."""

import math
from dataclasses import dataclass
from itertools import pairwise

from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Position
from routeplan.plan.zones import Route, Segment

METRES_PER_DEGREE = 111_195
# A heading is taken over this much road, so that a kink at the junction does not decide it.
HEADING_M = 20
# Unnamed pieces this short are part of a junction: a roundabout's arc, a gap in a central strip.
CONNECTOR_M = 30
COMPASS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
STRAIGHT_DEG, BEAR_DEG, TURN_DEG, SHARP_DEG = 25, 55, 130, 168


@dataclass
class Step:
    turn: str
    """A key of the wording's [turn] section."""
    street: str
    length_m: float


def directions(plan: PlanDocument, route: Route) -> list[Step]:
    """A step starts where the street's name changes, or where the route turns at a junction."""
    previous, *rest = (plan.segments[key] for key in route.segments)
    compass = COMPASS[round(heading(previous.coordinates) / 45) % 8]
    steps = [Step(f"start_{compass}", previous.name, previous.length_m)]
    for position, segment in enumerate(rest, start=1):
        if segment.name or segment.length_m >= CONNECTOR_M or position == len(rest):
            angle = turn_angle(previous, segment)
            if segment.name != previous.name:
                steps.append(Step(turn_name(angle), segment.name, 0))
            elif abs(angle) > BEAR_DEG:
                steps.append(Step(turn_name(angle, staying=bool(segment.name)), segment.name, 0))
            previous = segment
        steps[-1].length_m += segment.length_m
    return steps


def turn_angle(before: Segment, after: Segment) -> float:
    """Degrees, positive to the right."""
    looking_back = heading(before.coordinates[::-1])
    return (heading(after.coordinates) - looking_back) % 360 - 180


def turn_name(angle: float, *, staying: bool = False) -> str:
    side = "right" if angle > 0 else "left"
    if staying and abs(angle) <= SHARP_DEG:
        return f"stay_{side}"
    names = {
        STRAIGHT_DEG: "straight",
        BEAR_DEG: f"bear_{side}",
        TURN_DEG: side,
        SHARP_DEG: f"sharp_{side}",
    }
    return next((name for limit, name in names.items() if abs(angle) <= limit), "back")


def heading(line: list[Position]) -> float:
    """Degrees clockwise from north, of the line's first few metres."""
    east = north = 0.0
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        east += (next_lon - lon) * math.cos(math.radians(lat)) * METRES_PER_DEGREE
        north += (next_lat - lat) * METRES_PER_DEGREE
        if math.hypot(east, north) >= HEADING_M:
            break
    return math.degrees(math.atan2(east, north))
