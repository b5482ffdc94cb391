"""Kurtz's Algorithm 1: find the best mix of any number of solutions, and keep the k heaviest.

Steps 1 and 2 do not depend on k, so they are a function of their own, which serves every k.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routeplan.robust.arrays import Floats, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.problems.oracle import Oracle
from routeplan.robust.result import NO_WEIGHT
from routeplan.robust.search.pricing import Pricing
from routeplan.robust.sets.master import Uncertainty


class OptimalMix(NamedTuple):
    solutions: Sequence[Solution]
    """The paper's x¹, ..., xⁿ. The first is the cheapest at nominal costs."""
    weights: Floats
    """Its λ*."""
    lower_bound: float
    """The mix's worst case, which no number of solutions can beat; less if time ran out."""


def optimal_mix(
    oracle: Oracle, uncertainty: Uncertainty, solver: str, deadline: Deadline
) -> OptimalMix:
    # Step 1: solve the problem with no limit on the number of solutions, by column generation.
    master, pricing = uncertainty.master(solver), Pricing(oracle, uncertainty.nominal)
    solutions, newcomers = [], pricing.first()
    while True:
        for solution in newcomers:
            solutions.append(solution)
            master.add(solution)
        worst_case = master.solve()
        newcomers = pricing.cheaper_in(worst_case)
        if not newcomers or deadline.passed():
            break
    # Step 2: find their best weights. That program is the master's dual, so it is solved already.
    return OptimalMix(solutions, worst_case.weights, pricing.lower_bound)


def heaviest(mix: OptimalMix, k: int) -> list[Solution]:
    # Step 3: sort the weights in decreasing order.
    order = np.argsort(-mix.weights, kind="stable")
    # Step 4: return the first k solutions.
    return [mix.solutions[i] for i in order[:k] if mix.weights[i] > NO_WEIGHT]
