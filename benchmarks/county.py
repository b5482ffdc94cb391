"""A made-up county of any size, as the files that a planner would hold."""

import json
from itertools import groupby, product
from pathlib import Path

import geopandas
import networkx
import numpy as np
import osmium
import osmnx
import shapely
from osmium.osm.mutable import Node, Way

from benchmarks.instances import street_grid

BLOCK_DEGREES = 0.0012  # about 130 m
ZONE_BLOCKS = 10
MAIN_EVERY = 8


def write_county(folder: Path, side: int, seed: int = 0) -> Path:
    """`side` × `side` junctions, a zone of 300 homes to each hundred, and shelters all round.

    Streets bend and have gaps, every eighth is a main road, and a hazard covers the middle ninth.
    Gives the scenario file.
    """
    folder.mkdir(parents=True, exist_ok=True)
    _write_roads(folder / "roads.osm.pbf", side, np.random.default_rng(seed))
    marks = np.arange(0, side - 1, ZONE_BLOCKS) - 0.5
    zones = [shapely.box(x, y, x + ZONE_BLOCKS, y + ZONE_BLOCKS) for x, y in product(marks, marks)]
    _write_features(folder / "zones.geojson", zones, households=300)
    along = np.arange(0, side, 3 * MAIN_EVERY)
    rim = {place for n in along for edge in (0, side - 1) for place in ((n, edge), (edge, n))}
    _write_features(folder / "shelters.geojson", list(shapely.points(sorted(rim))))
    _write_features(
        folder / "hazard.geojson", [shapely.Point(side / 2, side / 2).buffer(side / 5.3)]
    )
    scenario = folder / "county.toml"
    scenario.write_text(
        'network = "roads.osm.pbf"\nfrom = "zones.geojson"\n'
        'to = "shelters.geojson"\nhazard = "hazard.geojson"\n'
    )
    return scenario


def write_graphml_county(folder: Path, side: int, seed: int = 0) -> Path:
    """`side` × `side` junctions as OSMnx saves them, a point zone to each hundred, 9 shelters.

    The shelters lie on arterials round the edge, and in the middle. Gives the scenario file.
    """
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(seed)
    places = np.array(list(product(range(side), repeat=2))) + rng.uniform(-0.2, 0.2, (side**2, 2))
    graph, points = networkx.MultiDiGraph(crs="epsg:4326"), _degrees(places).round(7).tolist()
    streets = street_grid(side, seed)
    for way, (a, b, length_m, line, main) in enumerate(zip(*streets, strict=True), 1):
        kind, speed = ("secondary", "60") if main else ("residential", "30")
        tags = {"osmid": way, "highway": kind, "maxspeed": speed, "name": f"Street {line + 1}"}
        for tail, head in ((int(a), int(b)), (int(b), int(a))):
            graph.add_node(tail, x=points[tail][0], y=points[tail][1])
            shape = shapely.LineString([points[tail], points[head]])
            own = {"oneway": False, "reversed": tail > head, "length": round(length_m, 3)}
            graph.add_edge(tail, head, geometry=shape, **own, **tags)
    osmnx.save_graphml(graph, folder / "roads.graphml")
    zones = rng.uniform(0, side - 1, (side**2 // 100, 2))
    _write_features(folder / "zones.geojson", list(shapely.points(zones)))
    marks = [0, side // 2 // MAIN_EVERY * MAIN_EVERY, side - 1]
    shelters = places[[row * side + column for row, column in product(marks, marks)]]
    _write_features(folder / "shelters.geojson", list(shapely.points(shelters)))
    scenario = folder / "county.toml"
    scenario.write_text(
        'network = "roads.graphml"\nfrom = "zones.geojson"\nto = "shelters.geojson"\n'
    )
    return scenario


def write_fire(folder: Path, side: int) -> Path:
    """Perimeters that grow from the middle to the edge of the county's hazard in four hours."""
    middle, hours = shapely.Point(side / 2, side / 2), [1, 2, 3, 4]
    rings = shapely.transform([middle.buffer(side / 5.3 * hour / 4) for hour in hours], _degrees)
    fire = geopandas.GeoDataFrame({"arrival": [f"{hour}h" for hour in hours]}, geometry=rings)
    (folder / "fire.geojson").write_text(fire.to_json())
    return folder / "fire.geojson"


def _write_roads(path: Path, side: int, rng: np.random.Generator) -> None:
    junction = np.arange(side * side).reshape(side, side)
    places = list(
        np.array(list(product(range(side), repeat=2))) + rng.uniform(-0.2, 0.2, (side**2, 2))
    )
    ways = []
    for label, lines in (("Avenue", junction), ("Street", junction.T)):
        for number, line in enumerate(lines.tolist()):
            main = number % MAIN_EVERY == 0 or number == side - 1
            built = main | (rng.random(side - 1) < 0.85)
            for is_built, blocks in groupby(range(side - 1), built.__getitem__):
                if not is_built:
                    continue
                nodes = []
                for block in blocks:
                    a, b = line[block], line[block + 1]
                    places.append((places[a] + places[b]) / 2 + rng.uniform(-0.1, 0.1, 2))
                    nodes += [a, len(places) - 1]
                kind = "secondary" if main else "residential"
                ways.append(([*nodes, b], {"highway": kind, "name": f"{label} {number + 1}"}))
    path.unlink(missing_ok=True)
    with osmium.SimpleWriter(str(path)) as writer:
        for number, place in enumerate(_degrees(np.array(places)).tolist(), 1):
            writer.add_node(Node(id=number, location=tuple(place)))
        for number, (nodes, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=number, nodes=[node + 1 for node in nodes], tags=tags))


def _write_features(path: Path, shapes: list[shapely.Geometry], **properties: float) -> None:
    geometries = shapely.to_geojson(shapely.transform(shapes, _degrees))
    features = [
        {"type": "Feature", "properties": properties, "geometry": json.loads(geometry)}
        for geometry in geometries
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def _degrees(blocks: np.ndarray) -> np.ndarray:
    return blocks * BLOCK_DEGREES + (-30, 10)
