"""Column generation: the optimum for any number of solutions, and so a bound for every k."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.problems.oracle import Oracle, cheapest
from routeplan.robust.result import TOLERANCE
from routeplan.robust.sets.master import Uncertainty

_USEFUL = 0.2
"""A solution that may not be the cheapest must undercut the master by this share of the gap."""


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
    pool: dict[bytes, Solution] = {}
    newcomers, bound = [cheapest(oracle, NO_ITEMS, NO_COSTS)], 0.0
    surcharge = np.zeros(len(nominal))
    while True:
        for solution in newcomers:
            if solution.tobytes() not in pool:
                pool[solution.tobytes()] = solution
                master.add(solution)
        value, weights, items, extra = master.solve()

        # Many a useful solution only recombines earlier ones, and is far quicker to find there.
        quick = oracle(items, extra, cutoff=_useful(value, bound), familiar=True) if bound else None
        familiar = quick is not None and quick.tobytes() not in pool
        best = quick if quick is not None and familiar else cheapest(oracle, items, extra)
        surcharge[items] = extra
        cost = float((nominal[best] + surcharge[best]).sum())
        surcharge[items] = 0.0
        if not familiar:
            bound = max(bound, cost)
        if bound >= value * (1 - TOLERANCE) or best.tobytes() in pool or deadline.passed():
            return Pool(list(pool.values()), weights, bound)

        # The adversary will raise that solution's cost. Looking ahead halves the master's solves.
        rise = np.full(len(best), (value - cost) / max(len(best), 1))
        ahead = np.concatenate((items, best)), np.concatenate((extra, rise))
        second = oracle(*ahead, cutoff=_useful(value, cost), familiar=familiar)
        newcomers = [best] if second is None else [best, second]


def _useful(value: float, lower: float) -> float:
    return min(value - _USEFUL * (value - lower), value * (1 - TOLERANCE))
