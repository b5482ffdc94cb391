"""The paper's lower bound: both stages mixed together, over conv(Z)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routeplan.robust.arrays import Floats, Solution, SparseColumns
from routeplan.robust.backends.linear_program import linear_program
from routeplan.robust.deadline import Deadline
from routeplan.robust.result import TOLERANCE
from routeplan.robust.sets.budgeted import Budgeted


class Cheapest(NamedTuple):
    """The best of both stages in one scenario."""

    first_cost: float
    solution: Solution
    bound: float
    """On their total. It is lower only if a time limit cut the search short."""


def convex_hull_bound(
    cheapest: Callable[[Floats], Cheapest], costs: Budgeted, solver: str, deadline: Deadline
) -> float:
    """Column generation in which each solution brings its first stage's cost as a constant."""
    program, size = linear_program(solver), len(costs.nominal)
    program.add_columns(SparseColumns.empty(size))
    program.add_row(np.arange(1, size + 1), np.ones(size), costs.budget)
    scenario, value, bound = costs.nominal, np.inf, 0.0
    while True:
        first_cost, solution, proven = cheapest(scenario)
        bound = max(bound, proven)
        if first_cost + scenario[solution].sum() >= value * (1 - TOLERANCE) or deadline.passed():
            return bound
        columns, row = np.r_[0, solution + 1], np.r_[1.0, -costs.deviation[solution]]
        program.add_row(columns, row, first_cost + costs.nominal[solution].sum())
        values = program.solve()[0]
        scenario, value = costs.nominal + values[1:].clip(0, 1) * costs.deviation, values[0]
