"""What the solver returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from routeplan.robust.arrays import Floats, Solution

TOLERANCE = 1e-7
"""Costs that differ by less than this fraction count as equal."""

NO_WEIGHT = 1e-9
"""A weight of this or less is a solver's rounding: the solution plays no part in the mix."""

AGREEMENT = 1e-5
"""Two ways to work out one figure must agree to this fraction, or a solver has failed."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The exact worst case of some solutions."""

    solutions: tuple[Solution, ...]
    weights: Floats
    """The mix of the solutions whose cost is at most `worst_case` in every scenario."""
    worst_case: float
    """The most that the cheapest of the solutions can cost."""
    scenario: Floats
    """A whole cost vector in which it costs that much."""


def on_demand(scenario: Callable[[], Floats]) -> Floats:
    """A scenario that is written out when it is first read. On a county, most never are."""
    return cast(Floats, scenario)


def _read_scenario(evaluation: Evaluation) -> Floats:
    fields = vars(evaluation)
    if callable(fields["scenario"]):
        fields["scenario"] = fields["scenario"]()
    return cast(Floats, fields["scenario"])


# Set only now, or `dataclass` would take the property for the field's default.
Evaluation.scenario = property(  # type: ignore[assignment]
    _read_scenario, lambda evaluation, value: vars(evaluation).update(scenario=value)
)


@dataclass(frozen=True, eq=False)
class Result(Evaluation):
    """At most k distinct solutions, those of largest weight first, and how good they are."""

    lower_bound: float
    """No number of solutions has a smaller worst case."""
    bound_for_k: float
    """No k solutions have a smaller worst case. Only `exact` raises it above `lower_bound`."""
    timed_out: bool
    """Whether the time limit cut the search short. All the figures hold even so."""

    @property
    def gap(self) -> float:
        """How far `worst_case` lies above `lower_bound`, as a fraction of the bound."""
        if self.worst_case <= self.lower_bound:
            return 0.0
        return self.worst_case / self.lower_bound - 1 if self.lower_bound else math.inf

    @property
    def optimal(self) -> bool:
        """Whether it is proven, to within 0.001%, that no k solutions are better."""
        return self.worst_case <= self.bound_for_k * (1 + AGREEMENT)
