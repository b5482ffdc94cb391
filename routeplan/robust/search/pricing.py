"""The pricing step of Algorithm 1's column generation, with the two measures that quicken it."""

import numpy as np

from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Solution
from routeplan.robust.problems.oracle import Oracle, cheapest
from routeplan.robust.result import TOLERANCE
from routeplan.robust.sets.master import Reply

_USEFUL = 0.2
"""A solution that may not be the cheapest must undercut the master by this share of the gap.

With less, rounds are wasted on slight gains. The value was tuned on street grids.
"""


class Pricing:
    def __init__(self, oracle: Oracle, nominal: Floats) -> None:
        self._oracle, self._nominal = oracle, nominal
        self._known: set[bytes] = set()
        self.lower_bound = 0.0
        """The most that the cheapest of all solutions has cost in a scenario."""

    def first(self) -> list[Solution]:
        return self._new(cheapest(self._oracle, NO_ITEMS, NO_COSTS))

    def cheaper_in(self, worst_case: Reply) -> list[Solution]:
        """New solutions that undercut the master's in its scenario. None proves its mix optimal."""
        value, _, items, extra = worst_case
        # Partial pricing: many a useful solution only recombines earlier ones, and is far
        # quicker to find among their items.
        best, familiar = None, True
        if self.lower_bound:
            best = self._oracle(items, extra, np.inf, _useful(value, self.lower_bound), familiar)
        if best is None or best.tobytes() in self._known:
            best, familiar = cheapest(self._oracle, items, extra), False
        cost = worst_case.cost(best, self._nominal)
        if not familiar:
            self.lower_bound = max(self.lower_bound, cost)
        if self.lower_bound >= value * (1 - TOLERANCE) or best.tobytes() in self._known:
            return []

        # Looking ahead halves the master's solves: the adversary will raise that solution's cost
        # to the value, so find the cheapest once it has.
        rise = np.full(len(best), (value - cost) / max(len(best), 1))
        ahead = np.concatenate((items, best)), np.concatenate((extra, rise))
        second = self._oracle(*ahead, np.inf, _useful(value, cost), familiar)
        return self._new(best) + ([] if second is None else self._new(second))

    def _new(self, solution: Solution) -> list[Solution]:
        known = len(self._known)
        self._known.add(solution.tobytes())
        return [solution] * (len(self._known) - known)


def _useful(value: float, lower: float) -> float:
    return min(value - _USEFUL * (value - lower), value * (1 - TOLERANCE))
