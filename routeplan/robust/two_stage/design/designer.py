"""The refined method: a search for designs, and the best bound that can be afforded."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust.algorithm2 import SCENARIOS, STEP_3, algorithm2
from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.enumeration import Enumeration
from routeplan.robust.two_stage.design.lagrangian import LagrangianRelaxation
from routeplan.robust.two_stage.design.network import Design, Goal, NetworkDesign
from routeplan.robust.two_stage.design.pareto import ParetoFront
from routeplan.robust.two_stage.design.search import Search
from routeplan.robust.two_stage.design.stages import NetworkStages, Routed
from routeplan.robust.two_stage.result import Bound

FEW_PROJECTS = 12
"""Up to this many, the choices among them are enumerated."""
EXACT_FLOWS = 200
"""The exact program is tried up to this many commodities times arcs."""
RELAXED_FLOWS = 10_000_000
"""The relaxation keeps a few numbers for each commodity and arc."""
SCENARIO_FLOWS = 20_000
"""Algorithm 2's whole program is tried up to this many scenarios times commodities times arcs."""
_PRICE_FACTORS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4)
"""The front is surveyed at these multiples of its mean slope, which span its bend."""
_ROUNDS = 70
"""Subgradient steps. By then they are an eighth as long as at first, and gain little."""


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
        network: NetworkDesign,
        free: Design,
        floors: Floats,
        solver: str,
        seed: int,
        schedule: Deadline,
    ) -> None:
        """`free` has the routes when all is bought, and `floors` their lower bounds."""
        self.network, self._free, self._floors = network, free, floors
        self._solver, self._seed, self._schedule = solver, seed, schedule
        self.front = ParetoFront()
        self.front.offer(free)
        self._search = Search(network, seed, self.front)
        self._enumeration: Enumeration | None = None
        self._exhausted = False
        self._proofs = [_Proof(Goal(), float(network.weights @ floors), "free construction")]

    def survey(self, report: Callable[[int, int], None]) -> None:
        """Find the whole trade-off, from the smallest design up. It depends on no goal."""
        network, search, front = self.network, self._search, self.front
        if not network.sizes.any():
            return
        # At this price no saving of time is worth a thousandth of a typical project.
        steep = 1e3 * (self._free.mean + 1) / float(np.median(network.sizes[network.sizes > 0]))
        search.connect(steep)
        if len(network.sizes) <= FEW_PROJECTS:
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
        exact = self.network.flows <= EXACT_FLOWS
        with self._schedule.step("the search", 0.5 if exact else 1.0) as deadline:
            if relaxation is not None:
                start = search.follow(start, relaxation.item_prices(), deadline)
            search.improve(start, price, deadline, effort=0.25)
            search.pursue(goal, deadline)
        if exact and relaxation is not None and not self._is_proven(goal):
            gap = goal(self.front.best(goal)) - self._proofs[-1].bound(goal).value
            self._solve_exactly(goal, relaxation.highest_caps(gap))

    def refine_knee(self) -> Goal:
        """Work on the knee, and give it as a limit: it can move as the front improves."""
        # The knee is the best design at the price which makes the front's ends cost the same.
        self.refine(Goal(price=self.front.slope()))
        return Goal(limit=self.front.knee().size)

    def by_algorithm2(
        self, goal: Goal, k: int, method: str, route: Callable[[Indices, str], Routed]
    ) -> tuple[Routed, bool]:
        """What `route` gives on the projects that Algorithm 2 buys.

        Also whether its program was too large, so that it chose among the front's routes.
        """
        network, t = self.network, max(SCENARIOS, k)
        among = self.front.landmarks(goal) if t * network.flows > SCENARIO_FLOWS else []
        fallback, options = self.front.best(goal).projects, (self._solver, self._schedule, 0.6)
        stages = NetworkStages(network, goal, route, fallback, *options, among)
        _, routed = algorithm2(stages, network.costs, t, method, self._seed)
        self.relax(goal)
        return routed, bool(among)

    def saving(self, design: Design, project: int, method: str, deadline: Deadline) -> float | None:
        """How much the mean would rise without a project. None if a commodity needs it."""
        others, saving = design.projects[design.projects != project], 0.0
        options = STEP_3[method], self._solver, self._seed, deadline
        for commodity, routes in zip(self.network.commodities, design.routes, strict=True):
            if project in routes.projects:
                try:
                    without = self.network.solve_on(others, commodity, *options)
                except InfeasibleError:
                    return None
                saving += commodity.weight * max(0.0, without.worst_case - routes.worst_case)
        return saving

    def relax(self, goal: Goal) -> LagrangianRelaxation | None:
        """Raise the bound, if that is needed and can be afforded."""
        if self._is_proven(goal) or self.network.flows > RELAXED_FLOWS:
            return None
        worst = np.array([routes.worst_case for routes in self.front.best(goal).routes])
        with self._schedule.step("the bound", 0.45) as deadline:
            if deadline.passed():
                return None
            relaxation = LagrangianRelaxation(self.network, goal, self.front.price(goal), worst)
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

        network, start = self.network, self.front.best(goal).projects
        with self._schedule.step("the exact program", 0.9) as deadline:
            projects, bound = exact_purchase(network, goal, caps, start, self._solver, deadline)
        self._proofs.append(_Proof(goal, bound, "exact two-stage program"))
        if projects is None:
            return
        with self._schedule.step("the search", 1.0) as deadline:
            options = "refined", self._solver, self._seed, deadline
            results = [
                network.solve_on(projects, commodity, *options) for commodity in network.commodities
            ]
            design = network.design([network.useful(result) for result in results])
            self.front.offer(design)
            self._search.settle(design, goal.price, deadline, restarts=20)
