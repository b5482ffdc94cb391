"""Polyhedral uncertainty, and its master."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust.arrays import (
    Solution,
    SparseColumns,
    checked_floats,
    checked_loadings,
    checked_matrix,
    require_same_length,
)
from routeplan.robust.backends.linear_program import linear_program
from routeplan.robust.sets.master import LinearForm, Master, Reply, as_weights, cost_unit


class Polyhedron:
    """The costs `nominal + deviation @ δ`, with each δ in [0, 1] and `matrix @ δ <= limits`.

    `deviation` has a row for each item and a column for each δ, so that one cause can delay many
    items. A flat `deviation` gives each item a δ of its own. Matrices may be SciPy's sparse ones.
    """

    def __init__(
        self, nominal: ArrayLike, deviation: ArrayLike, matrix: ArrayLike, limits: ArrayLike
    ) -> None:
        self.nominal = checked_floats("nominal", nominal)
        self.deviation = checked_loadings("deviation", deviation)
        self.matrix = checked_matrix("matrix", matrix, signed=True)
        self.limits = checked_floats("limits", limits, signed=True)
        require_same_length(nominal=len(self.nominal), deviation=self.deviation.shape[0])
        require_same_length(matrix=self.matrix.shape[0], limits=len(self.limits))
        if self.matrix.shape[1] != self.deviation.shape[1]:
            raise InputError(
                f"matrix has {self.matrix.shape[1]} columns, but needs one for each of "
                f"deviation's {self.deviation.shape[1]} factors"
            )

    def master(self, solver: str) -> Master:
        return _Master(self, solver)

    def linear_form(self, usage: Any) -> LinearForm:
        return LinearForm(self.deviation.T @ usage, self.matrix, self.limits)


class _Master:
    def __init__(self, costs: Polyhedron, solver: str) -> None:
        self._costs, self._program, self._unit = costs, linear_program(solver), 0.0
        matrix = costs.matrix
        self._program.add_columns(SparseColumns.empty(matrix.shape[1]))
        for row, limit in enumerate(costs.limits):
            entries = slice(*matrix.indptr[row : row + 2])
            self._program.add_row(matrix.indices[entries] + 1, matrix.data[entries], limit)

    def add(self, solution: Solution) -> None:
        nominal = float(self._costs.nominal[solution].sum())
        exposure = self._costs.deviation[solution].sum(axis=0)
        self._unit = self._unit or cost_unit(nominal, float(exposure.sum()))
        factors = exposure.nonzero()[0]
        values = -exposure[factors] / self._unit
        self._program.add_row(np.r_[0, factors + 1], np.r_[1.0, values], nominal / self._unit)

    def solve(self) -> Reply:
        try:
            values, prices = self._program.solve()
        except InfeasibleError as error:
            raise InputError(
                "the polyhedron is empty: no δ in [0, 1] meets matrix @ δ <= limits"
            ) from error
        extra = self._costs.deviation @ values[1:].clip(0, 1)
        items = np.flatnonzero(extra)
        weights = as_weights(prices[len(self._costs.limits) :])
        return Reply(float(values[0]) * self._unit, weights, items, extra[items])
