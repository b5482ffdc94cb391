"""The adversary's LP over a few solutions and a budgeted set, by a dense simplex method.

The local search solves thousands of these, each in a small part of the time that a call of HiGHS
takes. They only steer the search: every figure in a result comes from the chosen solver.
"""

import numpy as np

from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import Floats, Indices


@compiled
def weigh(
    items: Indices,
    starts: Indices,
    chosen: Indices,
    nominal: Floats,
    deviation: Floats,
    budget: float,
    column_of: Indices,
    weights: Floats,
) -> tuple[float, float]:
    """The worst case and the budget's price θ. The solutions' weights λ go into `weights`.

    Solution s is `items[starts[s]:starts[s + 1]]`. `column_of` is all zeros, before and after.
    """
    # Rows: the solutions, the budget, the objective. Columns: the limits, z, the slacks, the δ.
    k = len(chosen)
    first_share = width = k + 3
    unit = 1e-300
    for row in range(k):
        for at in range(starts[chosen[row]], starts[chosen[row] + 1]):
            item = items[at]
            unit += nominal[item] + 1e-6 * deviation[item]
            if column_of[item] == 0:
                column_of[item] = width
                width += 1
    table, basis = np.zeros((k + 2, width)), np.empty(k + 1, np.int64)
    for row in range(k):
        table[row, 1] = 1.0
        for at in range(starts[chosen[row]], starts[chosen[row] + 1]):
            item = items[at]
            table[row, 0] += nominal[item] / unit
            table[row, column_of[item]] -= deviation[item] / unit
            table[k, column_of[item]] = 1.0
    for row in range(k):
        for at in range(starts[chosen[row]], starts[chosen[row] + 1]):
            column_of[items[at]] = 0
    for row in range(k + 1):
        table[row, row + 2], basis[row] = 1.0, row + 2
    table[k, 0], table[k + 1, 1] = budget, -1.0

    for _ in range(20 * width):
        entering, slope = 0, -1e-12
        for column in range(1, width):
            if table[k + 1, column] < slope:
                entering, slope = column, table[k + 1, column]
        if entering == 0:
            for row in range(k):
                weights[row] = table[k + 1, row + 2]
            return table[k + 1, 0] * unit, table[k + 1, k + 2] * unit

        leaving, step = -1, 1.0 if entering >= first_share else np.inf
        for row in range(k + 1):
            rate = table[row, entering]
            if rate > 1e-11 or (rate < -1e-11 and basis[row] >= first_share):
                room = (table[row, 0] - (rate < 0)) / rate
                if room < step:
                    leaving, step = row, room
        at_one = entering
        if leaving >= 0:
            rate = table[leaving, entering]
            at_one, basis[leaving] = basis[leaving] if rate < 0 else 0, entering
            for column in range(width):
                table[leaving, column] /= rate
            for row in range(k + 2):
                rate = table[row, entering]
                if row != leaving and rate != 0:
                    for column in range(width):
                        table[row, column] -= rate * table[leaving, column]
        if (
            at_one
        ):  # A δ that reaches 1 is replaced by 1 - δ, which is 0 like all outside the basis.
            for row in range(k + 2):
                table[row, 0] -= table[row, at_one]
                table[row, at_one] = -table[row, at_one]
    return np.inf, 0.0
