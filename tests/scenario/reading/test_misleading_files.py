"""Files that are incomplete, or that hold more than they seem to."""

import json

import pytest
import shapely
from pyproj import Transformer

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario.hazards.areas import HazardFile
from routeplan.scenario.reading.features import read_features
from routeplan.scenario.sources import HazardSource, Source
from tests.scenario.samples import ROWS, frame, rows, saved, zipped, zones
from tests.scenario.town import box, geojson, line, loaded, point

FIRE, SPOT = box(-100, -100, 500, 500), box(700, 700, 900, 900)


def hazard(file, **keys):
    found = HazardFile.read(HazardSource(file=file, **keys), Notes())
    return shapely.union_all([area for _, area in found.within(shapely.box(-180, -90, 180, 90))])


@pytest.mark.parametrize(
    "members",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"totalFeatures": 40, "numberReturned": 1},
        {"numberMatched": "2"},
        {"numberReturned": 1, "links": [{"rel": "next", "href": "items?offset=1"}]},
        {"links": [{"rel": "prev", "href": "items"}]},
        {"context": {"matched": 9}},
        {"pagination": {"next": "alerts?cursor=a"}},
        {"remark": "runtime error: Query timed out"},
    ],
)
def test_a_download_that_says_it_is_incomplete_is_refused(tmp_path, members):
    with pytest.raises(InputError, match="incomplete download: it holds 1 features"):
        zones(geojson(tmp_path / "z.geojson", FIRE, **members))


@pytest.mark.parametrize(
    "members",
    [
        {"exceededTransferLimit": False, "next": None},
        {"totalFeatures": "unknown", "links": [{"rel": "self"}]},
        {"numberMatched": 1, "links": [{"rel": "next"}]},
    ],
)
def test_a_whole_download_is_read(tmp_path, members):
    assert hazard(geojson(tmp_path / "z.geojson", FIRE, **members)).equals(FIRE)


def test_a_suspiciously_round_download_gets_a_note(tmp_path):
    notes = Notes()
    read_features(Source(file=geojson(tmp_path / "z.json", *[point(0, 0)] * 2000)), notes)
    assert "exactly 2,000 features" in notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"error": {"code": 499, "message": "Token Required"}}', "error.*Token Required"),
        ("<ExceptionReport><Exception>No such layer</Exception></ExceptionReport>", "No such"),
        ("<!DOCTYPE html><html><body>Sign in<br></body></html>", "a web page"),
        ('{"exceededTransferLimit": true, "features": [{"attributes": {}}]}', "incomplete"),
        ("name,lat,lon,homes\n" + "A,10,-30,5\n" * 5 + "B,10,-3", "line 7.*cut short"),
    ],
)
def test_a_reply_that_is_not_the_data_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        zones(saved(tmp_path, content, "download"))


def test_a_shapefile_that_is_cut_short_is_refused(tmp_path):
    frame().to_file(file := tmp_path / "z.shp")
    file.write_bytes(file.read_bytes()[:-10])
    with pytest.raises(InputError, match="cut short"):
        zones(file)


def test_other_data_in_a_zip_is_named(tmp_path):
    notes, more = Notes(), saved(tmp_path, "", "south.kmz")
    zones(zipped(tmp_path / "z.zip", geojson(tmp_path / "north.geojson", FIRE), more), notes)
    assert "also holds 'south.kmz'" in notes[0]


def ring(shape, clockwise):
    return list(shapely.orient_polygons(shape, exterior_cw=clockwise).exterior.coords)


def test_esri_rings_give_holes_and_islands_in_any_order(tmp_path):
    hole, island = box(0, 0, 400, 400), box(100, 100, 200, 200)
    rings = [ring(hole, False), ring(island, True), ring(FIRE, True), ring(SPOT, False)]
    reply = {"features": [{"attributes": {}, "geometry": {"rings": rings}}]}
    found = hazard(saved(tmp_path, json.dumps(reply), "fire.json"))
    assert found.equals((FIRE - hole) | island | SPOT)


@pytest.mark.parametrize("wrapped", [False, True])
def test_esri_points_in_web_mercator(tmp_path, wrapped):
    project = Transformer.from_crs(4326, 3857, always_xy=True).transform
    features = [
        {
            "attributes": {"NAME": name, "homes": homes},
            "geometry": dict(zip("xy", project(lon, lat), strict=True)),
        }
        for name, lat, lon, homes in ROWS
    ]
    reply = {"spatialReference": {"wkid": 102100}, "features": features}
    text = json.dumps({"layers": [{"featureSet": reply}]} if wrapped else reply)
    assert rows(saved(tmp_path, text, "z.json")) == ROWS


def kml(folder, *placemarks, more=""):
    marks = "".join(f"<Placemark>{inside}</Placemark>" for inside in placemarks)
    return saved(folder, f"<kml><Document>{marks}{more}</Document></kml>", "fire.kml")


def boundary(shape, side="outer"):
    points = " ".join(f"{x},{y},0" for x, y in shape.exterior.coords)
    tag = f"{side}BoundaryIs"
    return f"<{tag}><LinearRing><coordinates>{points}</coordinates></LinearRing></{tag}>"


