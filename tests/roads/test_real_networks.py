"""Real files and replies, compared with what OSMnx makes of them."""

import json

import numpy as np
import pytest

from routeplan.progress import Notes
from routeplan.roads.osm.download import download_network
from routeplan.roads.osm.geocoding import find_city
from routeplan.roads.reading import read_network
from routeplan.roads.simplification import simplify
from tests.roads.osm import write_osm
from tests.roads.server import serving

pytestmark = pytest.mark.data


def test_berkeley_has_the_edges_places_and_lengths_that_osmnx_reads(data):
    import osmnx

    path = data / "berkeley" / "graph.graphml"
    graph = osmnx.project_graph(osmnx.load_graphml(path), to_latlong=True)
    network = read_network(path, notes=Notes())
    ids, pieces = network.junctions.id.astype(int), network.segments
    ours = zip(ids[pieces.tail], ids[pieces.head], pieces.length_m, strict=True)
    assert sorted(ours) == sorted(graph.edges(data="length"))
    places = np.column_stack([network.junctions.lon, network.junctions.lat])
    theirs = [(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in ids]
    assert np.abs(places - theirs).max() < 1e-8
    two_way = np.bincount(pieces.road)[pieces.road] == 2
    assert two_way.sum() == sum(not oneway for *_, oneway in graph.edges(data="oneway"))


def test_woodacre_s_download_has_the_length_that_osmnx_finds(data, tmp_path):
    import osmnx

    places, roads = (
        json.loads((data / "woodacre" / name).read_bytes())
        for name in ("nominatim.json", "overpass-drive.json")
    )
    with serving(tmp_path, nominatim=[places], overpass=[roads]):
        name, area = find_city("Woodacre, California", Notes())
        network = download_network(area, notes=Notes())
    assert name == "Woodacre, Marin County, California, United States"
    elements = [{"tags": {}} | element for element in roads["elements"]]
    graph = osmnx.graph_from_xml(write_osm(tmp_path / "town.osm", elements), retain_all=True)
    assert network.segments.length_m.sum() == pytest.approx(graph.size(weight="length"))


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize(
    "name", ["andorra.osm.pbf", "campo-grande.osm.gz", "monaco.osm.bz2", "north-bayreuth.osm.pbf"]
)
def test_simplifying_an_extract_loses_no_road(data, name, mode):
    pieces = read_network(data / "osm" / name, mode=mode, notes=Notes())
    usable = pieces.segments.take(pieces.segments.access < 3)
    segments = simplify(pieces).segments
    assert len(segments) < len(usable)
    assert segments.length_m.sum() == pytest.approx(usable.length_m.sum())
    assert set().union(*segments.names) == set().union(*usable.names)
    assert set(np.bincount(segments.road)) <= {1, 2}
