"""What the methods ask of a convex uncertainty set: a master, the adversary's best reply."""

from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from routeplan.errors import SolverError
from routeplan.robust.arrays import Floats, Indices, Solution


class Reply(NamedTuple):
    """The worst case of some solutions: the scenario in which the best of them costs most."""

    value: float
    weights: Floats
    """The mix of the solutions that costs no more than `value` in any scenario."""
    items: Indices
    extra: Floats
    """In the scenario, `items` cost this much above their nominal cost."""

    def scenario(self, nominal: Floats) -> Floats:
        costs = nominal.copy()
        costs[self.items] += self.extra
        return costs

    def cost(self, solution: Solution, nominal: Floats) -> float:
        """Without writing out the scenario, which on a county takes longer than a search."""
        surcharge = np.empty(len(nominal))
        surcharge[solution] = 0.0
        surcharge[self.items] = self.extra
        return float((nominal[solution] + surcharge[solution]).sum())


class Master(Protocol):
    def add(self, solution: Solution) -> None: ...

    def solve(self) -> Reply:
        """The worst case of the solutions added so far."""


class Uncertainty(Protocol):
    @property
    def nominal(self) -> Floats:
        """The costs from which scenarios are measured, and at which the search begins."""

    def master(self, solver: str) -> Master:
        """A new master, with no solution yet."""


class LinearForm(NamedTuple):
    """A mix v costs `δ @ exposure @ v` more, for any δ in [0, 1] with `matrix @ δ <= limits`."""

    exposure: Any
    matrix: Any
    limits: Floats


@runtime_checkable
class Polyhedral(Protocol):
    """A set whose worst case fits into a MILP. None of its costs is below nominal."""

    @property
    def nominal(self) -> Floats: ...

    def linear_form(self, usage: Any) -> LinearForm:
        """For mixes v that take `usage @ v` of each item, where `usage` is a sparse matrix."""


def cost_unit(nominal: float, deviation: float) -> float:
    """The scale for a master, from its first solution: solvers' tolerances are absolute."""
    return max(nominal, 1e-6 * deviation) or 1.0


def as_weights(prices: Floats) -> Floats:
    """A solver's duals, cleared of its rounding."""
    weights = np.maximum(prices, 0.0)
    total = float(weights.sum())
    if not total > 0.5:
        raise SolverError("the solver gave no weights for the solutions: try the other solver")
    return weights / total