@pytest.mark.parametrize(
    "layout",
    [
        "<MultiPolygon><Polygon>{}</Polygon><Polygon>{}</Polygon></MultiPolygon>",
        "<Polygon>{}</Polygon><Polygon>{}</Polygon>",
        "<Polygon>{}{}</Polygon>",
        "<MultiGeometry><Polygon>{}</Polygon><MultiGeometry><Polygon>{}</Polygon></MultiGeometry>"
        "</MultiGeometry>",
    ],
)
def test_every_polygon_of_a_placemark_is_read(tmp_path, layout):
    hole = box(0, 0, 100, 100)
    file = kml(tmp_path, layout.format(boundary(FIRE) + boundary(hole, "inner"), boundary(SPOT)))
    assert hazard(file).equals((FIRE - hole) | SPOT)


def test_a_hazard_with_a_part_that_cannot_be_read_stops_the_run(tmp_path):
    sound = f"<Polygon>{boundary(FIRE)}</Polygon>"
    for other, more, message in [
        (f"<MultiGeometry>{sound}{sound.replace(',', ';')}</MultiGeometry>", "", "cannot be read"),
        ("<name>Main fire</name>", "", "feature 2 has no shape"),
        (sound, "<GroundOverlay/>", "a picture"),
    ]:
        with pytest.raises(InputError, match=message):
            hazard(kml(tmp_path, sound, other, more=more))
    with pytest.raises(InputError, match="feature 2 has no shape"):
        hazard(geojson(tmp_path / "f.geojson", FIRE, None))


def test_a_label_or_an_outline_may_go_with_an_area_but_no_spot_fire(tmp_path):
    def with_fire(*parts):
        return hazard(geojson(tmp_path / "f.json", shapely.GeometryCollection([FIRE, *parts])))

    assert with_fire(point(9, 9), FIRE.exterior).equals(FIRE)
    for part in (point(800, 800), line((0, 0), (900, 0))):
        with pytest.raises(InputError, match="outside its area"):
            with_fire(part)


def test_an_island_listed_as_a_hole_is_kept(tmp_path):
    hole, island = box(0, 0, 400, 400), box(100, 100, 200, 200)
    careless = shapely.Polygon(FIRE.exterior, [hole.exterior, island.exterior])
    assert hazard(geojson(tmp_path / "f.json", careless)).equals((FIRE - hole) | island)


def test_a_hazard_across_longitude_180_is_not_turned_inside_out(tmp_path):
    across = shapely.Polygon([(179.5, -17), (-179.75, -17), (-179.75, -16), (179.5, -16)])
    halves = shapely.box(179.5, -17, 180, -16) | shapely.box(-180, -17, -179.75, -16)
    assert hazard(geojson(tmp_path / "f.json", across)).equals(halves)
    band = shapely.box(-180, -17, 180, -16)
    assert hazard(geojson(tmp_path / "f.json", band)).equals(band)


@pytest.mark.parametrize(
    ("column", "danger", "safe"),
    [
        ("FLD_ZONE", "AE", "X"),
        ("SFHA_TF", "T", "F"),
        ("HAZ_CLASS", "Very High", "Non-Wildland/Non-Urban"),
        ("Label", "Tsunami Hazard Area", "Outside Hazard Area"),
        ("Risk", "High", "None"),
        ("gridcode", 1, 0),
    ],
)
def test_a_map_that_draws_safe_ground_too_asks_which_is_the_hazard(tmp_path, column, danger, safe):
    file = geojson(tmp_path / "map.json", (FIRE, {column: danger}), (SPOT, {column: safe}))
    with pytest.raises(InputError, match=rf'where = {{ "{column}" = \["{danger}"\]'):
        loaded(tmp_path, hazard=file)
    (kept,) = loaded(tmp_path, hazard={"file": file, "where": {column: danger}}).hazards
    assert kept.geometry.equals(FIRE)


def test_ordinary_attributes_are_not_taken_for_safe_ground(tmp_path):
    one, other = {"Zone": "X", "id": 0, "notes": "none"}, {"Zone": "Y", "id": 1, "notes": "windy"}
    file = geojson(tmp_path / "map.json", (FIRE, one), (SPOT, other))
    inputs = loaded(tmp_path, hazard=file)
    assert inputs.hazards[0].geometry.equals(FIRE | SPOT)
    assert "counts as one hazard, whatever its 'Zone'" in inputs.notes[-1]


def capacities(folder, header, *lines, mode="drive", **columns):
    text = f"name,lat,lon,{header}\n" + "".join(f"S{n},10,-30,{x}\n" for n, x in enumerate(lines))
    inputs = loaded(folder, to={"file": saved(folder, text), "columns": columns}, mode=mode)
    return [shelter.capacity for shelter in inputs.destinations]


def test_those_already_in_a_shelter_take_up_its_capacity(tmp_path):
    header = "shelter_status,evacuation_capacity,post_impact_capacity,total_population"
    lines = ("OPEN,600,300,0", "OPEN,600,300,500", "FULL,600,300,", "OPEN,600,300,700")
    assert capacities(tmp_path, header, *lines) == [300, 50, 0, 0]
    assert capacities(tmp_path, "capacity,occupancy", "90,30", mode="walk") == [60]
    assert capacities(tmp_path, "parking capacity,evacuees", "90,30") == [75]


def test_a_population_is_not_taken_for_a_capacity_unasked(tmp_path):
    with pytest.raises(InputError, match=r"Is 'population' .* what each shelter holds"):
        capacities(tmp_path, "population", "80")
    assert capacities(tmp_path, "population", "80", people="population") == [40]
    assert capacities(tmp_path, "population", "80", occupancy="") == [None]
    with pytest.raises(InputError, match="Does 'capacity' too"):
        capacities(tmp_path, "capacity,population", "80,80")
    assert capacities(tmp_path, "capacity,population", "80,80", people="capacity") == [0]
