"""A general linear two-stage problem with a binary second stage."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InputError, SolverError
from routeplan.robust.arrays import Floats, Indices, Solution, checked_floats, require_same_length
from routeplan.robust.deadline import Deadline
from routeplan.robust.methods import MethodRun
from routeplan.robust.sets.budgeted import Budgeted

if TYPE_CHECKING:
    from routeplan.robust.backends.milp import Expression, Model

_GAP = 1e-4
"""The solvers' usual tolerance. Bounds allow for it, and a finer one takes many times as long."""
_LEAST_SECONDS = 5.0
"""Allowed to a program without whose solution there is no answer at all."""


class Decision(NamedTuple):
    first_stage: Floats
    solutions: list[Solution]
    bound: float


class LinearTwoStage:
    """Choose x at cost `first_cost @ x`, and later a binary y.

    They must keep `lower ≤ first @ x + second @ y ≤ upper`, whose limits may be infinite. Each x
    is binary unless `continuous` marks it, and is then any number from 0.
    """

    def __init__(
        self,
        first_cost: ArrayLike,
        first: ArrayLike,
        second: ArrayLike,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        continuous: ArrayLike = False,
    ) -> None:
        self.first_cost = checked_floats("first_cost", first_cost)
        self.first, self.second = _matrix("first", first), _matrix("second", second)
        rows, columns = self.first.shape
        require_same_length(first=rows, second=len(self.second))
        require_same_length(**{"first_cost": len(self.first_cost), "a row of first": columns})
        self.lower, self.upper = _each("lower", lower, rows), _each("upper", upper, rows)
        self.continuous = _each("continuous", continuous, columns) != 0
        if not ((self.lower <= self.upper) & (self.lower < np.inf) & (self.upper > -np.inf)).all():
            raise InputError("a row's lower and upper leave no number between them: swap them")

    def best_for(
        self,
        scenarios: Sequence[Floats],
        solver: str,
        deadline: Deadline,
        start: Decision | None = None,
    ) -> Decision | None:
        """The first stage whose worst scenario is best. None if time ran out before any."""
        from routeplan.robust.backends.milp import Model, dot

        model = Model(solver)
        x = [model.variables(1, binary=not free)[0] for free in self.continuous]
        (worst,) = model.variables(1)
        recourse = self.second.any(axis=1)
        self._require(model, np.flatnonzero(~recourse), self.first, x)
        ys = [model.variables(self.second.shape[1], binary=True) for _ in scenarios]
        for scenario, y in zip(scenarios, ys, strict=True):
            self._require(model, np.flatnonzero(recourse), np.c_[self.first, self.second], x + y)
            model.require(worst >= dot(scenario, y))
        hints: list[tuple[Expression, float]] = []
        if start is not None:
            taken = np.isin(np.arange(self.second.shape[1]), start.solutions[0])
            hints += zip(x, start.first_stage, strict=True)
            hints += [pair for y in ys for pair in zip(y, taken, strict=True)]
        outcome = model.minimise(
            dot(self.first_cost, x) + worst,
            time_limit=deadline.seconds_left(),
            start=hints,
            gap=_GAP,
        )
        deadline.cut_short |= outcome.timed_out
        if not outcome.found:
            return None
        values = np.where(self.continuous, model.values(x), model.values(x).round()) + 0.0
        return Decision(values, [np.flatnonzero(model.values(y) > 0.5) for y in ys], outcome.bound)

    def any_for(self, costs: Floats, solver: str, deadline: Deadline) -> Decision:
        """The best for one scenario, even if that takes a little longer than is left."""
        left = deadline.seconds_left()
        longer = Deadline(None if left is None else max(left, _LEAST_SECONDS))
        choice = self.best_for([costs], solver, longer)
        deadline.cut_short |= longer.cut_short
        if choice is None:
            raise SolverError("no solution was found within the time limit: raise time_limit")
        return choice

    def given(self, first_stage: Floats) -> "LinearTwoStage":
        """The second stage alone."""
        rows = self.second.any(axis=1)
        taken = self.first[rows] @ first_stage
        lower, upper = self.lower[rows] - taken, self.upper[rows] - taken
        return LinearTwoStage([], self.first[rows, :0], self.second[rows], lower=lower, upper=upper)

    def _require(
        self, model: "Model", rows: Solution, matrix: Floats, variables: Sequence["Expression"]
    ) -> None:
        from routeplan.robust.backends.milp import dot

        # PuLP drops a row with no variable in it, even one that cannot hold.
        (zero,) = model.variables(1, upper=0)
        for row in rows:
            used = np.flatnonzero(matrix[row])
            value = dot(matrix[row, used], [variables[i] for i in used.tolist()]) + zero
            if self.lower[row] > -np.inf:
                model.require(value >= float(self.lower[row]))
            if self.upper[row] < np.inf:
                model.require(value <= float(self.upper[row]))


@dataclass(frozen=True)
class LinearStages:
    """A linear problem as the two stages of Algorithm 2."""

    problem: LinearTwoStage
    costs: Budgeted
    k: int
    solver: str
    seed: int
    schedule: Deadline

    def uncertain_items(self) -> list[Indices]:
        return [np.arange(len(self.costs.nominal))]

    def best_first_stage(self, scenarios: Iterable[Iterable[Floats]]) -> Floats:
        (own,) = map(list, scenarios)
        with self.schedule.step("the scenario program", 0.4) as deadline:
            # A program cut short is then no worse than the choice for nominal costs.
            nominal = self.problem.any_for(self.costs.nominal, self.solver, deadline)
            choice = self.problem.best_for(own, self.solver, deadline, start=nominal)
        return (choice or nominal).first_stage

    def second_stage(self, first_stage: Floats, method: str) -> tuple[Solution, ...]:
        with self.schedule.step("the second stage", 0.7) as deadline:
            rest = _SecondStage(self.problem.given(first_stage), self.solver, deadline)
            # This oracle stops at a gap or a time limit, so its values are no lower bound.
            run = MethodRun(rest, self.costs, method, self.solver, deadline, self.seed)
            return run.best(self.k).solutions


@dataclass(frozen=True)
class _SecondStage:
    """The `Problem` that is left once the first stage is fixed."""

    rest: LinearTwoStage
    solver: str
    deadline: Deadline

    def cheapest(self, costs: Floats) -> Solution:
        return self.rest.any_for(costs, self.solver, self.deadline).solutions[0]


def _matrix(name: str, values: ArrayLike) -> Floats:
    try:
        matrix = np.array(getattr(values, "toarray", lambda: values)(), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a matrix of numbers: {error}") from error
    if matrix.ndim != 2 or not np.isfinite(matrix).all():
        raise InputError(
            f"{name} must be a matrix of finite numbers, with a row for each constraint"
        )
    return matrix


def _each(name: str, values: ArrayLike, count: int) -> Floats:
    try:
        return np.broadcast_to(np.array(values, dtype=np.float64), count)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be one value, or {count} of them") from error
