"""The cells of a grid that lie near straight edges, by scanline conversion.

The ground within a distance of an edge is convex, so it meets each row of cells in one run.
"""

import numpy as np
from numpy.typing import NDArray

from routeplan.graphs.arrays import Floats
from routeplan.roads.lines import runs, starts

_RUNS_AT_ONCE = 200_000  # keeps the working arrays to some tens of megabytes
_TOUCHING_M = 1e-6  # against rounding, where an edge just meets a row


def least_near_edges(
    values: NDArray[np.float32], size_m: Floats, tails: Floats, heads: Floats, reach_m: float
) -> Floats:
    """For each edge, in cell coordinates, the least value within `reach_m`; NaN if it has none."""
    rows, columns = values.shape
    reach = (reach_m + _TOUCHING_M) / size_m
    low, high = np.minimum(tails, heads) - reach, np.maximum(tails, heads) + reach
    on_grid = (high >= 0) & (low < (columns, rows)) & np.isfinite(low + high)
    near = np.flatnonzero(on_grid.all(axis=1))
    top, bottom = (side[near, 1].clip(0, rows - 1).astype(np.int64) for side in (low, high))
    counts = bottom - top + 1

    least = np.full(len(tails), np.nan)
    batch_starts = np.flatnonzero(np.diff(starts(counts) // _RUNS_AT_ONCE)) + 1
    for batch in np.split(np.arange(len(near)), batch_starts) if len(near) else ():
        edge, row = np.repeat(near[batch], counts[batch]), runs(top[batch], bottom[batch])
        tail_m, head_m = tails[edge] * size_m, heads[edge] * size_m
        west_m, east_m = _run_in_row(tail_m, head_m, row * size_m[1], size_m[1], reach_m)
        first, last = np.floor(west_m / size_m[0]), np.floor(east_m / size_m[0])
        met = (first <= last) & (last >= 0) & (first < columns)
        first, last = (row[met] * columns + end[met].clip(0, columns - 1) for end in (first, last))
        np.fmin.at(least, edge[met], _least_in_runs(values.ravel(), first, last))
    return least


def _run_in_row(
    tail: Floats, head: Floats, top: Floats, height: float, reach: float
) -> tuple[Floats, Floats]:
    """The least and greatest x, in a row, of the ground within `reach` of an edge.

    Think of a disc that slides along the edge. It goes farthest in the row at one of the edge's
    ends, or where a side of its track crosses the row's top or bottom.
    """
    (dx, dy), bottom = (head - tail).T, top + height
    with np.errstate(divide="ignore", invalid="ignore"):
        aside = reach * dx / np.hypot(dx, dy)  # how far the track's sides lie above and below
        crossings = [(y + off - tail[:, 1]) / dy for y in (top, bottom) for off in (aside, -aside)]
    along = np.nan_to_num([np.zeros_like(dx), np.ones_like(dx), *crossings]).clip(0, 1)
    x, y = tail[:, 0] + along * dx, tail[:, 1] + along * dy
    gap = np.maximum(top - y, y - bottom).clip(min=0)
    half_chord = np.sqrt((reach**2 - gap**2).clip(min=0))
    half_chord[gap > reach + _TOUCHING_M] = -np.inf
    return (x - half_chord).min(axis=0), (x + half_chord).max(axis=0)


def _least_in_runs(values: NDArray[np.float32], first: Floats, last: Floats) -> Floats:
    # `reduceat` also reduces from each run's end to the next one's start, unless that lies behind.
    order = np.argsort(-first)
    bounds = np.column_stack([first[order], last[order]]).astype(np.int64)
    least = np.empty(len(first))
    if len(first):
        all_but_last = np.fmin.reduceat(values[: bounds.max() + 1], bounds.ravel())[::2]
        least[order] = np.fmin(all_but_last, values[bounds[:, 1]])
    return least
