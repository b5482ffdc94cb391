"""Each way of saving the same zones gives the clean file's zones, or a message that helps."""

import codecs

import pytest
import shapely
from pyproj import Transformer

from routeplan.errors import InputError
from routeplan.progress import Notes
from tests.scenario.samples import CLEAN, ROWS, UTM, frame, rows, saved, workbook, zipped, zones
from tests.scenario.town import box, geojson


def with_cells(*cells, header="name;lat;lon;households"):
    return f"{header}\nOak Flat;{cells[0]};350\nPeñasco Hill;{cells[1]};1200\n"


TABLES = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "DOS code page": CLEAN.encode("cp850"),
    "separate accents": CLEAN.replace("ñ", "n\u0303"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "padding": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Zone names, with lat and lon\n\nName\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "totals": CLEAN + "Total,,,1550\n",
    "rows reversed": "\n".join([CLEAN.splitlines()[0], *CLEAN.splitlines()[:0:-1]]),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "spaced thousands": CLEAN.replace("1200", "1\u202f200"),
    "capitals": CLEAN.replace("name,lat,lon,households", "NAME,LATITUDE,LONGITUDE,HOUSEHOLDS"),
    "x and y": CLEAN.replace("name,lat,lon,households", "Shelter Name,Y,X,Housing_Units"),
    "long": CLEAN.replace("name,lat,lon,households", "ZoneName,Lat (°N),Long.,Total homes"),
    "lng": CLEAN.replace("lon", "lng"),
    "hemispheres": with_cells("10° N;30°W", "N 10.0075;29.9925° w"),
    "minutes": with_cells("10°0'N;30°0'W", "10° 0.45′ N;-29° 59.55′"),
    "seconds": with_cells("10:00:00;-30 0 0", "10°00'27\"N;29°59'33''W"),
    "exponents": with_cells("1E+01;-3E+01", "1.00075E+01;−2.99925E+01"),
    "one cell": with_cells("10, -30", "(10.0075 -29.9925)", header="name;coordinates;homes"),
    "one cell, commas": with_cells("10,0, -30,0", "10,0075 -29,9925", header="name;GPS;homes"),
    "one cell, letters": with_cells("30W 10N", "10°00'27\"N 29°59'33\"W", header="name;GPS;homes"),
    "longitude first": with_cells("-30,10", "-29.9925,10.0075", header="name;lon/lat;homes"),
    "WKT": with_cells("POINT (-30 10)", "POINT Z (-29.9925 10.0075 3)", header="name;WKT;homes"),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    assert rows(saved(tmp_path, TABLES[form])) == ROWS


def test_a_guessed_encoding_is_stated_and_can_be_overridden(tmp_path):
    file, notes = saved(tmp_path, CLEAN.replace("ñ", "ń").encode("cp1250")), Notes()
    assert rows(file, notes) == ROWS
    assert "read as cp1252, which gives 'Peñasco'" in notes[0]
    assert rows({"file": file, "encoding": "cp1250"})[1][0] == "Peńasco Hill"


def test_a_cyrillic_code_page_is_not_taken_for_a_western_one(tmp_path):
    text = CLEAN.replace("Peñasco Hill", "Северный район").replace("Oak Flat", "Новая деревня")
    assert rows(saved(tmp_path, text.encode("cp1251")))[1][0] == "Северный район"


def test_a_workbook_is_found_below_its_title_and_beside_its_notes(tmp_path):
    lines = [["Zones"], [], [None, "Name", "Lat", "Lon", "Homes"], *([None, *row] for row in ROWS)]
    assert rows(workbook(tmp_path / "z.xlsx", Notes=[["Read me"]], Zones=lines)) == ROWS


@pytest.mark.filterwarnings("ignore:Field households of type Integer64")
@pytest.mark.parametrize(
    ("name", "driver", "crs"),
    [
        ("z.geojson", "GeoJSON", "EPSG:4326"),
        ("z.json", "GeoJSON", UTM),
        ("z.gpkg", "GPKG", UTM),
        ("z.shp", "ESRI Shapefile", "EPSG:3857"),
        ("z.gdb", "OpenFileGDB", UTM),
        ("z.kml", "KML", "EPSG:4326"),
        ("z.kml", "LIBKML", "EPSG:4326"),
    ],
)
def test_a_gis_file_reads_the_same_in_any_format_and_crs_and_zipped(tmp_path, name, driver, crs):
    folder = tmp_path / "data"
    folder.mkdir()
    frame(crs).to_file(folder / name, driver=driver)
    folder = folder.rename(tmp_path / "Fire! (año 2) #1")
    assert rows(folder / name) == ROWS
    inside = folder / name if name.endswith("gdb") else folder
    archive = zipped(tmp_path / "z.kmz", *inside.iterdir(), inside=f"export/{inside.name}/")
    assert rows(archive) == ROWS


def test_a_format_is_known_by_its_content(tmp_path):
    frame().to_file(tmp_path / "z.gpkg")
    assert rows((tmp_path / "z.gpkg").rename(tmp_path / "z.csv")) == ROWS


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_state_its_encoding_keeps_its_accents(tmp_path, encoding):
    frame().to_file(tmp_path / "z.shp", encoding=encoding)
    (tmp_path / "z.cpg").unlink()
    (tmp_path / "z.dbf").rename(tmp_path / "Z.DBF")
    assert rows(tmp_path / "z.shp") == ROWS


def test_a_prj_file_may_have_accents_and_a_byte_order_mark(tmp_path):
    frame(UTM).to_file(tmp_path / "z.shp")
    wkt = (tmp_path / "z.prj").read_text().replace("UTM_Zone", "Réseau")
    for encoding in ("cp1252", "utf-8-sig"):
        (tmp_path / "z.prj").write_text(wkt, encoding)
        assert rows(tmp_path / "z.shp") == ROWS


@pytest.mark.parametrize("part", ["z.shp", "z.dbf"])
def test_a_shapefile_that_was_cut_short_loses_no_feature_in_silence(tmp_path, part):
    frame().to_file(tmp_path / "z.shp")
    saved(tmp_path, (tmp_path / part).read_bytes()[:-20], part)
    with pytest.raises(InputError, match=r"z\.shp"):
        rows(tmp_path / "z.shp")


def test_a_shapefile_without_its_parts_says_what_is_missing(tmp_path):
    frame(UTM).to_file(tmp_path / "z.shp")
    (tmp_path / "z.prj").unlink()
    with pytest.raises(InputError, match=r"z\.shp, feature 1: .*If it is projected.* crs"):
        rows(tmp_path / "z.shp")
    assert rows({"file": tmp_path / "z.shp", "crs": 32625}) == ROWS
    (tmp_path / "z.dbf").unlink()
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        rows(tmp_path / "z.shp")


def test_a_projected_table_needs_its_crs(tmp_path):
    to_utm = Transformer.from_crs("EPSG:4326", UTM, always_xy=True).transform
    cells = ["{:,.3f};{:,.3f}".format(*to_utm(lon, lat)) for _, lat, lon, _ in ROWS]
    file = saved(tmp_path, with_cells(*cells, header="name;Easting;Northing;homes"))
    with pytest.raises(InputError, match=r"line 2: .*projected.*crs"):
        rows(file)
    assert rows({"file": file, "crs": UTM}) == ROWS


@pytest.mark.parametrize("kind", ["gpkg", "xlsx", "zip"])
def test_one_of_several_layers_must_be_chosen(tmp_path, kind):
    file, header = tmp_path / f"z.{kind}", ["name", "lat", "lon", "homes"]
    if kind == "gpkg":
        frame()[:1].to_file(file, layer="old")
        frame().to_file(file, layer="new")
    elif kind == "xlsx":
        workbook(file, old=[header, ROWS[0]], new=[header, *ROWS])
    else:
        zipped(file, saved(tmp_path, "x", "old.csv"), saved(tmp_path, CLEAN, "new.csv"))
    with pytest.raises(InputError, match=r"several layers.*'new'.*layer ="):
        rows(file)
    assert rows({"file": file, "layer": "New"}) == ROWS


def test_kml_gives_all_its_folders_unless_one_is_chosen(tmp_path):
    folders = "".join(
        f"<Folder><name>F{homes}</name><Placemark><name>{name}</name><ExtendedData>"
        f'<Data name="homes"><value>{homes}</value></Data></ExtendedData>'
        f"<Point><coordinates>\n {lon}, {lat},0 </coordinates></Point></Placemark></Folder>"
        for name, lat, lon, homes in ROWS
    )
    text = f'<?xml version="1.0" encoding="ISO-8859-1"?><kml><Document>{folders}</Document></kml>'
    file = saved(tmp_path, text.encode("latin-1"), "z.kml")
    assert rows(file) == ROWS
    assert rows({"file": file, "layer": "F350"}) == ROWS[:1]


def test_frames_and_geometries_are_taken_from_python():
    table = (
        frame().assign(lat=[r[1] for r in ROWS], lon=[r[2] for r in ROWS]).drop(columns="geometry")
    )
    assert rows(frame(UTM)) == rows(table) == ROWS
    assert [row[1:3] for row in rows(frame(UTM).geometry)] == [(10, -30), (10.0075, -29.9925)]
    assert rows({"data": shapely.Point(-30, 10), "name": "Oak Flat", "households": 350}) == ROWS[:1]
    assert rows((10, -30)) == [(None, 10, -30, None)]


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), 2),
        (shapely.MultiPolygon([shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)]), 3),
        (shapely.force_3d(shapely.box(0, 0, 1, 1), 30), 1),
        (shapely.GeometryCollection([shapely.Point(5, 5), shapely.box(0, 0, 1, 1)]), 1),
    ],
    ids=["bow tie", "overlapping parts", "3D", "with a label"],
)
def test_an_untidy_polygon_keeps_its_whole_area(tmp_path, shape, area):
    (zone,) = zones(geojson(tmp_path / "z.geojson", shape))
    assert zone.geometry.is_valid
    assert not zone.geometry.has_z
    assert zone.geometry.area == area


