"""The two mixed-integer programs of network construction: the exact one, and Algorithm 2's."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.backends.milp import Expression, Model, dot, total
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Commodity, Goal, Leg, NetworkDesign


class Purchase(NamedTuple):
    projects: Indices | None
    """None if time ran out before there was a solution."""
    bound: float


def exact_purchase(
    network: NetworkDesign,
    goal: Goal,
    highest_caps: Floats,
    start: Indices,
    solver: str,
    deadline: Deadline,
) -> Purchase:
    """The two-stage optimum, for any number of routes. Each θ is at most its highest cap.

    A commodity costs c·y + Γθ + Σπ, with y a unit flow on what is bought and π ≥ Δy − θ.
    """
    program, costs = _Program(network, solver), network.costs
    for commodity, highest in zip(network.commodities, highest_caps.tolist(), strict=True):
        legs = network.legs_of(commodity)
        flow = program.unit_flow(commodity, legs)
        (cap,) = program.model.variables(1, upper=highest)
        loads = defaultdict(list)
        for leg, amount in zip(legs, flow, strict=True):
            loads[leg.items[0]].append(amount)
        excess = program.model.variables(len(loads))
        for over, (item, amounts) in zip(excess, loads.items(), strict=True):
            delay = float(costs.deviation[item]) * total(amounts)
            # The second row adds nothing once projects are whole, but it tightens the relaxation.
            open_ = program.opening(np.array([item]))
            program.model.require(over >= delay - cap, over >= delay - highest * open_)
        time = dot((costs.nominal[leg.items[0]] for leg in legs), flow)
        program.terms.append(commodity.weight * (time + costs.budget * cap + total(excess)))
    return program.solve(goal, start, deadline)


def scenario_purchase(
    network: NetworkDesign,
    goal: Goal,
    legs: Sequence[Sequence[Leg]],
    scenarios: Sequence[Sequence[Floats]],
    start: Indices,
    solver: str,
    deadline: Deadline,
) -> Purchase:
    """The projects that are best when each commodity meets the worst of its scenarios."""
    program = _Program(network, solver)
    for commodity, own_legs, own_scenarios in zip(
        network.commodities, legs, scenarios, strict=True
    ):
        (worst,) = program.model.variables(1)
        for leg_costs in own_scenarios:
            if deadline.passed():
                return Purchase(None, -np.inf)
            program.model.require(worst >= dot(leg_costs, program.unit_flow(commodity, own_legs)))
        program.terms.append(commodity.weight * worst)
    return program.solve(goal, start, deadline)


class _Program:
    """Binary projects, and flows that keep to those which are bought."""

    def __init__(self, network: NetworkDesign, solver: str) -> None:
        self._network = network
        self._targets = set(network.paths.targets.tolist())
        self._bought: dict[int, Expression] = {}
        self._openings: dict[bytes, Expression] = {}
        self.model = Model(solver)
        self.terms: list[Expression] = []

    def opening(self, items: Solution) -> Expression:
        """At most 1, and 0 unless all that the items need is bought."""
        key = items.tobytes()
        if key not in self._openings:
            projects = self._network.projects_of([items]).tolist()
            for project in projects:
                if project not in self._bought:
                    (self._bought[project],) = self.model.variables(1, binary=True)
            if len(projects) == 1:
                self._openings[key] = self._bought[projects[0]]
            else:
                (self._openings[key],) = self.model.variables(1, upper=1)
                self.model.require(
                    *(self._openings[key] <= self._bought[project] for project in projects)
                )
        return self._openings[key]

    def unit_flow(self, commodity: Commodity, legs: Sequence[Leg]) -> list[Expression]:
        flow = self.model.variables(len(legs))
        net = defaultdict(list)
        for leg, amount in zip(legs, flow, strict=True):
            self.model.require(amount <= self.opening(leg.items))
            net[leg.tail].append(amount)
            net[leg.head].append(-amount)
        for node, amounts in net.items():
            if node not in self._targets:
                self.model.require(total(amounts) == int(node == commodity.source))
        return flow

    def solve(self, goal: Goal, start: Indices, deadline: Deadline) -> Purchase:
        projects, bought = np.array(list(self._bought), np.int64), list(self._bought.values())
        size = dot(self._network.sizes[projects], bought)
        if goal.limit < np.inf and bought:
            self.model.require(size <= goal.limit)
        outcome = self.model.minimise(
            goal.price * size + total(self.terms),
            time_limit=deadline.seconds_left(),
            start=zip(bought, np.isin(projects, start), strict=True),
        )
        deadline.cut_short |= outcome.timed_out
        chosen = np.sort(projects[self.model.values(bought) > 0.5]) if outcome.found else None
        return Purchase(chosen, outcome.bound)
