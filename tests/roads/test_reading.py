import bz2
import gzip
import random
import re
import subprocess
import sys
from contextlib import suppress

import osmium
import pytest

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.roads import limits
from routeplan.roads.reading import read_network
from routeplan.roads.simplification import simplify
from tests.roads.osm import Town, write_osm
from tests.roads.random_towns import random_town
from tests.roads.towns import described

GRAPHML = """<graphml><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y">
<default>0</default></key><key id="n" for="edge" attr.name="name"/><graph edgedefault="directed">
<node id="a"><data key="x">0</data></node><node id="b"><data key="x">0.01</data></node>
<edge source="a" target="b"><data key="n">{name}</data></edge></graph></graphml>"""
FULL_GRAPHML = """<graphml><graph edgedefault="undirected"><data key="crs">EPSG:4326</data>
<node id="a"><data key="x">0</data><data key="y">0</data><data key="street_count">2</data></node>
<node id="b"><data key="x">0.01</data><data key="y">0</data><data key="barrier">chain</data></node>
<edge source="a" target="b"><data key="highway">primary</data><data key="length">1200</data>
<data key="geometry">LINESTRING (0 0, 0.005 0.001, 0.01 0)</data><data key="lanes">2</data>
<data key="oneway">False</data><data key="name">A</data><data key="maxspeed">50</data></edge>
<edge source="a" target="a"><data key="travel_time">5</data><data key="capacity">9</data></edge>
</graph></graphml>"""


def read(path):
    return simplify(read_network(path, notes=Notes()))


@pytest.fixture
def extract(tmp_path):
    return random_town(1).write(tmp_path / "town.osm")


def as_pbf(path):
    with osmium.SimpleWriter(str(path.with_suffix(".pbf"))) as writer:
        for item in osmium.FileProcessor(str(path)):
            writer.add(item)
    return path.with_suffix(".pbf").read_bytes()


PACKINGS = {
    "xml": lambda path: path.read_bytes(),
    "gz": lambda path: gzip.compress(path.read_bytes()),
    "bz2": lambda path: bz2.compress(path.read_bytes()),
    "pbf": as_pbf,
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_packing_gives_the_same_network_whatever_the_file_is_called(extract, packing):
    renamed = extract.with_name("Peñasco export")
    renamed.write_bytes(PACKINGS[packing](extract))
    assert described(read(renamed)) == described(read(extract))


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_file_that_was_cut_short_is_refused(extract, packing):
    whole = PACKINGS[packing](extract)
    extract.write_bytes(whole[: len(whole) * 9 // 10])
    with pytest.raises(InputError, match="cannot be read"):
        read(extract)


def test_ways_may_come_before_their_nodes(extract, tmp_path):
    backwards = write_osm(tmp_path / "backwards.osm", random_town(1).elements()[::-1])
    assert described(read(backwards)) == described(read(extract))


def test_a_road_that_an_editor_added_is_read(tmp_path):
    town = Town()
    town.way((0, 0), (300, 0), (300, 400))
    town.nodes[300, 400]["id"] = town.ways[0]["nodes"][-1] = -7
    network = read(town.write(tmp_path / "edited.osm"))
    assert network.segments.length_m == pytest.approx([700, 700], abs=0.05)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_graphml_is_read_in_any_unicode_encoding(tmp_path, encoding):
    path = tmp_path / "roads.graphml"
    path.write_text(GRAPHML.format(name="Peñasco &amp; Río"), encoding=encoding)
    assert read(path).segments.names[0] == ("Peñasco & Río",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is not a road network"),
        ('{"type": "FeatureCollection"}', "is not a road network"),
        ("<osm version='0.6'></osm>", "has no roads to drive on"),
        ("<osm version='0.6'><node id='1' lat='north' lon='0'/></osm>", "cannot be read"),
        ("<graphml><graph/></graphml>", "has no edges"),
        (GRAPHML[:-30], "not valid GraphML"),
        (GRAPHML.replace(' target="b"', ""), "'target' is missing on line 4"),
        (GRAPHML.replace('target="b"', 'target="z"'), "node 'z', which is not there"),
    ],
)
def test_a_file_that_holds_no_network_is_refused_by_name(tmp_path, content, message):
    path = tmp_path / "roads.xml"
    path.write_text(content)
    with pytest.raises(InputError, match=f"roads.xml.*{message}"):
        read(path)


@pytest.mark.parametrize("source", ["graphml", "osm"])
def test_any_garbled_value_ends_in_a_sound_network_or_our_own_error(tmp_path, source):
    rng, path = random.Random(0), tmp_path / "roads.xml"
    text = FULL_GRAPHML if source == "graphml" else random_town(7, size=3).write(path).read_text()
    values = [found.span() for found in re.finditer(r'(?<==")[^"]*|(?<=>)[^<>\n]+', text)]
    words = ["", "0", "1", "-1", "2", "nan", "1e999", "9" * 30, "a", "b", "[]", "[[1], {}]", "True"]
    words += ["LINESTRING EMPTY", "LINESTRING (0 0, nan 1)", "LINESTRING Z (0 0 1, 1 1 1)", "é"]
    sound = 0
    for _ in range(60):
        garbled = text
        for start, end in sorted(rng.sample(values, 2), reverse=True):
            garbled = garbled[:start] + rng.choice(words) + garbled[end:]
        path.write_text(garbled, encoding="utf-8")
        with suppress(InputError):
            segments = read(path).segments
            assert (segments.time_s >= 0).all()
            assert (segments.capacity_vph > 0).all()
            sound += 1
    assert sound > 10


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read(tmp_path / "roads.graphml")
    with pytest.raises(InputError, match="is not a file"):
        read(tmp_path)


@pytest.mark.parametrize("root", ["graphml", "osm"])
def test_a_file_cannot_include_another(tmp_path, root):
    other, path = tmp_path / "other.txt", tmp_path / "roads.xml"
    other.write_text("Other Street")
    body = GRAPHML.format(name="&e;") if root == "graphml" else "<osm version='0.6'>&e;</osm>"
    path.write_text(f'<!DOCTYPE {root} [<!ENTITY e SYSTEM "{other.as_uri()}">]>{body}')
    with pytest.raises(InputError, match="entities"):
        read(path)


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path):
    path = tmp_path / "roads.osm.gz"
    path.write_bytes(gzip.compress(b"<osm version='0.6'>") + gzip.compress(b" " * 10**6) * 100)
    with pytest.raises(InputError, match="unpacked, is too large"):
        read(path)


@pytest.mark.parametrize(
    ("limit", "unit"), [("FILE_BYTES", "bytes"), ("ROADS", "ways"), ("POINTS", "points")]
)
def test_an_extract_past_a_limit_is_refused(tmp_path, monkeypatch, limit, unit):
    monkeypatch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(InputError, match=f"the limit is 20 {unit}"):
        read(random_town(1).write(tmp_path / "town.osm"))


def test_a_graph_with_an_endless_value_is_refused(tmp_path):
    path = tmp_path / "roads.graphml"
    path.write_text(GRAPHML.format(name="x" * 6_000_000))
    with pytest.raises(InputError, match="characters in one value"):
        read(path)


def test_reading_a_file_imports_no_heavy_library(extract):
    script = (
        "import sys, pathlib, routeplan.progress, routeplan.roads.reading as r;"
        "r.read_network(pathlib.Path(sys.argv[1]), notes=routeplan.progress.Notes());"
        "print(*{'osmnx', 'geopandas', 'networkx', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, extract]).strip() == b""
