"""Coordinate systems, by code or as files state them."""

import re
from functools import lru_cache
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
    from pyproj.exceptions import ProjError

    try:
        return _transformer(crs)
    except ProjError:
        raise InputError(f"{label} is not on Earth by its crs, {crs.name}.") from None


@lru_cache(maxsize=8)  # finding one is slow, and a folder of grids asks for the same many times
def _transformer(crs: "CRS") -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