def test_the_points_of_one_feature_share_its_count(tmp_path):
    file = geojson(tmp_path / "z.json", (shapely.MultiPoint([(0, 0), (1, 1)]), {"vehicles": 10}))
    assert [zone.vehicles for zone in zones(file)] == [5, 5]


def test_rows_are_selected_by_attribute(tmp_path):
    file = saved(tmp_path, CLEAN)
    assert rows({"file": file, "where": {"Households": [350.0]}}) == ROWS[:1]
    assert rows({"file": file, "where": {"name": "PENASCO HILL"}}) == ROWS[1:]
    with pytest.raises(InputError, match="Its values are '1200', '350'"):
        rows({"file": file, "where": {"households": 7}})


def test_two_likely_name_columns_are_settled_by_a_setting(tmp_path):
    file = saved(tmp_path, "Site Name,Shelter Name,lat,lon\nA,B,10,-30\n")
    with pytest.raises(InputError, match=r"more than one likely name column.*columns = \{ name ="):
        rows(file)
    assert rows({"file": file, "columns": {"name": "site_name"}})[0][0] == "A"


def test_a_count_that_could_be_read_two_ways_is_settled_by_a_setting(tmp_path):
    file = saved(tmp_path, CLEAN.replace("1200", "1.200"))
    with pytest.raises(InputError, match=r"line 3.*could be 1\.2 or 1200.*decimal"):
        rows(file)
    assert rows({"file": file, "decimal": ","}) == ROWS


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Elm,,,5", "has no location"),
        ("Elm,10,,5", "has no longitude"),
        ("Elm,ten,-30,5", "'ten' is not a latitude"),
        ("Elm,-122.3,37.9,5", "swapped: did you mean latitude 37.9, longitude -122.3"),
        ("Elm,30 W,10 N,5", "swapped"),
        ("Elm,10,-30,-5", "'-5' is not a count"),
        ("Elm,10,-30,many", "'many' is not a number"),
        ("Elm,10,-30,", "has no 'households'"),
        ("Elm,10,-30,1,200", "has 5 cells, but the header has 4"),
        ('"Elm,10,-30,5', "quotation marks"),
    ],
)
def test_a_bad_row_is_named_by_its_file_and_line(tmp_path, row, message):
    text = "Title\n\n" + CLEAN.replace("Oak Flat", '"Oak\nFlat"') + row
    with pytest.raises(InputError, match=rf"zones\.csv, line 7.*{message}"):
        rows(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("z.csv", "", "is empty"),
        ("z.csv", "name,lat,lon\n", "holds no rows"),
        ("z.csv", "a,b\n1,2\n", "no columns of latitude and longitude.*columns ="),
        ("z.csv", CLEAN.encode() + "Café,1,2,3".encode("cp1252"), "mixes encodings"),
        ("z.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("z.xls", b"\xd0\xcf\x11\xe0" + bytes(100), r"Save it as \.xlsx"),
        ("z.zip", b"PK\3\4" + bytes(100), "damaged zip"),
        ("z.gpkg", b"SQLite format 3\0" + bytes(100), "not a sound GeoPackage"),
        ("z.geojson", '{"type": "FeatureCollection", "features": [', "not valid GeoJSON"),
        ("z.geojson", '{"type": "FeatureCollection", "features": []}', "holds no rows"),
        ("z.geojson", '{"geometry": {"type": "Point", "coordinates": [1]}}', "damaged geometry"),
        ("z.geojson", '{"type": "LineString", "coordinates": [[0,0],[1,1]]}', "is a line"),
        ("z.kml", "<kml><Document>", "not valid KML"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        zones(saved(tmp_path, content, name))


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    geojson(tmp_path / "zones.geojson", box(0, 0, 1, 1))
    with pytest.raises(InputError, match=r"no file .*zone\.geojson\. Did you mean zones\.geojson"):
        zones(tmp_path / "zone.geojson")
