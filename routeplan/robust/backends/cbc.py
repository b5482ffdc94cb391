"""A linear program for CBC, which is a process of its own and so starts afresh each time."""

from itertools import pairwise

from routeplan.robust.arrays import Floats, Indices, SparseColumns
from routeplan.robust.backends.milp import Model, dot


class CbcProgram:
    def __init__(self) -> None:
        self._columns = 1
        self._rows: list[dict[int, float]] = []
        self._limits: list[float] = []

    def add_columns(self, columns: SparseColumns) -> None:
        for first, last in pairwise(columns.firsts[: columns.width + 1]):
            for entry in range(first, last):
                self._rows[columns.rows[entry]][self._columns] = columns.values[entry]
            self._columns += 1

    def add_row(self, columns: Indices, values: Floats, limit: float) -> None:
        self._rows.append(dict(zip(columns.tolist(), values.tolist(), strict=True)))
        self._limits.append(float(limit))

    def solve(self) -> tuple[Floats, Floats]:
        model = Model("cbc")
        columns = model.variables(1, lower=None) + model.variables(self._columns - 1, upper=1)
        for row, limit in zip(self._rows, self._limits, strict=True):
            model.require(dot(row.values(), (columns[column] for column in row)) <= limit)
        model.minimise(-columns[0])
        return model.values(columns), -model.prices()
