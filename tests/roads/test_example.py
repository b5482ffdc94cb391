import json
from pathlib import Path

import shapely

import routeplan

FOLDER = Path(routeplan.__file__).parent / "examples" / "coquimbo"


def features(name):
    found = json.loads((FOLDER / f"{name}.geojson").read_bytes())["features"]
    return [(one["properties"], shapely.geometry.shape(one["geometry"])) for one in found]


def test_the_example_is_small_and_credits_its_sources():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) <= 1.5e6
    credit = (FOLDER / "LICENSE.txt").read_text()
    assert "OpenStreetMap contributors" in credit
    assert "AequilibraE Developers" in credit


def test_the_zones_tile_the_flood_and_the_destinations_lie_clear_of_it():
    ((_, flood),), zones = features("flood"), features("zones")
    areas = [area for _, area in zones]
    assert len({zone["name"] for zone, _ in zones}) == len(zones) >= 10
    assert shapely.union_all(areas).symmetric_difference(flood).area < 1e-3 * flood.area
    assert sum(area.area for area in areas) < 1.001 * flood.area
    assert all(flood.distance(point) > 0.005 for _, point in features("destinations"))
