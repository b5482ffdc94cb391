"""What the methods ask of a binary problem: no more than an oracle."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from routeplan.robust.arrays import Floats, Indices, Solution, checked_indices


class Problem(Protocol):
    def cheapest(self, costs: Floats) -> ArrayLike:
        """The numbers of the items in a solution of least total cost. No cost is negative.

        The lower bound is only as true as this solution is cheapest.
        """


class Oracle(Protocol):
    """A problem's oracle, tied to nominal costs and deviations so that a call can be sparse."""

    def __call__(
        self, items: Indices, extra: Floats, cap: float = np.inf, cutoff: float = np.inf
    ) -> Solution | None:
        """The cheapest solution, or None if it costs `cutoff` or more.

        Every item costs its nominal cost and the part of its deviation that is above `cap`;
        `items` cost `extra` on top.
        """


def plain_oracle(problem: Problem, nominal: Floats, deviation: Floats) -> Oracle:
    """The oracle of any problem: each call writes out the whole cost vector."""

    def oracle(
        items: Indices, extra: Floats, cap: float = np.inf, cutoff: float = np.inf
    ) -> Solution | None:
        costs = nominal + np.maximum(deviation - cap, 0.0)
        costs[items] += extra
        costs = np.maximum(costs, 0.0)
        answer = problem.cheapest(costs.copy())
        solution = checked_indices("the items that cheapest() returns", answer, below=len(costs))
        return solution if costs[solution].sum() < cutoff else None

    return oracle
