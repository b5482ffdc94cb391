"""Where a raster's cells lie on the Earth."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Floats
from routeplan.scenario.reading.antimeridian import cut_at_180

if TYPE_CHECKING:
    from pyproj import Transformer

_STEPS_A_SIDE = 32  # a straight side bends in another coordinate system


@dataclass(frozen=True)
class Cells:
    """Cell coordinates are (column, row), with (0, 0) at the first cell's outer corner."""

    rows: int
    columns: int
    transform: Any  # an Affine, from cell coordinates to the raster's coordinate system
    projection: "Transformer"  # from that system to WGS 84

    def lon_lat(self, points: Floats) -> Floats:
        """Of rows of cell coordinates."""
        lon, lat = self.projection.transform(*(self.transform @ tuple(points.T)))
        return np.column_stack([np.where(lon > 180, lon - 360, lon), lat])

    def column_row(self, points: Floats) -> Floats:
        """Of rows of (longitude, latitude). Not finite where the projection does not reach."""
        x, y = self.projection.transform(points[:, 0], points[:, 1], direction="INVERSE")
        if self._runs_past_180:
            x = x % 360
        with np.errstate(invalid="ignore"):
            return np.column_stack(~self.transform @ (x, y))

    def in_degrees(self, geometry: Any) -> Any:
        step = max(self.rows, self.columns) / _STEPS_A_SIDE
        placed = shapely.transform(shapely.segmentize(geometry, step), self.lon_lat)
        west, _, east, _ = shapely.total_bounds(placed)
        return np.frompyfunc(cut_at_180, 1, 1)(placed) if east - west > 180 else placed

    @property
    def outline(self) -> BaseGeometry:
        """In WGS 84."""
        return self.in_degrees(shapely.box(0, 0, self.columns, self.rows))

    @property
    def size_m(self) -> Floats:
        """The width and height on the ground of the middle cell."""
        from pyproj import Geod

        middle = np.array([self.columns, self.rows]) / 2
        start, end = self.lon_lat(middle - np.eye(2) / 2), self.lon_lat(middle + np.eye(2) / 2)
        return np.asarray(Geod(ellps="WGS84").inv(*start.T, *end.T)[2])

    def window(self, area: BaseGeometry) -> Self | None:
        """The rectangle of these cells that covers an area in WGS 84; None if it is off them."""
        box = area.envelope
        edge = shapely.segmentize(box, box.length / 4 / _STEPS_A_SIDE or 1)
        points = self.column_row(shapely.get_coordinates(edge))
        if not len(points := points[np.isfinite(points).all(axis=1)]):
            return None
        size = (self.columns, self.rows)
        left, top = np.floor(points.min(axis=0)).clip(0, size).astype(int).tolist()
        right, bottom = (np.floor(points.max(axis=0)) + 1).clip(0, size).astype(int).tolist()
        if left == right or top == bottom:
            return None
        moved = self.transform @ self.transform.translation(left, top)
        return replace(self, rows=bottom - top, columns=right - left, transform=moved)

    def merged(self, side: int) -> Self:
        """With each square of `side` cells a side as one."""
        rows, columns = math.ceil(self.rows / side), math.ceil(self.columns / side)
        wider = self.transform @ self.transform.scale(side)
        return replace(self, rows=rows, columns=columns, transform=wider)

    @property
    def _runs_past_180(self) -> bool:
        """Ocean models often count longitude from 0 to 360."""
        crs = self.projection.source_crs
        east = (self.transform @ (self.columns, self.rows))[0]
        return bool(crs and crs.is_geographic and east > 180 and self.transform.c >= 0)
