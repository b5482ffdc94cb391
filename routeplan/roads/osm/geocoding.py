"""Cities and addresses by name, from Nominatim."""

import json
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Point
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from routeplan.errors import InputError
from routeplan.progress import Notes, step
from routeplan.roads.lines import widened
from routeplan.roads.osm.services import NOMINATIM, ask

POINT_RADIUS_M = 2000
NEARBY_M = 20_000  # an address this close to the roads is preferred to a likelier one far away


class _Match(NamedTuple):
    name: str
    point: Point
    outline: BaseGeometry | None
    is_settlement: bool  # rather than a building, a park or a bus stop of that name


def find_city(name: str, notes: Notes) -> tuple[str, BaseGeometry]:
    """The name that matched, and its area."""
    matches = _search(
        name, {"polygon_geojson": "1"}, "Add its state or country, and check the spelling."
    )
    matches = [match for match in matches if match.is_settlement] or matches
    best = matches[0]
    # A town is often listed twice, as a point and as a boundary. A namesake's boundary will not do.
    for match in matches:
        same_name = match.name.split(",")[0] == best.name.split(",")[0]
        if match.outline and (match is best or (same_name and match.outline.covers(best.point))):
            return match.name, match.outline
    notes.add(
        f"The map has no boundary for {best.name}, so the area is taken to be all within "
        f"{POINT_RADIUS_M / 1000:g} km of its centre."
    )
    return best.name, widened(best.point, POINT_RADIUS_M)


def find_address(text: str, near: tuple[float, float, float, float]) -> tuple[str, Point]:
    """The name that matched, and its place. `near` is west, south, east and north."""
    box = ",".join(f"{degrees:.2f}" for degrees in np.add(near, (-0.01, -0.01, 0.01, 0.01)))
    matches = _search(text, {"viewbox": box}, "Add the town, or give it as LAT,LON.")
    for area in (shapely.box(*near), widened(shapely.box(*near), NEARBY_M)):
        for match in matches:
            if area.covers(match.point):
                return match.name, match.point
    return matches[0].name, matches[0].point


def _search(text: str, options: dict[str, str], remedy: str) -> list[_Match]:
    query = " ".join(text.split())
    if not 0 < len(query) <= 255:
        raise InputError(
            f"A place's name takes 1 to 255 characters, but {query[:40]!r} has {len(query)}."
        )

    def understand(reply: bytes) -> list[_Match]:
        if not (results := json.loads(reply)):
            raise InputError(f"No place called {query!r} was found. {remedy}")
        return [_match(result) for result in results]

    step(f"Looking up {query}")
    return ask(NOMINATIM, {"q": query, "format": "json", "limit": "10", **options}, understand)


def _match(result: dict[str, Any]) -> _Match:
    lon, lat = float(result["lon"]), float(result["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError("not a place on Earth")
    outline = None
    if result.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
        outline = shapely.make_valid(
            shape(result["geojson"]), method="structure", keep_collapsed=False
        )
    settlement = result.get("class") == "place" or result.get("type") in (
        "administrative",
        "census",
    )
    return _Match(str(result["display_name"]), Point(lon, lat), outline, settlement)
