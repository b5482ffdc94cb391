"""The exact worst case of given solutions, checked before it is believed."""

from collections.abc import Iterable
from functools import partial

from numpy.typing import ArrayLike

from routeplan.errors import InputError, SolverError
from routeplan.robust.arrays import checked_indices
from routeplan.robust.backends.linear_program import checked_solver
from routeplan.robust.result import AGREEMENT, Evaluation, on_demand
from routeplan.robust.sets.budgeted import Budgeted
from routeplan.robust.sets.master import Uncertainty


def evaluate(
    solutions: Iterable[ArrayLike], uncertainty: Uncertainty, solver: str = "highs"
) -> Evaluation:
    """The worst case of any solutions, which keep their order."""
    size = len(uncertainty.nominal)
    checked = tuple(checked_indices("a solution's items", each, below=size) for each in solutions)
    if not checked:
        raise InputError("there is no solution to evaluate: give at least one")
    master = uncertainty.master(checked_solver(solver))
    for solution in checked:
        master.add(solution)
    reply = master.solve()

    # The scenario proves the worst case from below, and the weights prove it from above.
    costs = [reply.cost(solution, uncertainty.nominal) for solution in checked]
    attained, claimed = min(costs), reply.value
    if isinstance(uncertainty, Budgeted):
        claimed = uncertainty.worst_cost(checked, reply.weights)
    if not abs(claimed - attained) <= AGREEMENT * attained + 1e-12 * max(costs):
        raise SolverError(
            f"the solver's answer does not check out ({attained:g} against {claimed:g}): "
            "try the other solver, or bring the costs closer in size"
        )
    scenario = on_demand(partial(reply.scenario, uncertainty.nominal))
    return Evaluation(checked, reply.weights, attained, scenario)
