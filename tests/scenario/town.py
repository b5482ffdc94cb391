"""A town of nine junctions, 400 m apart, and files that describe it.

    Birch Road     +-----+-----+      y = 800
    Peñasco Road   +-----+-----+      y = 400
    Oak Street     +-----+-----+      y = 0
                 First Second Third Avenue

Every street goes on for 200 m at both ends, and all are 36 km/h: ten metres a second.
"""

import json

import numpy as np
import shapely
from shapely.geometry import mapping

from routeplan.roads.network import Access
from routeplan.scenario.loading import load_inputs
from routeplan.scenario.settings import Scenario
from tests.roads.osm import Town, lon_lat

STOPS = (-200, 0, 400, 800, 1000)


def grid():
    town = Town()
    for y, name in ((0, "Oak Street"), (400, "Peñasco Road"), (800, "Birch Road")):
        town.way(*((x, y) for x in STOPS), name=name, maxspeed=36)
    for x, name in ((0, "First Avenue"), (400, "Second Avenue"), (800, "Third Avenue")):
        town.way(*((x, y) for y in STOPS), name=name, maxspeed=36)
    return town


def loaded(folder, town=None, **settings):
    return load_inputs(Scenario(network=(town or grid()).write(folder / "town.osm"), **settings))


def point(east, north):
    return shapely.Point(lon_lat(east, north))


def line(*points):
    return shapely.LineString([lon_lat(*at) for at in points])


def box(west, south, east, north):
    return shapely.box(*lon_lat(west, south), *lon_lat(east, north))


def typed(east, north):
    return "{1},{0}".format(*lon_lat(east, north))


def geojson(path, *features, **members):
    """Each feature is a geometry, or a geometry and its properties."""
    pairs = [one if isinstance(one, tuple) else (one, {}) for one in features]
    written = [
        {"type": "Feature", "geometry": shape and mapping(shape), "properties": properties}
        for shape, properties in pairs
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": written, **members}))
    return path


def metres(lon, lat):
    origin, corner = np.array(lon_lat(0, 0)), np.array(lon_lat(10_000, 10_000))
    return tuple(round(value) for value in ((lon, lat) - origin) / (corner - origin) * 10_000)


def by_ends(inputs, column):
    """A column of the segments, by their two ends in metres."""
    segments, junctions = inputs.network.segments, inputs.network.junctions
    at = [metres(lon, lat) for lon, lat in zip(junctions.lon, junctions.lat, strict=True)]
    rows = zip(segments.tail, segments.head, getattr(segments, column), strict=True)
    return {(at[tail], at[head]): value for tail, head, value in rows}


def closed(inputs):
    return {ends for ends, access in by_ends(inputs, "access").items() if access == Access.CLOSED}


def both_ways(*stretches):
    return {ends for a, b in stretches for ends in ((a, b), (b, a))}
