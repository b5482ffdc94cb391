"""Coordinate systems, by code or as files state them."""

import re
from typing import TYPE_CHECKING

from routeplan.errors import InputError

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

_NAMES_A_GRID_FILE = re.compile(r"PARAMETERFILE|grids|\binit ?=|\bfile ?=", re.I)


def parse_crs(name: str, label: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        if not _NAMES_A_GRID_FILE.search(name):
            crs = CRS(name)
            if crs.is_geographic or crs.is_projected:
                return crs
    except (CRSError, ValueError):
        pass
    raise InputError(
        f"{label}: {name[:60]!r} is not a coordinate system that can be used. "
        'Give its crs by code in a scenario, as in crs = "EPSG:32610".'
    )


def to_wgs84(crs: "CRS", label: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"{label} is not on Earth by its crs, {crs.name}.") from None
