"""The two MILPs that choose k solutions: from the generated ones, or from all."""

import math
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from routeplan.errors import InfeasibleError
from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.backends.milp import Expression, Model, Solved, dot, total
from routeplan.robust.deadline import Deadline
from routeplan.robust.problems.oracle import Formulation, LinearProblem
from routeplan.robust.result import TOLERANCE, Evaluation
from routeplan.robust.sets.master import Polyhedral


def best_of_pool(
    pool: Sequence[Solution],
    uncertainty: Polyhedral,
    k: int,
    start: Evaluation,
    solver: str,
    deadline: Deadline,
) -> list[Solution]:
    """The paper's variant: the best mix of at most k solutions. Empty if time ran out first."""
    model = Model(solver)
    weights, taken = model.variables(len(pool), upper=1), model.variables(len(pool), binary=True)
    model.require(total(weights) == 1, total(taken) <= k)
    model.require(*(weight <= flag for weight, flag in zip(weights, taken, strict=True)))
    owners = np.repeat(np.arange(len(pool)), [len(solution) for solution in pool])
    worst = _worst_case(model, uncertainty, np.concatenate(pool), owners, weights, start.worst_case)
    hinted = {solution.tobytes() for solution in start.solutions}
    hints = [(flag, each.tobytes() in hinted) for flag, each in zip(taken, pool, strict=True)]
    outcome = model.minimise(worst, time_limit=deadline.seconds_left(), start=hints)
    deadline.cut_short |= outcome.timed_out
    if not outcome.found:
        return []
    return list(compress(pool, (model.values(taken) > 0.5) & (model.values(weights) > 0)))


def best_of_all(
    problem: LinearProblem,
    uncertainty: Polyhedral,
    k: int,
    incumbent: float,
    solver: str,
    deadline: Deadline,
) -> tuple[list[Solution], float]:
    """Solutions that beat the worst case `incumbent`, if any are found, and a bound for this k."""
    # A solution that costs more than the incumbent at best is never the cheapest of a better set.
    form = problem.formulation(uncertainty.nominal, incumbent * (1 + TOLERANCE))
    model, size = Model(solver), len(form.items)
    weights = model.variables(k, upper=1)
    model.require(total(weights) == 1, *(weights[i] >= weights[i + 1] for i in range(k - 1)))
    taken, parts = [model.variables(size, binary=True) for _ in range(k)], []
    for rank in range(k):
        part = model.variables(size, upper=1)
        parts += part
        for constraint in _weighted_solution(form, taken[rank], part, weights[rank], rank):
            if deadline.passed():
                return [], 0.0
            model.require(constraint)
    items = np.tile(form.items, k)
    worst = _worst_case(model, uncertainty, items, np.arange(len(items)), parts, incumbent)
    cutoff = 1 - 10 * TOLERANCE
    model.require(worst <= cutoff)
    try:
        outcome = model.minimise(worst, time_limit=deadline.seconds_left())
    except InfeasibleError:
        outcome = Solved(math.inf, cutoff, timed_out=False)
    deadline.cut_short |= outcome.timed_out
    bound = min(outcome.bound, cutoff) * incumbent
    if not outcome.found:
        return [], bound
    found = (form.decode(np.flatnonzero(model.values(flags) > 0.5)) for flags in taken)
    return list({solution.tobytes(): solution for solution in found}.values()), bound


def _weighted_solution(
    form: Formulation,
    flags: list[Expression],
    parts: list[Expression],
    weight: Expression,
    rank: int,
) -> Iterator[Any]:
    """Constraints that make `flags` a solution, and `parts` that solution times `weight`."""
    for flag, part in zip(flags, parts, strict=True):
        # The weights are in falling order, so this one is at most 1 / (rank + 1).
        yield (rank + 1) * part <= flag
        yield part <= weight
        yield (rank + 1) * (weight - part) <= 1 - flag
    # The parts' own copy of each row is implied, but it tightens the relaxation a great deal.
    for variables, scale in ((flags, 1), (parts, weight)):
        rows = _products(form.matrix, variables)
        for row, lower, upper in zip(rows, form.lower.tolist(), form.upper.tolist(), strict=True):
            if lower == upper:
                yield row == lower * scale
                continue
            if lower > -math.inf:
                yield row >= lower * scale
            if upper < math.inf:
                yield row <= upper * scale


def _worst_case(
    model: Model,
    uncertainty: Polyhedral,
    items: Indices,
    owners: Indices,
    variables: list[Expression],
    unit: float,
) -> Expression:
    """The adversary's dual, in multiples of `unit`. Variable `owners[i]` takes item `items[i]`."""
    shape = (len(uncertainty.nominal), len(variables))
    usage = sparse.csr_array((np.ones(len(items)), (items, owners)), shape)
    exposure, matrix, limits = uncertainty.linear_form(usage)
    prices, excesses = model.variables(len(limits)), model.variables(exposure.shape[0])
    exposed, covered = _products(exposure / unit, variables), _products(matrix.T, prices)
    for excess, risk, cover in zip(excesses, exposed, covered, strict=True):
        model.require(excess + cover >= risk)
    nominal: Floats = usage.T @ uncertainty.nominal / unit
    return dot(nominal, variables) + dot(limits, prices) + total(excesses)


def _products(matrix: Any, variables: list[Expression]) -> Iterator[Expression]:
    rows = sparse.csr_array(matrix)
    for row in range(rows.shape[0]):
        entries = slice(*rows.indptr[row : row + 2])
        yield dot(rows.data[entries], (variables[column] for column in rows.indices[entries]))
