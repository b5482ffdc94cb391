"""Lines and areas as the page holds them: encoded polylines."""

from collections.abc import Sequence

from routeplan.plan.polylines import encode_lines
from routeplan.plan.record import Geometry, Position


def rings(geometry: Geometry | None) -> list[list[str]]:
    """Each polygon's rings, the outer one first. Points and lines have none."""
    match geometry:
        case {"type": "Polygon", "coordinates": polygon}:
            return [lines(polygon)]
        case {"type": "MultiPolygon", "coordinates": polygons}:
            return [lines(polygon) for polygon in polygons]
        case {"type": "GeometryCollection", "geometries": parts}:
            return [polygon for part in parts for polygon in rings(part)]
    return []


def lines(shapes: Sequence[Sequence[Position]]) -> list[str]:
    positions = [position[:2] for shape in shapes for position in shape]
    return encode_lines(positions, [len(shape) for shape in shapes])
