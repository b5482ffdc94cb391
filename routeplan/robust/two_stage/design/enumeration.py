"""Every choice among a few lots, by branch and bound: buying more never makes a trip worse."""

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust.arrays import Floats
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, Goal, Routes, SharedNetwork
from routeplan.robust.two_stage.design.pareto import Front

Lots = frozenset[int]


class Enumeration:
    def __init__(
        self, network: SharedNetwork, free: Design, floors: Floats, solver: str, seed: int
    ) -> None:
        """`free` has each trip's routes when all is bought, and `floors` their lower bounds."""
        self._network, self._solver, self._seed = network, solver, seed
        self._all = frozenset(range(len(network.sizes)))
        self._known = [
            [(self._all, routes, float(floor))]
            for routes, floor in zip(free.routes, floors, strict=True)
        ]
        self._leaves: list[tuple[float, float]] = []
        self._floor = float(self._network.weights @ floors)

    def fill(self, front: Front, deadline: Deadline) -> None:
        """A branch has lots that it must buy and lots that it may; the cheaper side goes first."""
        branches: list[tuple[Lots, Lots, float]] = [(frozenset(), self._all, self._floor)]
        while branches:
            bought, allowed, floor = branches.pop()
            size = float(self._network.sizes[sorted(bought)].sum())
            if not deadline.passed():
                try:
                    design, floor = self._design(allowed, deadline)
                except InfeasibleError:
                    continue
                front.offer(design)
                undecided = [lot for lot in design.lots.tolist() if lot not in bought]
                if undecided and not front.beats(design.mean, size):
                    lot = max(undecided, key=lambda lot: self._network.sizes[lot])
                    branches += [(bought | {lot}, allowed, floor), (bought, allowed - {lot}, floor)]
                    continue
            self._leaves.append((floor, size))

    def bound(self, goal: Goal) -> float:
        """Every choice lies in a leaf, and is no smaller than its size or below its floor."""
        return min(goal.value(floor, size) for floor, size in self._leaves)

    def _design(self, allowed: Lots, deadline: Deadline) -> tuple[Design, float]:
        answers = [self._answer(trip, allowed, deadline) for trip in range(len(self._known))]
        routes, floors = zip(*answers, strict=True)
        return self._network.design(routes), float(self._network.weights @ floors)

    def _answer(self, trip: int, allowed: Lots, deadline: Deadline) -> tuple[Routes, float]:
        """An answer for more lots still stands if its routes need none of the others."""
        for more, routes, floor in reversed(self._known[trip]):
            if allowed <= more and allowed.issuperset(routes.lots.tolist()):
                return routes, floor
        network, lots = self._network, np.array(sorted(allowed), np.int64)
        own = network.trips[trip]
        result = network.solve_on(lots, own, "refined", self._solver, self._seed, deadline)
        routes = network.useful(result)
        self._known[trip].append((allowed, routes, result.lower_bound))
        return routes, result.lower_bound
