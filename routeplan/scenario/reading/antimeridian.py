"""Cutting shapes at longitude 180, where a flat map would turn them inside out."""

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Floats

_WORLD = shapely.box(-180, -90, 180, 90)


def cut_at_180(geometry: BaseGeometry) -> BaseGeometry:
    """An edge takes the short way round, unless it runs from one rim of the map to the other."""
    if hasattr(geometry, "geoms"):
        parts = list(geometry.geoms)
        cut = [cut_at_180(part) for part in parts]
        same = all(new is old for new, old in zip(cut, parts, strict=True))
        return geometry if same else shapely.GeometryCollection(cut)
    path = geometry.exterior if geometry.geom_type == "Polygon" else geometry
    jumps = np.abs(np.diff(shapely.get_coordinates(path)[:, 0]))
    if not ((jumps > 180) & (jumps < 360)).any():
        return geometry
    whole = shapely.make_valid(shapely.transform(geometry, _eastward), method="structure")
    halves = shapely.get_parts([whole & _WORLD, translate(whole, -360) & _WORLD])
    alike = shapely.get_dimensions(halves) == shapely.get_dimensions(geometry)
    return shapely.union_all(halves[alike])


def _eastward(points: Floats) -> Floats:
    """With longitude from 0 to 360."""
    return np.column_stack([points[:, 0] % 360, points[:, 1]])
