"""Steps 1 and 2 of Algorithm 2 on a network: scenarios, and the purchase that is best for them."""

from collections.abc import Sequence

import numpy as np

from routeplan.robust.arrays import Indices
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, Goal, SharedNetwork
from routeplan.robust.two_stage.design.programs import Leg, arc_legs, scenario_purchase
from routeplan.robust.two_stage.scenarios import random_vertices


def purchase(
    network: SharedNetwork,
    goal: Goal,
    count: int,
    fallback: Indices,
    solver: str,
    seed: int,
    deadline: Deadline,
    *,
    among: Sequence[Design] = (),
) -> Indices:
    """The lots to buy for `count` scenarios a trip, or `fallback` if time runs out before any.

    Where the whole program would be too large, `among` keeps each trip to its routes in some
    designs.
    """
    rng = np.random.default_rng(seed)
    legs, scenarios = [], []
    for number, trip in enumerate(network.trips):
        routes = {r.tobytes(): r for design in among for r in design.routes[number].solutions}
        target = int(network.paths.targets[0])
        own = [Leg(trip.source, target, route) for route in routes.values()]
        own = own or arc_legs(network, trip)
        items = np.unique(np.concatenate([fallback[:0], *(leg.items for leg in own)]))
        drawn = random_vertices(network.costs, items, count, rng)
        legs.append(own)
        scenarios.append([np.array([costs[leg.items].sum() for leg in own]) for costs in drawn])
    lots = scenario_purchase(network, goal, legs, scenarios, fallback, solver, deadline).lots
    return fallback if lots is None else lots
