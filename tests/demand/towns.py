"""Zones without their routes, and populations as files."""

import geopandas
import shapely

from routeplan.evacuation.prepare import prepare
from routeplan.scenario.loading import load_inputs
from tests.roads.osm import lon_lat
from tests.towns import Town, at, scenario_for, street


def evacuation_of(town, folder, **settings):
    scenario = scenario_for(town, folder, **{"destinations": at(0, 0), **settings})
    return prepare(scenario, load_inputs(scenario))


def point(east, north):
    return shapely.Point(lon_lat(east, north))


def frame(shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=4326)


def comb():
    """Main Road runs 5 km east from (0, 0). Lanes of 600 m run north from it, a kilometre apart."""
    town = Town()
    street(town, "Main Road", *[(east, 0) for east in range(0, 6000, 1000)], highway="trunk")
    for number in (1, 2, 3, 4):
        east = 1000 * number
        street(town, f"Lane {number}", (east, 0), (east, 300), (east, 600))
        street(town, None, (east, 300), (east + 20, 300), highway="living_street")
    return town
