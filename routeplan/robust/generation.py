"""Column generation: the optimum for any number of solutions, and so a bound for every k."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.problem import Oracle, cheapest
from routeplan.robust.result import TOLERANCE
from routeplan.robust.uncertainty import Uncertainty

_USEFUL = 0.2
"""A solution from the quick look must undercut the master by this share of the open gap."""


@dataclass(frozen=True)
class Pool:
    """The generated solutions, from the cheapest at nominal costs on, and their best mix."""

    solutions: Sequence[Solution]
    weights: Floats
    lower_bound: float

    def heaviest(self, k: int) -> list[Solution]:
        """The k solutions of largest weight, or all that have any."""
        order = np.argsort(-self.weights, kind="stable")[:k]
        return [self.solutions[i] for i in order if self.weights[i] > 1e-9]


def generate(oracle: Oracle, uncertainty: Uncertainty, solver: str, deadline: Deadline) -> Pool:
    """Let the adversary and the oracle answer each other until the oracle has nothing cheaper."""
    master, nominal = uncertainty.master(solver), uncertainty.nominal
    surcharge = np.zeros(len(nominal))
    solutions: dict[bytes, Solution] = {}
    solution, bound = cheapest(oracle, NO_ITEMS, NO_COSTS), 0.0
    while True:
        solutions[solution.tobytes()] = solution
        master.add(solution)
        value, weights, items, extra = master.solve()

        # Many a useful solution only recombines earlier ones, and is far quicker to find there.
        useful = min(value - _USEFUL * (value - bound), value * (1 - TOLERANCE))
        quick = oracle(items, extra, cutoff=useful, familiar=True) if bound else None
        if quick is not None and quick.tobytes() not in solutions and not deadline.passed():
            solution = quick
            continue

        solution = cheapest(oracle, items, extra)
        surcharge[items] = extra
        bound = max(bound, float((nominal[solution] + surcharge[solution]).sum()))
        surcharge[items] = 0.0
        met = bound >= value * (1 - TOLERANCE)
        if met or solution.tobytes() in solutions or deadline.passed():
            return Pool(list(solutions.values()), weights, bound)
