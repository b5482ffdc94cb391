"""HiGHS, run quietly and on one thread, and a linear program that stays warm in it."""

import os
import threading
from contextlib import suppress
from typing import Any

import highspy
import numpy as np

from routeplan.errors import InfeasibleError, SolverError
from routeplan.robust.arrays import Floats

_Status = highspy.HighsModelStatus


def run(highs: Any) -> None:
    """Run on one thread, unless other code has already sized HiGHS's shared pool of threads."""
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        highs.setOptionValue("threads", 0)
        highs.run()


class _Silence:
    """Discards standard output for as long as any thread is inside.

    The MIP solver can print from C++ whatever its options say, which would corrupt JSON.
    """

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._saved: int | None = None

    def __enter__(self) -> None:
        with self._lock:
            self._inside += 1
            if self._inside == 1:
                with suppress(OSError):  # A windowed program has no standard output to protect.
                    self._saved = os.dup(1)
                    nowhere = os.open(os.devnull, os.O_WRONLY)
                    os.dup2(nowhere, 1)
                    os.close(nowhere)

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if self._inside == 0 and self._saved is not None:
                os.dup2(self._saved, 1)
                os.close(self._saved)
                self._saved = None


stdout_silenced = _Silence()


class HighsProgram:
    """A `LinearProgram` that starts each solve from the basis of the last."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "simplex_dual_edge_weight_strategy": 0,  # A warm solve takes only a few pivots.
            "primal_feasibility_tolerance": 1e-9,
            "dual_feasibility_tolerance": 1e-9,
            "small_matrix_value": 1e-12,
            "large_matrix_value": 1e19,
        }.items():
            self._highs.setOptionValue(option, value)
        self._check(self._highs.addCol(-1.0, -np.inf, np.inf, 0, [], []))

    def add_column(self, rows: list[int], values: list[float]) -> None:
        self._check(self._highs.addCol(0.0, 0.0, 1.0, len(rows), rows, values))

    def add_row(self, columns: list[int], values: list[float], limit: float) -> None:
        self._check(self._highs.addRow(-np.inf, limit, len(columns), columns, values))

    def solve(self) -> tuple[Floats, Floats]:
        run(self._highs)
        if self._highs.getModelStatus() != _Status.kOptimal:
            self._highs.clearSolver()  # A basis can go bad; only a cold start's verdict counts.
            run(self._highs)
        status = self._highs.getModelStatus()
        if status == _Status.kInfeasible:
            raise InfeasibleError("the linear program has no solution")
        if status != _Status.kOptimal:
            raise SolverError(
                f"HiGHS stopped with '{self._highs.modelStatusToString(status)}': try solver cbc"
            )
        solution = self._highs.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual)

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the linear program: bring the costs closer in size")
