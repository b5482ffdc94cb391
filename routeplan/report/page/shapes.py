"""Lines and areas as the page holds them: encoded polylines."""

from collections.abc import Iterable

import polyline

from routeplan.plan.record import Geometry, Position


def rings(geometry: Geometry | None) -> list[list[str]]:
    """Each polygon's rings, the outer one first. Points and lines have none."""
    match geometry:
        case {"type": "Polygon", "coordinates": polygon}:
            return [[line(ring) for ring in polygon]]
        case {"type": "MultiPolygon", "coordinates": polygons}:
            return [[line(ring) for ring in polygon] for polygon in polygons]
        case {"type": "GeometryCollection", "geometries": parts}:
            return [polygon for part in parts for polygon in rings(part)]
    return []


def line(positions: Iterable[Position]) -> str:
    return str(polyline.encode([(position[1], position[0]) for position in positions]))
