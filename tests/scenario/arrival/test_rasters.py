from math import inf

import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import Transformer

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario import limits
from routeplan.scenario.arrival import rasters
from routeplan.scenario.arrival.reading import futures_around
from routeplan.scenario.settings import Scenario
from tests.roads.osm import LAT, LON
from tests.roads.server import serving
from tests.scenario.arrival.grids import (
    LOCAL,
    NEVER,
    ascii_grid,
    from_the_west,
    geotiff,
    placed,
    spots,
)
from tests.scenario.town import loaded

ACROSS = spots((0, 0), (400, 400), (800, 800))


def future(folder, file, order_at=None, mode=None, **keys):
    return loaded(folder, arrival={"file": file, **keys}, order_at=order_at, mode=mode).futures[0]


def times(folder, file, **keys):
    return future(folder, file, **keys).reached_s(ACROSS).tolist()


@pytest.mark.parametrize("write", [geotiff, ascii_grid])
def test_times_count_from_the_order_and_no_data_is_never(tmp_path, write):
    file = write(tmp_path / "fire.asc", from_the_west())
    assert times(tmp_path, file, unit="minutes") == [1800, 4200, inf]
    assert times(tmp_path, file, unit="min", order_at="40min") == [-600, 1800, inf]


def test_a_unit_or_a_crs_is_asked_for_unless_the_file_gives_it(tmp_path):
    bare = ascii_grid(tmp_path / "fire.asc", from_the_west(), prj=False)
    with pytest.raises(InputError, match=r"coordinate system.*--arrival-crs"):
        times(tmp_path, bare, unit="h")
    with pytest.raises(InputError, match=r"unit of time.*--arrival-unit"):
        times(tmp_path, bare, crs=LOCAL)
    assert times(tmp_path, bare, crs=LOCAL, unit="s") == [30, 70, inf]
    assert times(tmp_path, geotiff(tmp_path / "f.tif", from_the_west(), unit="hours"))[0] == 108_000


