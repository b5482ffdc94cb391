"""One town's people as points, blocks and tracts. Each should clear within 15% of the others.

python -m benchmarks.population FOLDER

FOLDER holds the public data sets. Roxborough Park and Seaside come as points, which are added up
into the faces of the road network (blocks) and into groups of neighbouring faces (tracts).
Berkeley comes as block groups, which are merged into their tracts and scattered as points.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import process_time

import geopandas
import numpy as np
import pandas as pd
import shapely
from scipy.cluster.vq import kmeans2

from routeplan import Scenario, build_plan
from routeplan.scenario.loading import load_inputs

TARGET = 0.15
PEOPLE_PER_TRACT = 1200  # the least that a census tract should have

Forms = dict[str, geopandas.GeoDataFrame]


def added_up(points: geopandas.GeoDataFrame, scenario: Scenario) -> Forms:
    roads = load_inputs(scenario).network.segments.shape
    border = points.union_all().convex_hull.buffer(0.002)
    lines = shapely.union_all([*shapely.intersection(roads, border), border.boundary])
    faces = geopandas.GeoDataFrame(
        geometry=shapely.get_parts(shapely.polygonize([lines])), crs=4326
    )
    inside = points.sjoin(faces).groupby(level=0).first()
    faces["people"] = inside.groupby("index_right").people.sum().reindex(faces.index, fill_value=0)
    xy = shapely.get_coordinates(points.geometry)
    middles, _ = kmeans2(xy, round(points.people.sum() / PEOPLE_PER_TRACT), minit="++", seed=0)
    apart = shapely.get_coordinates(shapely.centroid(faces.geometry.values))[:, None] - middles
    tracts = faces.dissolve(np.hypot(*apart.T).argmin(axis=0), aggfunc="sum")
    return {"points": points, "blocks": faces, "tracts": tracts}


def towns(data: Path) -> Iterator[tuple[str, Scenario, Forms]]:
    folder = data / "roxborough"
    scenario = Scenario(network=folder / "roads.osm.pbf", destinations=folder / "exits.csv")
    table = pd.read_csv(folder / "small_population.csv")
    homes = geopandas.points_from_xy(table.OriginLon, table.OriginLat, crs=4326)
    points = geopandas.GeoDataFrame({"people": table.People}, geometry=homes)
    yield "Roxborough Park", scenario, added_up(points, scenario)

    folder = data / "seaside"
    scenario = Scenario(
        network=folder / "road_network.shp", destinations=folder / "shelter_locations.shp"
    )
    points = geopandas.read_file(folder / "population_distribution.shp").to_crs(4326)
    yield "Seaside, by car", scenario, added_up(points[["geometry"]].assign(people=1), scenario)

    folder = data / "berkeley"
    files = {"network": "graph.graphml", "boundary": "boundary.geojson", "hazard": "fhsz.geojson"}
    groups = geopandas.read_file(folder / "block_groups.geojson").query("housing_units_in_city > 0")
    blocks = groups[["geometry"]].assign(households=groups.housing_units_in_city)
    scattered = blocks.sample_points(blocks.households.astype(int), rng=0).explode()
    forms = {
        "points": geopandas.GeoDataFrame(geometry=scattered.values),
        "blocks": blocks,
        "tracts": blocks.dissolve(groups.geoid.str[:11].values, aggfunc="sum"),
    }
    yield "Berkeley's hills", Scenario(**{key: folder / f for key, f in files.items()}), forms


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--departures", default="at-once", help="the hardest; or residents")
    options = parser.parse_args()
    print(
        f"| Town | Points | Blocks | Tracts | Slowest over quickest (target: {TARGET:.0%}) | CPU |"
    )
    print("|---|---|---|---|---|---|")
    for name, scenario, forms in towns(options.folder):
        began, settings = process_time(), {"jobs": 1, "traffic": {"departures": options.departures}}
        results = [
            build_plan(scenario.replace(population=form, **settings)).clearance
            for form in forms.values()
        ]
        times_s = [result.time_s for result in results]
        cells = [f"{one.time_s / 60:.0f} min, {one.vehicles:,.0f} vehicles" for one in results]
        spread = f"{max(times_s) / min(times_s) - 1:.0%}"
        print("|", " | ".join([name, *cells, spread, f"{process_time() - began:.0f} s"]), "|")


if __name__ == "__main__":
    main()
