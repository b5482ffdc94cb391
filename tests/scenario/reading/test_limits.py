"""Files that are too large, or that point at other files or at a host."""

import sqlite3
import zipfile
from contextlib import closing

import pytest
import shapely

from routeplan.errors import InputError
from routeplan.scenario import limits
from tests.roads.server import serving
from tests.scenario.samples import CLEAN, ROWS, frame, rows, saved, workbook, zipped, zones
from tests.scenario.town import geojson


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path / "cache") as services:
        yield services
    assert not services.requests


@pytest.mark.parametrize("name", ["z.vrt", "z.geojson", "z.shp", "z.gpkg", "z.kml", "z.csv"])
@pytest.mark.parametrize("packed", [False, True])
def test_a_virtual_file_is_not_followed_under_any_name(tmp_path, name, packed):
    other = saved(tmp_path, CLEAN, "other.csv")
    text = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        '<GeometryField encoding="PointFromColumns" x="lon" y="lat"/></OGRVRTLayer>'
        "</OGRVRTDataSource>"
    )
    file = saved(tmp_path, text, name)
    with pytest.raises(InputError, match=r"XML, but not KML|holds no Shapefile"):
        zones(zipped(tmp_path / "z.zip", file) if packed else file)


def test_a_network_link_is_refused_rather_than_followed_or_left_out(tmp_path, server):
    link = f"<NetworkLink><Link><href>{server.url}/more.kml</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="links are not followed"):
        zones(saved(tmp_path, f"<kml><Document>{link}</Document></kml>", "z.kml"))


def test_the_styles_and_schemas_of_kml_are_not_fetched(tmp_path, server):
    text = (
        f"<kml><Placemark><name>A</name><styleUrl>{server.url}/s.kml#s</styleUrl><ExtendedData>"
        f'<SchemaData schemaUrl="{server.url}/s.kml#t"><SimpleData name="homes">4</SimpleData>'
        "</SchemaData></ExtendedData><Point><coordinates>2,1</coordinates></Point></Placemark></kml>"
    )
    assert rows(saved(tmp_path, text, "z.kml")) == [("A", 1, 2, 4)]


def test_xml_entities_are_refused(tmp_path):
    other = saved(tmp_path, "words", "other.txt")
    text = f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{other.as_uri()}">]><kml>&a;</kml>'
    with pytest.raises(InputError, match="entities"):
        zones(saved(tmp_path, text, "z.kml"))


def test_a_linked_crs_is_not_fetched(tmp_path, server):
    link = {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "proj4"}}
    file = geojson(tmp_path / "z.geojson", shapely.Point(2, 1), crs=link)
    with pytest.raises(InputError, match="links are not followed"):
        zones(file)
    assert rows({"file": file, "crs": "EPSG:4326"}) == [(None, 1, 2, None)]


def test_a_crs_may_not_name_a_grid_file(tmp_path):
    crs = f"+proj=longlat +ellps=GRS80 +nadgrids={tmp_path / 'shift.gsb'}"
    with pytest.raises(InputError, match="not a coordinate system that can be used"):
        zones({"file": saved(tmp_path, CLEAN), "crs": crs})


@pytest.mark.parametrize("prefix", ["", "/vsicurl/", "GeoJSON:", "zip+"])
def test_an_address_on_the_web_is_not_a_file(server, prefix):
    with pytest.raises(InputError, match=r"not on this computer|There is no file"):
        zones(f"{prefix}{server.url}/z.geojson")


def test_a_view_in_a_geopackage_is_not_run(tmp_path):
    frame().to_file(tmp_path / "z.gpkg", layer="zones", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(tmp_path / "z.gpkg")) as database:
        database.executescript(
            "ALTER TABLE zones RENAME TO kept; CREATE VIEW zones AS SELECT * FROM kept"
        )
    with pytest.raises(InputError, match="is a view"):
        zones({"file": tmp_path / "z.gpkg", "layer": "zones"})


def test_an_archive_cannot_write_outside_its_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "z.zip", "w") as archive:
        archive.writestr(f"../../../../../../../..{tmp_path.as_posix()}/stray.csv", CLEAN)
    assert rows(tmp_path / "z.zip") == ROWS
    assert not (tmp_path / "stray.csv").exists()


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    file = saved(tmp_path, CLEAN * 100)
    with file.open("ab") as growing:
        growing.truncate(limits.TABLE_BYTES + limits.MEGABYTE)
    with pytest.raises(InputError, match="is 101 MB, and the limit is 100 MB"):
        zones(file)


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_an_archive_is_measured_before_it_is_unpacked(tmp_path, monkeypatch, kind):
    file = tmp_path / f"z.{kind}"
    if kind == "xlsx":
        workbook(file, zones=[["name", "lat", "lon"], ["A", 1, 2]])
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("z.csv", bytes(3 * limits.MEGABYTE))
    monkeypatch.setattr(limits, "FILE_BYTES" if kind == "zip" else "TABLE_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match="unpacked, is 3 MB, and the limit is 1 MB"):
        zones(file)


@pytest.mark.parametrize("name", ["z.csv", "z.geojson", "z.gpkg", "z.kml"])
@pytest.mark.parametrize("limit", ["FEATURES", "PLACES"])
def test_too_many_features_or_zones_are_refused(tmp_path, monkeypatch, name, limit):
    if name == "z.csv":
        saved(tmp_path, CLEAN, name)
    else:
        frame().to_file(tmp_path / name, driver=name.removeprefix("z."))
    monkeypatch.setattr(limits, limit, 2)
    assert len(zones(tmp_path / name)) == 2
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=r"more than 1 .*limit"):
        zones(tmp_path / name)
