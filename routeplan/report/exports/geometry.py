"""GeoJSON geometries, which every layer's rows carry."""

from routeplan.plan.record import Geometry, Position


def point(lon: float, lat: float) -> Geometry:
    return {"type": "Point", "coordinates": (lon, lat)}


def line_string(coordinates: list[Position]) -> Geometry:
    return {"type": "LineString", "coordinates": coordinates}
