"""What `solve_two_stage` returns."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.result import Evaluation


class Bound(NamedTuple):
    value: float
    name: str


@dataclass(frozen=True, eq=False)
class TwoStageResult(Evaluation):
    """A first stage, at most k solutions that it allows, and their exact worst case."""

    first_stage: Indices | Floats
    """The arcs bought, or the value of each first-stage variable of a linear problem."""
    objective: float
    """The cost of the first stage, plus `worst_case`."""
    lower_bound: float
    """No first stage has a smaller objective, with any number of solutions."""
    bound: str
    """Which bound that is."""
    convex_hull_bound: float
    """The paper's bound, over conv(Z)."""
    limits_hit: tuple[str, ...]
    """The steps that the time limit cut short. All the figures hold even so."""

    @property
    def timed_out(self) -> bool:
        return bool(self.limits_hit)

    @property
    def gap(self) -> float:
        """How far `objective` lies above `lower_bound`, as a fraction of the bound."""
        if self.objective <= self.lower_bound:
            return 0.0
        return self.objective / self.lower_bound - 1 if self.lower_bound > 0 else math.inf
