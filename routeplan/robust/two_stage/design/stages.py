"""Network design as the two stages of Algorithm 2: buy projects, and then route on them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from routeplan.robust.arrays import NO_ITEMS, Floats, Indices
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, Goal, Leg, NetworkDesign

Routed = TypeVar("Routed")


@dataclass(frozen=True)
class NetworkStages(Generic[Routed]):
    network: NetworkDesign
    goal: Goal
    second_stage: Callable[[Indices, str], Routed]
    """Routes on some projects, by one of `solve`'s methods."""
    fallback: Indices
    """The projects to buy if time runs out before the program has a solution."""
    solver: str
    schedule: Deadline
    share: float
    """Of the time, for the program."""
    among: Sequence[Design] = ()
    """Where the whole program would be too large, each commodity keeps to its routes in these."""

    def uncertain_items(self) -> list[Indices]:
        taken = ([NO_ITEMS, *(leg.items for leg in own)] for own in self._legs)
        return [np.unique(np.concatenate(items)) for items in taken]

    def best_first_stage(self, scenarios: Iterable[Iterable[Floats]]) -> Indices:
        from routeplan.robust.two_stage.design.programs import scenario_purchase

        leg_costs = [
            [np.array([costs[leg.items].sum() for leg in legs]) for costs in own]
            for legs, own in zip(self._legs, scenarios, strict=True)
        ]
        program = self.network, self.goal, self._legs, leg_costs, self.fallback, self.solver
        with self.schedule.step("the scenario program", self.share) as deadline:
            projects = scenario_purchase(*program, deadline).projects
        return self.fallback if projects is None else projects

    @cached_property
    def _legs(self) -> list[list[Leg]]:
        legs, target = [], int(self.network.paths.targets[0])
        for number, commodity in enumerate(self.network.commodities):
            routes = {r.tobytes(): r for d in self.among for r in d.routes[number].solutions}
            whole = [Leg(commodity.source, target, route) for route in routes.values()]
            legs.append(whole or self.network.legs_of(commodity))
        return legs