@pytest.mark.parametrize("seed", range(4))
def test_a_shape_is_reached_with_the_first_cell_within_the_buffer(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("routeplan.scenario.arrival.grid._FRONT_CELLS", 70)
    random = np.random.default_rng(seed)
    values = np.where(
        random.random((20, 30)) < [0.3, 0.02][seed % 2], random.integers(1, 999, (20, 30)), NEVER
    )
    buffer_m = [0, 15, 70, 260][seed]
    file = geotiff(tmp_path / "f.tif", values, cell=(40, 55), unit="s")
    corners = random.uniform(-600, 1400, (120, 1, 2)) + random.normal(0, 90, (120, 3, 2))
    ring = shapely.Point(400, 500).buffer(500) - shapely.Point(400, 500).buffer(400)
    shapes = [
        *shapely.points(corners[:30, 0]),
        *shapely.linestrings(corners[30:90]),
        *shapely.polygons(corners[90:]),
        shapely.LineString([(-400, 333), (90, 333), (90, 20)]),
        shapely.MultiPoint(corners[0]),
        shapely.Point(),
        ring,
    ]
    row, column = np.nonzero(values != NEVER)
    west, north = -250 + 40 * column, 1050 - 55 * row
    cells = shapely.box(west, north - 55, west + 40, north)
    expected = [
        min(values[row, column][shapely.distance(cells, shape) <= buffer_m], default=inf)
        for shape in shapes
    ]
    assert future(tmp_path, file, buffer_m=buffer_m).reached_s(placed(shapes)).tolist() == expected


def test_a_grid_in_degrees_may_count_longitude_to_360(tmp_path):
    transform = Affine(0.005, 0, LON + 360 - 0.002, 0, -0.02, LAT + 0.01)
    file = geotiff(tmp_path / "f.tif", [[5, 9]], unit="s", crs="EPSG:4326", transform=transform)
    wave = future(tmp_path, file)
    assert wave.reached_s(ACROSS).tolist() == [5, 9, 9]
    assert wave.area.covers(ACROSS[0])


def test_the_area_reached_is_the_hazard_and_the_rest_is_accounted_for(tmp_path):
    file = geotiff(tmp_path / "fire.tif", from_the_west(), unit="min")
    inputs = loaded(tmp_path, arrival={"file": file, "buffer_m": 100})
    (hazard,) = inputs.hazards
    assert shapely.covers(hazard.geometry, spots((540, 0), (560, 0))).tolist() == [True, False]
    # Of 7.2 km of road, Third Avenue and the last 200 m of three streets are clear of it.
    assert "reaches 75% of the roads, between 10 min and 1 h 00 min" in inputs.notes[-1]
    assert "no data for 25% of the roads" in inputs.notes[-1]
    fronts = inputs.futures[0].fronts(most=3)
    assert [front.time_s for front in fronts] == [600, 2400, 4200]
    assert shapely.covers(fronts[1].area, spots((240, 0), (260, 0))).tolist() == [True, False]


def test_values_that_stand_for_never(tmp_path):
    for fill in (-1, -9999, np.nan, 3.4e38):
        values = np.where(from_the_west() == NEVER, fill, from_the_west())
        assert times(tmp_path, geotiff(tmp_path / "f.tif", values, unit="s", nodata=None))[2] == inf
    odd = geotiff(tmp_path / "f.tif", from_the_west().clip(min=-5), unit="s")
    with pytest.raises(InputError, match="nodata = -5"):
        times(tmp_path, odd)
    assert times(tmp_path, odd, nodata=-5) == [30, 70, inf]
    zeros = geotiff(tmp_path / "f.tif", from_the_west().clip(min=0), unit="s")
    assert any("nodata = 0" in note for note in loaded(tmp_path, arrival=zeros).notes)


def test_a_band_is_found_by_name_and_scaled(tmp_path):
    bands = [np.ones((13, 13)), from_the_west()]
    named = geotiff(tmp_path / "a.tif", bands, unit="s", names=["Flame Length", "Arrival Time"])
    with rasterio.open(named, "r+") as file:
        file.scales = (1, 0.5)
    assert times(tmp_path, named) == [15, 35, inf]
    unnamed = geotiff(tmp_path / "b.tif", bands, unit="s")
    with pytest.raises(InputError, match="several layers"):
        times(tmp_path, unnamed)
    assert times(tmp_path, unnamed, layer="2") == [30, 70, inf]


def test_a_large_window_is_merged_on_the_early_side(tmp_path, monkeypatch):
    monkeypatch.setattr(rasters, "_HELD_CELLS", 50)
    monkeypatch.setattr("routeplan.scenario.reading.rasters._STRIP_CELLS", 30)
    file = geotiff(tmp_path / "f.tif", from_the_west().T, unit="s")
    found = future(tmp_path, file).reached_s(spots((0, 900), (0, 800), (0, 300), (0, 200)))
    assert found.tolist() == [10, 30, 70, inf]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: text.replace("ncols 13", "ncols 12"), "169 values, and its header says 156"),
        (lambda text: text.replace(" 30 ", " n/a ", 1), "'n/a', which is not a number"),
        (lambda text: text.replace("ncols 13", "ncols 900000000"), "the limit is"),
        (lambda text: text.replace("-250", "90000"), "nowhere near the roads"),
    ],
)
def test_a_faulty_ascii_grid_is_refused(tmp_path, change, message):
    file = ascii_grid(tmp_path / "f.asc", from_the_west())
    file.write_text(change(file.read_text()))
    with pytest.raises(InputError, match=message):
        times(tmp_path, file, unit="s")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_ascii_grid_as_windows_saves_it(tmp_path, encoding):
    file = ascii_grid(tmp_path / "f.asc", np.where(from_the_west() == 30, 30.5, from_the_west()))
    file.write_text(file.read_text().upper().replace(".", ","), encoding, newline="\r\n")
    assert times(tmp_path, file, unit="s") == [30.5, 70, inf]


def test_a_geotiff_that_is_cut_short_or_too_large_is_refused(tmp_path, monkeypatch):
    file = geotiff(tmp_path / "f.tif", np.ones((130, 130)), cell=10)
    file.write_bytes(file.read_bytes()[:30_000])
    with pytest.raises(InputError, match="damaged or cut short"):
        times(tmp_path, file, unit="s")
    monkeypatch.setattr(limits, "RASTER_CELLS", 10_000)
    with pytest.raises(InputError, match="16,900 cells, and the limit is 10,000"):
        times(tmp_path, file, unit="s")


def test_a_raster_leads_to_no_other_file_or_host(tmp_path):
    with serving(tmp_path / "cache") as server:
        remote = f"/vsicurl/{server.url}/other.tif"
        virtual = (
            '<VRTDataset rasterXSize="13" rasterYSize="13"><VRTRasterBand dataType="Byte" band="1">'
            f"<SimpleSource><SourceFilename>{remote}</SourceFilename></SimpleSource>"
            "</VRTRasterBand></VRTDataset>"
        )
        file = geotiff(tmp_path / "f.tif", from_the_west(), unit="s")
        for name in ("f.tif.ovr", "f.tif.msk", "virtual.tif"):
            (tmp_path / name).write_text(virtual)
        (tmp_path / "f.tif.aux.xml").write_text(
            '<PAMDataset><PAMRasterBand band="1"><NoDataValue>30</NoDataValue></PAMRasterBand>'
            "</PAMDataset>"
        )
        assert times(tmp_path, file) == [30, 70, inf]
        with pytest.raises(InputError):
            times(tmp_path, tmp_path / "virtual.tif", unit="s")
        linked = geotiff(tmp_path / "linked.tif", from_the_west(), unit="s")
        with rasterio.open(linked, "r+") as opened:
            opened.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=remote)
        with pytest.raises(InputError, match="links are not followed"):
            times(tmp_path, linked)
    assert not server.requests


