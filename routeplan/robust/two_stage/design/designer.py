"""The refined method: a search for designs, and the best bound that can be afforded."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routeplan.robust.arrays import Floats
from routeplan.robust.two_stage.design.enumeration import Enumeration
from routeplan.robust.two_stage.design.lagrangian import Relaxation
from routeplan.robust.two_stage.design.network import Design, Goal, SharedNetwork
from routeplan.robust.two_stage.design.pareto import Front
from routeplan.robust.two_stage.design.search import Search
from routeplan.robust.two_stage.result import Bound
from routeplan.robust.two_stage.schedule import Schedule

FEW_LOTS = 12
"""Up to this many, the choices among them are enumerated."""
EXACT_FLOWS = 200
"""The exact program is tried up to this many trips times arcs."""
RELAXED_FLOWS = 10_000_000
"""The relaxation keeps a few numbers for each trip and arc."""
_PRICE_FACTORS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4)
_ROUNDS = 70


class _Proof(NamedTuple):
    """No design does better than `value` for `goal`."""

    goal: Goal
    value: float
    name: str

    def bound(self, goal: Goal) -> Bound:
        """What that says of another goal, within whose limit a higher price adds only so much."""
        if goal.limit > self.goal.limit:
            return Bound(0.0, self.name)
        rent = self.goal.price - goal.price
        return Bound(self.value - (rent * goal.limit if rent > 0 else 0.0), self.name)


class Designer:
    """Gathers designs in `front`. Its work is fixed, so only a time limit can vary the result."""

    def __init__(
        self,
        network: SharedNetwork,
        free: Design,
        floors: Floats,
        solver: str,
        seed: int,
        schedule: Schedule,
    ) -> None:
        """`free` has each trip's routes when all is bought, and `floors` their lower bounds."""
        self._network, self._free, self._floors = network, free, floors
        self._solver, self._seed, self._schedule = solver, seed, schedule
        self.front = Front()
        self.front.offer(free)
        self._search = Search(network, seed, self.front)
        self._enumeration: Enumeration | None = None
        self._exhausted = False
        self._proofs = [_Proof(Goal(), float(network.weights @ floors), "free construction")]

    def survey(self, report: Callable[[int, int], None]) -> None:
        """Find the whole trade-off, from the smallest design up. It depends on no goal."""
        network, search, front = self._network, self._search, self.front
        if not network.sizes.any():
            return
        # At this price no saving of time is worth a thousandth of a typical lot.
        steep = 1e3 * (self._free.mean + 1) / float(np.median(network.sizes[network.sizes > 0]))
        search.connect(steep)
        if len(network.sizes) <= FEW_LOTS:
            options = self._solver, self._seed
            self._enumeration = Enumeration(network, self._free, self._floors, *options)
            with self._schedule.step("the enumeration", 0.6) as deadline:
                self._enumeration.fill(front, deadline)
            self._exhausted = not deadline.cut_short
        if self._exhausted:
            return
        slope = front.slope()
        prices = [factor * slope for factor in _PRICE_FACTORS] + [steep] if slope else []
        for done, price in enumerate(prices):
            report(done, len(prices))
            # Equal times, which come to half of what is left.
            with self._schedule.step("the trade-off", 1 / (2 * len(prices) - done)) as deadline:
                search.connect(steep)
                search.improve(front.best(Goal(price)), price, deadline, effort=0.12)

    def refine(self, goal: Goal) -> None:
        """Improve the front's best design for the goal, which must allow one, and its bound."""
        if self._exhausted:
            self.relax(goal)
            return
        search, price = self._search, self.front.price(goal)
        start, relaxation = search.connect(price), self.relax(goal)
        exact = self._network.flows <= EXACT_FLOWS
        with self._schedule.step("the search", 0.5 if exact else 1.0) as deadline:
            if relaxation is not None:
                start = search.follow(start, relaxation.item_prices(), deadline)
            search.improve(start, price, deadline, effort=0.25)
            search.pursue(goal, deadline)
        if exact and relaxation is not None and not self._is_proven(goal):
            gap = goal(self.front.best(goal)) - self._proofs[-1].bound(goal).value
            self._solve_exactly(goal, relaxation.highest_caps(gap))

    def relax(self, goal: Goal) -> Relaxation | None:
        """Raise the bound, if that is needed and can be afforded."""
        if self._is_proven(goal) or self._network.flows > RELAXED_FLOWS:
            return None
        worst = np.array([routes.worst_case for routes in self.front.best(goal).routes])
        with self._schedule.step("the bound", 0.45) as deadline:
            if deadline.passed():
                return None
            relaxation = Relaxation(self._network, goal, self.front.price(goal), worst)
            relaxation.ascend(_ROUNDS, deadline)
        with self._schedule.step("the bound", 0.5) as deadline:
            value = relaxation.bound(self._floors, min(1e-4 * len(worst), 3e-3), deadline)
        self._proofs.append(_Proof(Goal(relaxation.price), value, "Lagrangian relaxation"))
        return relaxation

    def bound(self, goal: Goal) -> Bound:
        """The best that has been proven: no design does better, with any number of routes."""
        bounds = [proof.bound(goal) for proof in self._proofs]
        if self._enumeration is not None:
            bounds.insert(0, Bound(self._enumeration.bound(goal), "branch and bound"))
        return max(bounds, key=lambda bound: bound.value)

    def _is_proven(self, goal: Goal) -> bool:
        return goal(self.front.best(goal)) <= self.bound(goal).value * (1 + 1e-6)

    def _solve_exactly(self, goal: Goal, caps: Floats) -> None:
        from routeplan.robust.two_stage.design.programs import exact_purchase

        network, start = self._network, self.front.best(goal).lots
        with self._schedule.step("the exact program", 0.9) as deadline:
            lots, bound = exact_purchase(network, goal, caps, start, self._solver, deadline)
        self._proofs.append(_Proof(goal, bound, "exact two-stage program"))
        if lots is None:
            return
        with self._schedule.step("the search", 1.0) as deadline:
            options = "refined", self._solver, self._seed, deadline
            results = [network.solve_on(lots, trip, *options) for trip in network.trips]
            design = network.design([network.useful(result) for result in results])
            self.front.offer(design)
            self._search.settle(design, goal.price, deadline, restarts=20)
