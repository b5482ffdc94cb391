"""Column generation: the optimum for any number of solutions, and so a bound for every k."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routeplan.robust.arrays import Floats, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.problem import Oracle
from routeplan.robust.result import TOLERANCE
from routeplan.robust.uncertainty import Uncertainty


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
    solution = oracle(np.zeros(0, np.int64), np.zeros(0))
    assert solution is not None
    solutions: dict[bytes, Solution] = {}
    bound = 0.0
    while True:
        solutions[solution.tobytes()] = solution
        master.add(solution)
        reply = master.solve()
        solution = oracle(reply.items, reply.extra)
        assert solution is not None
        bound = max(bound, float(reply.scenario(nominal)[solution].sum()))
        met = bound >= reply.value * (1 - TOLERANCE)
        if met or solution.tobytes() in solutions or deadline.passed():
            return Pool(list(solutions.values()), reply.weights, bound)
