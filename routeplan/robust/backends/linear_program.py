"""The form of the adversary's linear program, and the choice of a back end for it."""

from typing import Protocol

from routeplan.errors import InputError
from routeplan.robust.arrays import Floats, Indices, SparseColumns
from routeplan.robust.backends.highs import HighsProgram

SOLVERS = ("highs", "cbc")


class LinearProgram(Protocol):
    """Maximise column 0, which is free; the columns that are added lie in [0, 1]."""

    def add_columns(self, columns: SparseColumns) -> None:
        """Add columns, with these coefficients in the rows so far."""

    def add_row(self, columns: Indices, values: Floats, limit: float) -> None:
        """Require that `values` times those columns is at most `limit`."""

    def solve(self) -> tuple[Floats, Floats]:
        """The columns' values, and the rows' prices, which are at least 0."""


def checked_solver(solver: str) -> str:
    if solver not in SOLVERS:
        raise InputError(f"unknown solver {solver!r}: choose {' or '.join(SOLVERS)}")
    return solver


def linear_program(solver: str) -> LinearProgram:
    if checked_solver(solver) == "highs":
        return HighsProgram()
    from routeplan.robust.backends.cbc import CbcProgram

    return CbcProgram()
