"""Figures that come with the public data sets."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

from routeplan.scenario.loading import load_inputs
from routeplan.scenario.settings import Scenario

pytestmark = pytest.mark.data


def test_the_tsunami_reaches_seasides_people(data):
    folder = data / "seaside"
    depths = {"file": folder / "depth", "unit": "s", "depth_unit": "m"}
    inputs = load_inputs(Scenario(network=folder / "road_network.shp", mode="walk", arrival=depths))
    people = geopandas.read_file(folder / "population_distribution.shp").to_crs(4326)
    minutes = inputs.futures[0].reached_s(people.geometry) / 60
    minutes = minutes[np.isfinite(minutes)]
    assert (len(minutes), minutes.min(), minutes.max()) == (4107, 35.5, 52)
    assert any("is in one piece" in note for note in inputs.notes)


def test_the_fire_reaches_five_of_roxboroughs_homes(data):
    folder = data / "roxborough"
    fire = {"file": folder / "TOA.asc", "unit": "min", "crs": "EPSG:32613"}
    (future,) = load_inputs(Scenario(network=folder / "roads.osm.pbf", arrival=fire)).futures
    homes = pandas.read_csv(folder / "small_population.csv")
    assert (
        np.isfinite(future.reached_s(shapely.points(homes.OriginLon, homes.OriginLat))).sum() == 5
    )
