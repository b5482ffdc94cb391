"""What an officer at a control point tells each stream of traffic."""

from dataclasses import dataclass

from routeplan.plan.document import PlanDocument
from routeplan.plan.traffic import ControlPoint, Movement
from routeplan.report.figures import zone_names
from routeplan.report.instructions.directions import compass_point, turn_angle, turn_name
from routeplan.report.wording import Words

MOST_ZONES = 5


@dataclass(frozen=True)
class Direction:
    stream: Movement
    coming: str
    send: str
    share: float
    """Of the vehicles that come by the same road."""


def directions_at(plan: PlanDocument, point: ControlPoint, words: Words) -> list[Direction]:
    """Road by road, the busiest first."""
    arriving: dict[str | None, float] = {}
    for stream in point.streams:
        arriving[stream.from_segment] = arriving.get(stream.from_segment, 0) + stream.vehicles

    def order(stream: Movement) -> tuple[float, str, float]:
        return -arriving[stream.from_segment], stream.from_segment or "", -stream.vehicles

    return [
        Direction(s, *_in_words(plan, s, words), s.vehicles / (arriving[s.from_segment] or 1))
        for s in sorted(point.streams, key=order)
    ]


def zones_in_brief(plan: PlanDocument, names: list[str], words: Words) -> str:
    return zone_names([zone for zone in plan.zones if zone.name in names], words, MOST_ZONES)


def _in_words(plan: PlanDocument, stream: Movement, words: Words) -> tuple[str, str]:
    onward = plan.segments[stream.to_segment]
    street, leaving = words.road(onward.name), compass_point(onward.coordinates)
    if stream.from_segment is None:
        return words("control.starting"), words(f"turn.start_{leaving}", street=street)
    before = plan.segments[stream.from_segment]
    side = words(f"compass.{compass_point(before.coordinates[::-1])}")
    turn = words(f"turn.{turn_name(turn_angle(before, onward))}", street=street)
    return (
        words("control.coming", side=side, street=words.road(before.name)),
        f"{turn} ({words(f'compass.{leaving}')})",
    )
