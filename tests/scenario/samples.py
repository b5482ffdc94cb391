"""Two zones, the ways to save them, and reading them back."""

import zipfile

import geopandas
import openpyxl

from routeplan.progress import Notes
from routeplan.scenario.places.reading import read_places
from routeplan.scenario.settings import Scenario

ROWS = [("Oak Flat", 10.0, -30.0, 350), ("Peñasco Hill", 10.0075, -29.9925, 1200)]
CLEAN = "name,lat,lon,households\nOak Flat,10.0,-30.0,350\nPeñasco Hill,10.0075,-29.9925,1200\n"
UTM = "EPSG:32625"


def zones(source, notes=None):
    scenario = Scenario(zones=[source])
    return read_places(scenario.zones, scenario, Notes() if notes is None else notes)


def rows(source, notes=None):
    return [
        (zone.name, round(zone.geometry.y, 6), round(zone.geometry.x, 6), zone.homes)
        for zone in zones(source, notes)
    ]


def saved(folder, content, name="zones.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def frame(crs="EPSG:4326"):
    names, lat, lon, homes = zip(*ROWS, strict=True)
    points = geopandas.points_from_xy(lon, lat, z=[5, 7], crs="EPSG:4326")
    return geopandas.GeoDataFrame({"NAME": names, "households": homes}, geometry=points).to_crs(crs)


def zipped(target, *files, inside=""):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, inside + file.name)
    return target


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for cells in lines:
            sheet.append(cells)
    book.save(path)
    return path
