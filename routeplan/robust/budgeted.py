"""Budgeted uncertainty, and its master."""

import math

import numpy as np
from numpy.typing import ArrayLike

from routeplan.robust.arrays import (
    Floats,
    Solution,
    checked_amount,
    checked_floats,
    require_same_length,
)
from routeplan.robust.linear_program import linear_program
from routeplan.robust.uncertainty import Master, Reply, as_weights


class Budgeted:
    """Item e costs `nominal[e] + δ[e] * deviation[e]`, with each δ in [0, 1] and Σδ ≤ `budget`."""

    def __init__(self, nominal: ArrayLike, deviation: ArrayLike, budget: float) -> None:
        self.nominal = checked_floats("nominal", nominal)
        self.deviation = checked_floats("deviation", deviation)
        require_same_length(nominal=len(self.nominal), deviation=len(self.deviation))
        self.budget = min(checked_amount("budget", budget), float(len(self.nominal)))

    def __reduce__(self) -> tuple[type, tuple[Floats, Floats, float]]:
        # Unpickled arrays would be writeable, for which the kernels would be compiled again.
        return Budgeted, (self.nominal, self.deviation, self.budget)

    def master(self, solver: str) -> Master:
        return _Master(self, solver)


class _Master:
    """Max z, with z ≤ (c + δΔ)·x for each solution x, and Σδ ≤ Γ.

    Among items that lie in exactly the same solutions, the adversary needs only the ⌈Γ⌉ of
    largest deviation, so only those get a column.
    """

    def __init__(self, costs: Budgeted, solver: str) -> None:
        self._costs = costs
        self._program = linear_program(solver)
        self._program.add_row(np.zeros(0, np.int64), np.zeros(0), costs.budget)
        self._solutions: list[Solution] = []
        self._columns = np.zeros(0, np.int64)
        self._counts = np.zeros((0, 0))

    def add(self, solution: Solution) -> None:
        costs = self._costs
        self._solutions.append(solution)
        new = np.setdiff1d(solution, self._columns)
        entries = np.zeros((len(new), len(self._solutions)))
        entries[:, 0] = 1
        self._program.add_columns(entries)
        self._columns = np.r_[self._columns, new]
        items, counts = np.unique(solution, return_counts=True)
        order = self._columns.argsort()
        at = order[self._columns[order].searchsorted(items)]
        self._program.add_row(
            np.r_[0, at + 1],
            np.r_[1, -counts * costs.deviation[items]],
            costs.nominal[solution].sum(),
        )

    def solve(self) -> Reply:
        values, prices = self._program.solve()
        shares = values[1:].clip(0, 1)
        hit = shares.nonzero()[0]
        items = self._columns[hit]
        return Reply(
            float(values[0]),
            as_weights(prices[1:]),
            items,
            shares[hit] * self._costs.deviation[items],
        )
