"""Arrival times as a grid of cells."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Flags, Floats, Objects
from routeplan.roads.lines import widened
from routeplan.scenario.arrival.scanlines import least_near_edges
from routeplan.scenario.reading.cells import Cells

Times = NDArray[np.float32]  # inf where the hazard never comes, and NaN where there is no data

# Outlines are traced on merged cells, so that a speckled grid cannot make millions of corners.
_AREA_CELLS = 1_000_000
_FRONT_CELLS = 100_000
_LONGEST_EDGE_DEGREES = 0.01  # a longer one bends on the grid


@dataclass(frozen=True)
class ArrivalGrid:
    cells: Cells
    cell_times_s: Times
    buffer_m: float

    @cached_property
    def times_s(self) -> Floats:
        sample = self._merged(_FRONT_CELLS)[1]
        if not np.isfinite(sample).any():
            return np.zeros(0)
        last_s = self.cell_times_s.max(where=np.isfinite(self.cell_times_s), initial=0)
        return np.unique(np.append(sample[np.isfinite(sample)], last_s)).astype(np.float64)

    @cached_property
    def area(self) -> BaseGeometry:
        cells, times_s = self._merged(_AREA_CELLS)
        return _outline(cells, np.isfinite(times_s), self.buffer_m)

    @cached_property
    def extent(self) -> BaseGeometry:
        cells, times_s = self._merged(_AREA_CELLS)
        if not np.isinf(times_s).any():
            return self.area
        return _outline(cells, ~np.isnan(times_s), 0) | self.area

    def reached_by(self, times_s: Floats) -> list[BaseGeometry]:
        cells, first_s = self._merged(_FRONT_CELLS)
        return [_outline(cells, first_s <= time_s, self.buffer_m) for time_s in times_s]

    def reached_s(self, geometries: Objects) -> Floats:
        """The earliest of the cells that lie within the buffer of each geometry."""
        parts, owner = _simple_parts(shapely.segmentize(geometries, _LONGEST_EDGE_DEGREES))
        parts = shapely.transform(parts, self.cells.column_row)
        is_area = shapely.get_dimensions(parts) == 2
        rings, ring_part = shapely.get_rings(parts[is_area], return_index=True)
        paths = np.concatenate([parts[~is_area], rings])
        path_owner = np.concatenate([owner[~is_area], owner[is_area][ring_part]])

        # Each point starts an edge to the next, and a path's last point one to itself.
        starts, path = shapely.get_coordinates(paths, return_index=True)
        goes_on = np.diff(path, append=-1) == 0
        ends = starts[np.arange(len(starts)) + goes_on]
        edges = np.flatnonzero(goes_on | (np.diff(path, prepend=-1) != 0))
        edge_s = least_near_edges(
            self.cell_times_s, self.cells.size_m, starts[edges], ends[edges], self.buffer_m
        )
        reached_s = np.full(len(geometries), np.inf)
        np.fmin.at(reached_s, path_owner[path[edges]], edge_s)
        np.fmin.at(reached_s, owner[is_area], [self._least_inside(p) for p in parts[is_area]])
        return reached_s

    def _least_inside(self, polygon: BaseGeometry) -> float:
        """Of the cells whose middles lie in a polygon, which is in cell coordinates."""
        from affine import Affine
        from rasterio.features import geometry_mask

        corners = np.nan_to_num(polygon.bounds).clip(0, self.cell_times_s.shape[::-1] * 2)
        left, top, right, bottom = corners.astype(int).tolist()
        times_s = self.cell_times_s[top:bottom, left:right]
        if not np.isfinite(times_s).any():
            return math.inf
        moved = Affine.translation(left, top)
        inside = geometry_mask([polygon], times_s.shape, moved, invert=True)
        return float(np.fmin.reduce(times_s, axis=None, where=inside, initial=np.inf))

    def _merged(self, most_cells: int) -> tuple[Cells, Times]:
        side = side_to_merge(self.cells, most_cells)
        return self.cells.merged(side), earliest_in_squares(self.cell_times_s, side)


def side_to_merge(cells: Cells, most_cells: int) -> int:
    return math.ceil(math.sqrt(cells.rows * cells.columns / most_cells))


def earliest_in_squares(times_s: Times, side: int) -> Times:
    """Min-pooling: merged cells err on the early side."""
    for axis in (1, 0) if side > 1 else ():
        times_s = np.fmin.reduceat(times_s, np.arange(0, times_s.shape[axis], side), axis=axis)
    return times_s


def _simple_parts(geometries: Objects) -> tuple[Objects, NDArray[np.intp]]:
    parts, owner = geometries, np.arange(len(geometries))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        owner = owner[whole]
    return parts, owner


def _outline(cells: Cells, chosen: Flags, buffer_m: float) -> BaseGeometry:
    from rasterio.features import shapes

    traced = shapes(chosen.astype(np.uint8), mask=chosen)
    patches = shapely.MultiPolygon([shapely.geometry.shape(patch) for patch, _ in traced])
    area = shapely.make_valid(cells.in_degrees(patches), method="structure", keep_collapsed=False)
    if not (buffer_m and area):
        return area
    return shapely.union_all(shapely.get_parts(widened(area, buffer_m)))
