"""A population raster, such as WorldPop's or GHSL's: the people in each cell."""

import re
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeplan.errors import InputError
from routeplan.graphs.arrays import Floats, Objects
from routeplan.progress import Notes
from routeplan.scenario import limits
from routeplan.scenario.population.residents import Residents
from routeplan.scenario.population.source import PopulationSource
from routeplan.scenario.reading.cells import Cells
from routeplan.scenario.reading.rasters import Raster, open_raster
from routeplan.scenario.settings import Scenario

_SUMMED_WHOLE_CELLS = 25_000_000  # a second's reading; a larger file is read only near the roads
_POINT_CELL_M = 150.0  # a smaller cell is a block or less, and its middle stands for it
_DENSITY = re.compile(r"density|_pd_|(per |/) ?(sq|km|ha|mi)", re.I)  # WorldPop's are "_pd_"
_MOST_PER_M2 = 2.0  # people: a crowd. More is a code for "no data" that the file does not declare.


def read_grid(
    path: Path, source: PopulationSource, area: BaseGeometry, scenario: Scenario, notes: Notes
) -> Residents:
    """The cells that cover an area in WGS 84."""
    unused = {"columns", "where", "vehicles", "households", "people"} & source.model_fields_set
    if unused:
        raise InputError(f"{path.name} is a raster, to which `{min(unused)}` does not apply.")
    with open_raster(path, crs=source.crs, band=source.layer, usual_band="pop") as raster:
        if _DENSITY.search(f"{raster.label} {raster.unit}"):
            raise InputError(
                f"By its name or its unit, {raster.label} holds densities. "
                "Give the raster of counts instead: the people in each cell."
            )
        if (window := raster.cells.window(area)) is None:
            raise InputError(f"{raster.label} does not cover the roads. Check it, and its crs.")
        corners, people = _lived_in(raster, window)
        total = people.sum()
        if raster.cells.rows * raster.cells.columns <= _SUMMED_WHOLE_CELLS:
            total = sum(values[values > 0].sum() for _, values in raster.strips(raster.cells))
    each = scenario.traffic.vehicles_per_person
    width_m, height_m = window.size_m
    notes.add(f"{path.name} counts people, in cells of {width_m:,.0f} by {height_m:,.0f} m.")
    return Residents(
        label=path.name,
        shapes=_shapes(window, corners),
        vehicles=people * each,
        households=np.full(len(people), np.nan),
        counted_as=frozenset({"people"}),
        elsewhere=float(max(total - people.sum(), 0) * each),
    )


def _lived_in(raster: Raster, window: Cells) -> tuple[Floats, Floats]:
    """The (column, row) of each cell that has people, and how many. Below 0 is no data."""
    corners, people = [], []
    for top, values in raster.strips(window):
        rows, columns = np.nonzero(values > 0)
        corners.append(np.column_stack([columns, rows + top]))
        people.append(values[rows, columns])
        if sum(map(len, people)) > limits.POPULATED_CELLS:
            raise InputError(
                f"{raster.label} has people in more than {limits.POPULATED_CELLS:,} cells near "
                "the roads, which is the limit. Clip it, or give a coarser raster."
            )
    counts = np.concatenate(people)
    if counts.max(initial=0) > _MOST_PER_M2 * window.size_m.prod():
        raise InputError(
            f"{raster.label} has {counts.max():,.0f} people in one cell, which cannot hold them. "
            "If that value stands for no data, declare it so in the file."
        )
    return np.vstack(corners).astype(float), counts


def _shapes(window: Cells, corners: Floats) -> Objects:
    if window.size_m.max() <= _POINT_CELL_M or not len(corners):
        return np.asarray(shapely.points(window.lon_lat(corners + 0.5)))
    return np.asarray(window.in_degrees(shapely.box(*corners.T, *(corners + 1).T)))
