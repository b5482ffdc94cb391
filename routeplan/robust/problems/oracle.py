"""What the methods ask of a binary problem: no more than an oracle."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InputError
from routeplan.robust.arrays import Floats, Indices, Solution, checked_indices


class Problem(Protocol):
    def cheapest(self, costs: Floats) -> ArrayLike:
        """The numbers of the items in a solution of least total cost. No cost is negative.

        The lower bound is only as true as this solution is cheapest.
        """


class Formulation(NamedTuple):
    """The solutions as binary x with `lower <= matrix @ x <= upper`; a limit may be infinite."""

    matrix: Any
    lower: Floats
    upper: Floats
    items: Indices
    """The item that each variable pays."""
    decode: Callable[[Indices], Solution]
    """From the numbers of the variables that are 1 to a solution that takes no further item."""


@runtime_checkable
class LinearProblem(Protocol):
    """What the exact method needs beyond the oracle."""

    def formulation(self, floor: Floats, limit: float) -> Formulation:
        """It may leave out solutions that cost more than `limit` at the costs `floor`."""


class Oracle(Protocol):
    """A problem's oracle, tied to nominal costs and deviations so that a call can be sparse."""

    def __call__(
        self,
        items: Indices,
        extra: Floats,
        cap: float = np.inf,
        cutoff: float = np.inf,
        familiar: bool = False,
    ) -> Solution | None:
        """The cheapest solution, or None if it costs `cutoff` or more.

        Every item costs its nominal cost and the part of its deviation that is above `cap`;
        `items`, which may repeat, cost `extra` on top. `familiar` asks for a quick look among
        the items of earlier answers alone, which an oracle may decline with None.
        """


def cheapest(oracle: Oracle, items: Indices, extra: Floats) -> Solution:
    """An oracle call with no cutoff, to which a feasible problem always has an answer."""
    solution = oracle(items, extra)
    if solution is None:
        raise InputError("the costs are too large to add up: give them in a larger unit")
    return solution


def plain_oracle(problem: Problem, nominal: Floats, deviation: Floats) -> Oracle:
    """The oracle of any problem: each call writes out the whole cost vector."""

    def oracle(
        items: Indices,
        extra: Floats,
        cap: float = np.inf,
        cutoff: float = np.inf,
        familiar: bool = False,
    ) -> Solution | None:
        if familiar:
            return None
        costs = nominal + np.maximum(deviation - cap, 0.0)
        np.add.at(costs, items, extra)
        costs = np.maximum(costs, 0.0)
        answer = problem.cheapest(costs.copy())
        solution = checked_indices("the items that cheapest() returns", answer, below=len(costs))
        return solution if costs[solution].sum() < cutoff else None

    return oracle
