"""The study's one picture: the streets, the hazard, the traffic and where the remedies lie."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import polyline
import shapely

from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Position
from routeplan.plan.study import Study

WIDTH, MOST_HEIGHT, MARGIN = 900, 760, 40  # in the picture's own units
THINNEST, WIDEST = 1.0, 8.0


@dataclass(frozen=True)
class Sketch:
    """SVG paths and points, framed on the roads that carry traffic."""

    height: int
    streets: str
    hazard: str
    traffic: list[tuple[float, str]]  # a width, and a road
    remedies: list[tuple[int, str, Position]]  # a rank, its road, and where its number stands
    destinations: list[Position]

    @classmethod
    def of(cls, study: Study, plan: PlanDocument) -> Self:
        used = [segment for segment in plan.segments.values() if segment.vehicles]
        points = [point for segment in used for point in segment.coordinates]
        points += [point for remedy in study.remedies for point in remedy.line]
        west, south, east, north = shapely.multipoints(points).bounds
        squeeze = math.cos(math.radians(north))
        across, down = max((east - west) * squeeze, 1e-4), max(north - south, 1e-4)
        scale = min((WIDTH - 2 * MARGIN) / across, (MOST_HEIGHT - 2 * MARGIN) / down)
        height = round(down * scale) + 2 * MARGIN

        def at(position: Position) -> Position:
            x = WIDTH / 2 + (position[0] - (west + east) / 2) * squeeze * scale
            return round(x, 1), round(MARGIN + (north - position[1]) * scale, 1)

        def path(lines: Iterable[Iterable[Position]]) -> str:
            drawn = ([at(position) for position in line] for line in lines)
            seen = (d for d in drawn if any(0 < x < WIDTH and 0 < y < height for x, y in d))
            return "".join("M" + "L".join(f"{x:g} {y:g}" for x, y in line) for line in seen)

        areas = shapely.get_parts([shapely.geometry.shape(area.geometry) for area in plan.hazards])
        streets = (polyline.decode(line, geojson=True) for s in plan.streets for line in s.lines)
        most = max(segment.vehicles or 0 for segment in used)
        return cls(
            height,
            streets=path(streets),
            hazard=path(ring.coords for ring in shapely.get_rings(areas)) if len(areas) else "",
            traffic=[
                (
                    round(max(THINNEST, WIDEST * math.sqrt((s.vehicles or 0) / most)), 1),
                    path([s.coordinates]),
                )
                for s in used
            ],
            remedies=[
                (rank, path([remedy.line]), at(remedy.line[len(remedy.line) // 2]))
                for rank, remedy in enumerate(study.remedies, 1)
                if remedy.line
            ][::-1],
            destinations=[
                at((place.lon, place.lat)) for place in plan.destinations if place.vehicles
            ],
        )
