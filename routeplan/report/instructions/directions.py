"""A route as short directions: turn, street, distance."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Position
from routeplan.plan.zones import Route, Segment

METRES_PER_DEGREE = 111_195
# A heading is taken over this much road, so that a kink at the junction does not decide it.
HEADING_M = 20
# Pieces this short, with no name of their own, are part of a junction, such as a roundabout.
CONNECTOR_M = 30
MAIN_ROADS = ("motorway", "trunk", "primary", "secondary")
COMPASS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
STRAIGHT_DEG, BEAR_DEG, TURN_DEG, SHARP_DEG = 25, 55, 130, 168


@dataclass
class Step:
    turn: str
    """A key of the wording's [turn] section."""
    street: str
    length_m: float


class Guide:
    """Gives directions. Routes share most of their turns, so each turn is measured once."""

    def __init__(self, plan: PlanDocument) -> None:
        self.segments = plan.segments
        self.angle = cache(lambda one, other: turn_angle(plan.segments[one], plan.segments[other]))

    def directions(self, route: Route) -> list[Step]:
        """A step starts where the route turns at a junction, or goes on under a new name."""
        before, *rest = route.segments
        first = self.segments[before]
        steps = [Step(f"start_{compass_point(first.coordinates)}", first.name, first.length_m)]
        for key in rest:
            segment, angle, street = self.segments[key], self.angle(before, key), steps[-1].street
            straight = abs(angle) <= STRAIGHT_DEG
            connector = segment.length_m < CONNECTOR_M and segment.name in ("", street)
            # A turn is judged from before a junction's connectors to after them.
            if straight or not connector or key == rest[-1]:
                if segment.name == street:
                    if abs(angle) > BEAR_DEG:
                        steps.append(Step(turn_name(angle, staying=bool(street)), street, 0))
                elif not (
                    straight and (connector or carries_on(street, self.segments[before], segment))
                ):
                    steps.append(Step(turn_name(angle), segment.name, 0))
                before = key
            steps[-1].length_m += segment.length_m
        return steps


def carries_on(street: str, before: Segment, after: Segment) -> bool:
    """Under a second name, or as a main road whose name the data leaves out for a while."""
    unnamed_main_road = not after.name and after.kind == before.kind and after.kind in MAIN_ROADS
    short, long = sorted((street, after.name), key=len)
    respelt = bool(short) and long.partition(" ")[2] == short  # Balmaceda, Avenida Balmaceda
    return unnamed_main_road or respelt or street in after.other_names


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


def compass_point(line: list[Position]) -> str:
    return COMPASS[round(heading(line) / 45) % 8]


def heading(line: list[Position]) -> float:
    """Degrees clockwise from north, of the line's first few metres."""
    east = north = 0.0
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        east += (next_lon - lon) * math.cos(math.radians(lat)) * METRES_PER_DEGREE
        north += (next_lat - lat) * METRES_PER_DEGREE
        if math.hypot(east, north) >= HEADING_M:
            break
    return math.degrees(math.atan2(east, north))