def flood(folder, names):
    """The water at x = 0, 400 and 800 rises and falls."""
    folder.mkdir()
    depths = [(0.1, 0, 0), (0.3, 0.2, 0), (0.9, 0.4, 0.1), (0, 0, 0)]
    for name, depth in zip(names, depths, strict=True):
        ascii_grid(folder / name, np.tile(np.repeat(depth, (5, 4, 4)), (13, 1)))
    return folder


def test_ground_is_lost_when_the_water_first_stops_a_car_or_a_walker(tmp_path):
    folder = flood(tmp_path / "wave", [f"run2_{t}min.asc" for t in (5, 10, 20, 100)])
    assert times(tmp_path, folder, depth_unit="m") == [600, 1200, inf]
    assert times(tmp_path, folder, depth_unit="m", mode="walk") == [1200, inf, inf]
    assert times(tmp_path, folder, depth_unit="ft", depth_m=0.03) == [300, 600, 1200]
    assert future(tmp_path, folder, depth_unit="m").extent.covers(ACROSS[2])


def test_what_depth_grids_do_not_say_is_asked_for(tmp_path):
    folder = flood(tmp_path / "wave", [f"{t}.asc" for t in (30, 60, 90, 120)])
    with pytest.raises(InputError, match="--arrival-unit"):
        times(tmp_path, folder, depth_unit="m")
    with pytest.raises(InputError, match="--depth-unit"):
        times(tmp_path, folder, unit="s")
    ascii_grid(folder / "150.asc", np.ones((9, 9)))
    with pytest.raises(InputError, match="different cells"):
        times(tmp_path, folder, unit="s", depth_unit="m")
    ascii_grid(folder / "speed_150.asc", np.ones((13, 13)))
    with pytest.raises(InputError, match="differ only in their time"):
        times(tmp_path, folder, unit="s", depth_unit="m")


def test_roads_beyond_the_edge_of_a_raster_are_told_from_unburned_ground(tmp_path):
    file = geotiff(tmp_path / "fire.tif", from_the_west()[:, :7], unit="min")
    assert "25% of the roads lie beyond its edge" in loaded(tmp_path, arrival=file).notes[-1]


def test_a_grid_across_longitude_180(tmp_path):
    transform = Affine(0.01, 0, 179.98, 0, -0.01, -16.79)
    file = geotiff(tmp_path / "f.tif", [[4, 3, 2, 1]], unit="s", crs=4326, transform=transform)
    scenario = Scenario(arrival=file)
    (wave,) = futures_around(shapely.box(179.97, -16.8, 179.999, -16.79), scenario, Notes())
    places = shapely.points([179.985, -179.985, 179.9], -16.795)
    assert wave.reached_s(places).tolist() == [4, 1, inf]
    assert shapely.covers(wave.area, places).tolist() == [True, True, False]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_plain_tiff_is_placed_by_the_files_beside_it(tmp_path):
    file = geotiff(tmp_path / "f.tif", from_the_west(), unit="s", crs=None, transform=None)
    with pytest.raises(InputError, match="does not say where it lies"):
        times(tmp_path, file)
    # A world file gives the middle of the first cell.
    (tmp_path / "f.TFW").write_text("100\n0\n0\n-100\n-200\n1000\n")
    ascii_grid(tmp_path / "f.asc", from_the_west())  # for its .prj
    assert times(tmp_path, file) == [30, 70, inf]


def test_a_projection_file_in_esris_older_form(tmp_path):
    east, north = Transformer.from_crs(4326, 32625, always_xy=True).transform(LON, LAT)
    header = f"ncols 2\nnrows 1\nxllcenter {east}\nyllcenter {north}\ncellsize 1000\n"
    (tmp_path / "f.asc").write_text(header + "7 8\n")
    (tmp_path / "f.prj").write_text("Projection UTM\nZone 25\nDatum WGS84\nUnits METERS\n")
    assert times(tmp_path, tmp_path / "f.asc", unit="s") == [7, 7, inf]
