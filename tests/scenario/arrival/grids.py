"""Rasters over the town of tests/scenario/town.py, in metres east and north of its corner."""

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import CRS, Transformer

from tests.roads.osm import LAT, LON

LOCAL = f"+proj=aeqd +lat_0={LAT} +lon_0={LON} +ellps=WGS84"
_TO_DEGREES = Transformer.from_crs(LOCAL, "EPSG:4326", always_xy=True)
NEVER = -9999


def placed(geometry):
    return shapely.transform(geometry, _TO_DEGREES.transform, interleaved=False)


def spots(*points):
    return placed(shapely.points(points))


def geotiff(path, values, cell=100, corner=(-250, 1050), unit=None, names=(), **profile):
    """`corner` is the north-west one."""
    bands = np.array(values, dtype=profile.pop("dtype", "float32"), ndmin=3)
    width, height = np.broadcast_to(cell, 2)
    transform = Affine(width, 0, corner[0], 0, -height, corner[1])
    profile = {"crs": LOCAL, "nodata": NEVER, "transform": transform} | profile
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(path, "w", driver="GTiff", dtype=bands.dtype, **shape, **profile) as file:
        file.write(bands)
        if unit:
            file.units = [unit] * len(bands)
        if names:
            file.descriptions = names
    return path


def ascii_grid(path, values, prj=True):
    rows, columns = np.shape(values)
    header = (
        f"ncols {columns}\nnrows {rows}\nxllcorner -250\nyllcorner {1050 - 100 * rows}\n"
        f"cellsize 100\nNODATA_value {NEVER}\n"
    )
    path.write_text(header + "".join(" ".join(f"{v:g}" for v in row) + "\n" for row in values))
    if prj:
        path.with_suffix(".prj").write_text(CRS(LOCAL).to_wkt("WKT1_ESRI"))
    return path


def from_the_west():
    """10 at x = -200, and 10 more for every 100 m east, as far as x = 400."""
    return np.tile([10, 20, 30, 40, 50, 60, 70, *[NEVER] * 6], (13, 1))
