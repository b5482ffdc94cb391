"""The minimum knapsack problem: the cheapest items whose weights reach a demand."""

import math

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InfeasibleError, InputError
from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import (
    Floats,
    Indices,
    Solution,
    checked_amount,
    checked_floats,
    require_same_length,
)
from routeplan.robust.problems.oracle import Formulation

_LARGEST_TABLE = 200_000_000


class MinKnapsack:
    """Sets of items whose `weights`, which are whole numbers, add up to at least `demand`."""

    def __init__(self, weights: ArrayLike, demand: float) -> None:
        given, demand = checked_floats("weights", weights), checked_amount("demand", demand)
        if (given % 1).any():
            raise InputError("weights must be whole numbers: give them in a smaller unit")
        if given.sum() < demand:
            raise InfeasibleError(
                f"all the items weigh {given.sum():g}, which is below the demand of {demand:g}"
            )
        if len(given) * demand > _LARGEST_TABLE:
            raise InputError("the knapsack is too large: give weights and demand in a larger unit")
        self.demand = math.ceil(demand)
        self.weights = np.minimum(given, self.demand).astype(np.int64)

    def cheapest(self, costs: ArrayLike) -> Solution:
        """The oracle, by dynamic programming over the demand."""
        costs = checked_floats("costs", costs)
        require_same_length(weights=len(self.weights), costs=len(costs))
        return np.flatnonzero(_pack(self.weights, costs, self.demand))

    def formulation(self, floor: Floats, limit: float) -> Formulation:
        lower, upper = np.array([float(self.demand)]), np.array([np.inf])
        items = np.arange(len(self.weights))
        return Formulation(self.weights[None, :], lower, upper, items, lambda chosen: chosen)


@compiled
def _pack(weights: Indices, costs: Floats, demand: int) -> Indices:
    """A flag for each item. `least[need]` is the cost of meeting `need` with the items so far."""
    least, takes = np.full(demand + 1, np.inf), np.zeros((len(weights), demand + 1), np.bool_)
    least[0] = 0.0
    for item in range(len(weights)):
        for need in range(demand, 0, -1):
            cost = least[max(0, need - weights[item])] + costs[item]
            takes[item, need] = cost < least[need]
            least[need] = min(cost, least[need])
    packed, need = np.zeros(len(weights), np.int64), demand
    for item in range(len(weights) - 1, -1, -1):
        if takes[item, need]:
            packed[item], need = 1, max(0, need - weights[item])
    return packed
