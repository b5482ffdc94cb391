"""The ways in: `solve`, `solve_each_k` and `evaluate`."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InputError
from routeplan.robust.arrays import checked_indices, checked_whole
from routeplan.robust.budgeted import Budgeted
from routeplan.robust.deadline import Deadline
from routeplan.robust.generation import generate
from routeplan.robust.problem import Problem, plain_oracle
from routeplan.robust.result import Evaluation, Result
from routeplan.robust.shortest_path import ShortestPath
from routeplan.robust.uncertainty import Uncertainty

METHODS = ("refined", "algorithm1", "variant", "exact")


def evaluate(
    solutions: Iterable[ArrayLike], uncertainty: Uncertainty, solver: str = "highs"
) -> Evaluation:
    """The exact worst case of any solutions, which keep their order."""
    size = len(uncertainty.nominal)
    checked = tuple(checked_indices("a solution's items", each, below=size) for each in solutions)
    if not checked:
        raise InputError("there is no solution to evaluate: give at least one")
    master = uncertainty.master(solver)
    for solution in checked:
        master.add(solution)
    reply = master.solve()
    return Evaluation(checked, reply.weights, reply.value, reply.scenario(uncertainty.nominal))


def solve(
    problem: Problem,
    uncertainty: Uncertainty,
    k: int = 3,
    method: str = "refined",
    solver: str = "highs",
    *,
    time_limit: float | None = None,
    seed: int = 0,
) -> Result:
    """At most k solutions, such that the cheapest of them is cheap in every scenario."""
    return list(
        solve_each_k(problem, uncertainty, k, method, solver, time_limit=time_limit, seed=seed)
    )[-1]


def solve_each_k(
    problem: Problem,
    uncertainty: Uncertainty,
    k: int = 3,
    method: str = "refined",
    solver: str = "highs",
    *,
    time_limit: float | None = None,
    seed: int = 0,
) -> Iterator[Result]:
    """The results for 1, 2, ..., k solutions, each worked out only when it is asked for."""
    k, deadline = checked_whole("k", k, least=1), Deadline(time_limit)
    if method not in METHODS[:2]:
        raise InputError(f"unknown method {method!r}: choose one of {', '.join(METHODS[:2])}")
    nominal = uncertainty.nominal
    if isinstance(problem, ShortestPath) and isinstance(uncertainty, Budgeted):
        oracle = problem.oracle(nominal, uncertainty.deviation)
    else:
        oracle = plain_oracle(problem, nominal, np.zeros(len(nominal)))
    pool = generate(oracle, uncertainty, solver, deadline)
    best = evaluate(pool.solutions[:1], uncertainty, solver)
    for size in range(1, k + 1):
        heaviest = evaluate(pool.heaviest(size), uncertainty, solver)
        if method == "algorithm1" or heaviest.worst_case < best.worst_case:
            best = heaviest
        bound = min(pool.lower_bound, best.worst_case)
        yield Result(
            best.solutions,
            best.weights,
            best.worst_case,
            best.scenario,
            bound,
            bound,
            deadline.cut_short,
        )
