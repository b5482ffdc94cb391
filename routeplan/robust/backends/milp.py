"""Mixed-integer programs, written once in PuLP 3 or 4 and solved by HiGHS or CBC."""

import math
import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

import highspy
import numpy as np
import pulp

from routeplan.errors import InfeasibleError, SolverError
from routeplan.robust.arrays import Floats
from routeplan.robust.backends import highs

Expression = Any
"""A PuLP variable or linear expression."""

_NO_SOLUTION = "the program has no solution: its constraints contradict each other"


@dataclass(frozen=True)
class Solved:
    objective: float
    """Of the best solution found; infinite if time ran out before there was one."""
    bound: float
    """No solution is below this; minus infinity if nothing was proven."""
    timed_out: bool

    @property
    def found(self) -> bool:
        return self.objective < math.inf


def dot(coefficients: Iterable[float], variables: Iterable[Expression]) -> Expression:
    pairs = zip(coefficients, variables, strict=True)
    return pulp.lpSum(float(coefficient) * variable for coefficient, variable in pairs)


def total(terms: Iterable[Expression]) -> Expression:
    return pulp.lpSum(terms)


class Model:
    """A program to minimise. It prints nothing, and a failure is never taken for an answer."""

    def __init__(self, solver: str = "highs") -> None:
        self._solver = solver
        self._problem = pulp.LpProblem("model", pulp.LpMinimize)
        self._variables: list[Expression] = []
        self._rows = 0

    def variables(
        self,
        count: int,
        *,
        lower: float | None = 0,
        upper: float | None = None,
        binary: bool = False,
    ) -> list[Expression]:
        kind, upper = (pulp.LpInteger, 1) if binary else (pulp.LpContinuous, upper)
        first = len(self._variables)
        self._variables += [
            self._problem.add_variable(f"x{first + i}", lower, upper, kind) for i in range(count)
        ]
        return self._variables[first:]

    def require(self, *constraints: Any) -> None:
        for constraint in constraints:
            self._problem += constraint, f"r{self._rows}"
            self._rows += 1

    def minimise(
        self,
        objective: Expression,
        *,
        time_limit: float | None = None,
        start: Iterable[tuple[Expression, float]] = (),
        gap: float = 1e-7,
    ) -> Solved:
        """Solve to the relative `gap`, from the values in `start` for the binary variables.

        Raises `InfeasibleError` if there is provably no solution. `start` is only a hint.
        """
        if time_limit is not None and time_limit <= 0:
            return Solved(math.inf, -math.inf, timed_out=True)
        objective = total([objective])
        # The solvers differ on constants, and PuLP 3 loses a variable that no row or cost names.
        constant = float(objective.constant)
        (anchor,) = self.variables(1, upper=1)
        self._problem.setObjective(objective - constant + anchor)
        hints = {variable.name: float(value) for variable, value in start}
        solve = {"highs": self._solve_highs, "cbc": self._solve_cbc}[self._solver]
        try:
            outcome = solve(time_limit, hints, gap)
        except (pulp.PulpSolverError, OSError) as error:
            raise SolverError(f"{self._solver} failed ({error}): try the other solver") from error
        bound = min(outcome.bound, outcome.objective)
        return Solved(outcome.objective + constant, bound + constant, outcome.timed_out)

    def values(self, variables: Sequence[Expression]) -> Floats:
        """In the solution found. A variable that appears nowhere is 0."""
        return np.array([variable.varValue or 0.0 for variable in variables], dtype=np.float64)

    def prices(self) -> Floats:
        """The duals of a program with no binary variable, in the order of the constraints."""
        rows = (self._problem.get_constraint_by_name(f"r{row}") for row in range(self._rows))
        return np.array([row.pi or 0.0 for row in rows], dtype=np.float64)

    def _solve_highs(self, seconds: float | None, hints: dict[str, float], gap: float) -> Solved:
        def run(problem: Any) -> None:
            model = problem.solverModel
            if hints:
                names = [variable.name for variable in problem.variables()]
                given = [column for column, name in enumerate(names) if name in hints]
                model.setSolution(len(given), given, [hints[names[column]] for column in given])
            highs.run_milp(model)

        solver = pulp.HiGHS(msg=False, threads=1, timeLimit=seconds, gapRel=gap, gapAbs=0.0)
        solver.callSolver = run
        self._problem.solve(solver)
        model, statuses = self._problem.solverModel, highspy.HighsModelStatus
        status, info = model.getModelStatus(), model.getInfo()
        if status == statuses.kInfeasible:
            raise InfeasibleError(_NO_SOLUTION)
        if status not in (statuses.kOptimal, statuses.kTimeLimit):
            raise pulp.PulpSolverError(model.modelStatusToString(status))
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = info.objective_function_value if found else math.inf
        timed_out = status == statuses.kTimeLimit
        if self._problem.isMIP():
            return Solved(objective, info.mip_dual_bound if info.valid else -math.inf, timed_out)
        return Solved(objective, -math.inf if timed_out else objective, timed_out)

    def _solve_cbc(self, seconds: float | None, hints: dict[str, float], gap: float) -> Solved:
        for variable in self._variables:
            variable.varValue = hints.get(variable.name)
        with _folder_for_cbc() as folder:
            log = Path(folder, "cbc.log")
            solver = pulp.COIN_CMD(
                # PuLP 3 ships a CBC; PuLP 4 finds the one that pulp[cbc] installs.
                path=getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None),
                msg=False,
                logPath=str(log),
                timeLimit=seconds,
                gapRel=gap,
                warmStart=bool(hints) and os.name != "nt",  # There CBC misreads the file's path.
                options=["increment 1e-9", "primalTolerance 1e-9", "dualTolerance 1e-9"],
            )
            solver.tmpDir = folder
            began = monotonic()
            answer = self._problem.solve(solver)
            text = log.read_text(errors="replace")
        status = int(getattr(answer, "status", answer))
        timed_out = "Stopped on time" in text
        # When time runs short in its preprocessing, CBC calls a feasible program infeasible.
        trusted_share = 0.5 if "Pre-processing says infeasible" in text else 1.0
        if not timed_out and seconds and monotonic() - began >= trusted_share * seconds:
            objective = float(self._problem.objective.value()) if status == 1 else math.inf
            return Solved(objective, -math.inf, timed_out=True)
        if status == -1 and not timed_out:
            raise InfeasibleError(_NO_SOLUTION)
        if not timed_out and status != 1 and "(within gap tolerance)" not in text:
            raise pulp.PulpSolverError(f"status {status}")
        found = not timed_out or "Objective value:" in text
        objective = float(self._problem.objective.value()) if found else math.inf
        if timed_out:
            return Solved(objective, bound_in_cbc_log(text), timed_out)
        slack = gap * abs(objective) if self._problem.isMIP() else 0.0
        return Solved(objective, objective - slack, timed_out)


def _folder_for_cbc() -> tempfile.TemporaryDirectory[str]:
    """PuLP splits CBC's command at every space, so its files need a path that has none."""
    for parent in (tempfile.gettempdir(), os.environ.get("PUBLIC", "/tmp"), "/var/tmp"):
        if parent.split() == [parent]:
            with suppress(OSError):
                return tempfile.TemporaryDirectory(dir=parent)
    raise SolverError(
        "CBC needs a temporary folder with no space in its path: name one in TMPDIR, "
        "or use the solver highs"
    )


def bound_in_cbc_log(text: str) -> float:
    """The bound that CBC had proven before its time ran out, less the log's rounding.

    Its last word is no use: an LP that the time limit interrupts leaves any number there.
    """
    number = r"(-?[\d.]+(?:e[-+]?\d+)?)"
    relaxation = re.findall(f"Continuous objective value is {number}", text)
    progress = re.findall(f"Cbc0010I After .* best possible {number}", text)[:-1]
    stated = [float(bound) for bound in relaxation + progress]
    return stated[-1] - 1e-5 * abs(stated[-1]) if stated else -math.inf
