"""The paper's a-priori guarantees for Algorithms 1 and 2, and the least k that reaches one.

The paper defines its m∞ by the maximum norm, but the proofs need the smallest entry of any
scenario, which is what `least_cost` is here. For two stages, count the second stage's items.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from routeplan.errors import InputError
from routeplan.robust.arrays import (
    checked_amount,
    checked_floats,
    checked_whole,
    require_same_length,
)


@dataclass(frozen=True, kw_only=True)
class Extent:
    """How much solutions can differ: the range of an item's cost, and of their number of items."""

    least_cost: float
    most_cost: float
    fewest_items: int
    most_items: int

    def __post_init__(self) -> None:
        least, most = checked_floats("least_cost and most_cost", [self.least_cost, self.most_cost])
        if least > most:
            raise InputError(f"least_cost is {least:g}, which is above most_cost, {most:g}")
        fewest = checked_whole("fewest_items", self.fewest_items, least=0)
        checked_whole("most_items", self.most_items, least=fewest)

    @property
    def spread(self) -> float:
        """The paper's M(n): the most by which two solutions' costs can differ."""
        return self.most_cost * self.most_items - self.least_cost * self.fewest_items

    @property
    def ratio(self) -> float | None:
        """The paper's M̃(n): their greatest ratio, or None if a solution can be free."""
        least = self.least_cost * self.fewest_items
        return self.most_cost * self.most_items / least if least else None


def additive_guarantee(n: int, k: int, spread: float) -> float:
    """With n items, Algorithm 1 is at most this much above the optimum for k or more solutions."""
    n, k = checked_whole("n", n, least=1), checked_whole("k", k, least=1)
    spread = checked_amount("the spread or ratio", spread)
    return spread * (n - k) / (k + 1) if k < n else 0.0


def multiplicative_guarantee(n: int, k: int, ratio: float | None) -> float | None:
    """Algorithm 1 is at most this fraction above that optimum. None without a `ratio`."""
    return None if ratio is None else additive_guarantee(n, k, ratio)


def two_stage_guarantee(n: int, k: int, ratio: float | None, alpha: float | None) -> float | None:
    """Algorithm 2 is at most this fraction above the best k-adaptable plan, if both are known."""
    second_stage = multiplicative_guarantee(n, k, ratio)
    if second_stage is None or alpha is None:
        return None
    if checked_amount("alpha", alpha) < 1:
        raise InputError(f"alpha is a ratio of upper to lower costs, so at least 1, not {alpha}")
    return alpha * (1 + second_stage) - 1


def cost_ratio(lower: ArrayLike, upper: ArrayLike) -> float | None:
    """The paper's α, from each item's least and greatest cost. None if one can rise from 0."""
    lower, upper = checked_floats("lower", lower), checked_floats("upper", upper)
    require_same_length(lower=len(lower), upper=len(upper))
    if (lower > upper).any():
        raise InputError(f"lower is above upper for item {np.argmax(lower > upper)}")
    if (upper[lower == 0] > 0).any():
        return None
    return float((upper[lower > 0] / lower[lower > 0]).max(initial=1.0))


def sufficient_share(factor: float, guarantee: float) -> float:
    """The paper's q: any k ≥ qn reaches `guarantee`.

    `factor` is the spread for an additive guarantee, and the ratio for a multiplicative one.
    """
    if factor is None:
        raise InputError("there is no multiplicative guarantee where a solution can cost 0")
    factor, guarantee = checked_floats("the factor and the guarantee", [factor, guarantee]).tolist()
    return float(factor / (factor + guarantee)) if factor else 0.0


def least_k(n: int, factor: float, guarantee: float) -> int:
    """The least k whose guarantee is at most `guarantee`. The paper's ⌈qn⌉ can be one more."""
    n = checked_whole("n", n, least=1)
    k = max(1, math.floor(sufficient_share(factor, guarantee) * (n + 1)) - 1)
    while additive_guarantee(n, k, factor) > guarantee:
        k += 1
    return k
