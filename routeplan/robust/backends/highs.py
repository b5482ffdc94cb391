"""The one driver of HiGHS, which it runs quietly and on one thread."""

import os
import threading
from contextlib import suppress
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from routeplan.errors import InfeasibleError, SolverError
from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Indices, SparseColumns

_Status = highspy.HighsModelStatus
_STOPPING_S = 3.0
"""How long Ctrl-C waits for a MILP to stop. HiGHS asks whether to go on only between its LPs."""
_WARM_OPTIONS = {
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 0,  # A warm solve takes only a few pivots.
    # A hundredth of TOLERANCE, for costs that may differ by many powers of ten.
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e19,
}


class Optimum(NamedTuple):
    values: Floats
    prices: Floats
    """The rows' duals: what one unit more on a row's binding limit would add to the cost."""


def minimise(
    costs: Floats, most: Floats, matrix: Any, lower: Floats, upper: Floats, **options: object
) -> Optimum | None:
    """The linear program of least `costs @ x`, with 0 ≤ x ≤ most and lower ≤ matrix @ x ≤ upper.

    None if HiGHS finds no optimum. `options` are HiGHS's own.
    """
    columns, program = sparse.csc_array(matrix), highspy.HighsLp()
    program.num_row_, program.num_col_ = columns.shape
    program.col_cost_, program.col_lower_, program.col_upper_ = costs, np.zeros(len(costs)), most
    program.row_lower_, program.row_upper_ = lower, upper
    program.a_matrix_.start_, program.a_matrix_.index_ = columns.indptr, columns.indices
    program.a_matrix_.value_ = columns.data
    highs = _new(**options)
    highs.passModel(program)
    return _optimum(highs) if _run(highs) == _Status.kOptimal else None


def run_milp(highs: Any) -> None:
    """Solve in another thread, since Python hears Ctrl-C only while this one is not in C++."""
    stop, done = threading.Event(), threading.Event()

    def work() -> None:
        try:
            _run(highs)
            highs.resetGlobalScheduler(False)  # As highspy does, or Windows may hang.
        finally:
            done.set()

    highs.setOptionValue("output_flag", False)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    with stdout_silenced:
        threading.Thread(target=work, daemon=True).start()
        try:
            while not done.wait(0.2):  # On Windows, a wait without end cannot be interrupted.
                pass
        finally:
            stop.set()
            done.wait(_STOPPING_S)


class HighsProgram:
    """A `LinearProgram` that starts each solve from the basis of the last."""

    _idle: ClassVar[list[Any]] = []
    """Instances of HiGHS to use again: to make one takes longer than to solve a small program."""

    def __init__(self) -> None:
        try:
            self._highs = self._idle.pop()
            self._highs.clearModel()
        except IndexError:
            self._highs = _new(**_WARM_OPTIONS)
        self._check(self._highs.addCol(-1.0, -np.inf, np.inf, 0, NO_ITEMS, NO_COSTS))

    def __del__(self) -> None:
        self._idle.append(self._highs)

    def add_columns(self, columns: SparseColumns) -> None:
        if width := columns.width:
            zeros, ones = _zeros_and_ones(width)
            self._check(self._highs.addCols(width, zeros, zeros, ones, *columns[1:]))

    def add_row(self, columns: Indices, values: Floats, limit: float) -> None:
        indices = columns.astype(np.int32)
        self._check(self._highs.addRow(-np.inf, limit, len(indices), indices, values))

    def solve(self) -> tuple[Floats, Floats]:
        status = _run(self._highs)
        if status != _Status.kOptimal:
            self._highs.clearSolver()  # A basis can go bad; only a cold start's verdict counts.
            status = _run(self._highs)
        if status == _Status.kInfeasible:
            raise InfeasibleError("the linear program has no solution")
        if status != _Status.kOptimal:
            raise SolverError(
                f"HiGHS stopped with '{self._highs.modelStatusToString(status)}': try solver cbc"
            )
        values, prices = _optimum(self._highs)
        return values, -prices

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the linear program: bring the costs closer in size")


@lru_cache(64)
def _zeros_and_ones(count: int) -> tuple[Floats, Floats]:
    return np.zeros(count), np.ones(count)


def _new(**options: object) -> Any:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(option, value)
    return highs


def _run(highs: Any) -> Any:
    """Run on one thread, unless other code has already sized HiGHS's shared pool of threads."""
    highs.run()
    if (status := highs.getModelStatus()) != _Status.kNotset:
        return status
    highs.setOptionValue("threads", 0)
    highs.run()
    return highs.getModelStatus()


def _optimum(highs: Any) -> Optimum:
    solution = highs.getSolution()
    return Optimum(np.array(solution.col_value), np.array(solution.row_dual))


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
