"""The curve of kilometres against worst case, as the plan shows it."""

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.plan.construction import TradeOff
from routeplan.robust.two_stage import Design

MOST_POINTS = 24


def trade_off(designs: list[Design], chosen: Design, length_m: Floats) -> list[TradeOff]:
    """Points that fall as the length rises, evenly spread, with both ends and the choice."""
    points = {(round(length_m[d.projects].sum(), 1), round(d.mean, 3)): d for d in designs}
    falling: list[tuple[float, float]] = []
    for point in sorted(points):
        if not falling or point[1] < falling[-1][1]:
            falling.append(point)
    if len(falling) > MOST_POINTS:
        moves = np.abs(np.diff(falling, axis=0)) / np.ptp(falling, axis=0)
        along = np.r_[0, np.cumsum(moves.sum(axis=1))]
        spread = set(along.searchsorted(np.linspace(0, along[-1], MOST_POINTS)).tolist())
        falling = [p for i, p in enumerate(falling) if i in spread or points[p] is chosen]
    return [TradeOff(length_m=length, mean_worst_case_s=mean) for length, mean in falling]
