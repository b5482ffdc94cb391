"""Budgeted uncertainty (Bertsimas and Sim), and its master."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from routeplan.robust.arrays import (
    NO_COSTS,
    NO_ITEMS,
    Floats,
    Indices,
    Solution,
    checked_amount,
    checked_floats,
    require_same_length,
)
from routeplan.robust.backends.linear_program import linear_program
from routeplan.robust.sets.groups import Groups
from routeplan.robust.sets.master import LinearForm, Master, Reply, as_weights, cost_unit


class Budgeted:
    """Item e costs `nominal[e] + δ[e] * deviation[e]`, with each δ in [0, 1] and Σδ ≤ `budget`."""

    def __init__(self, nominal: ArrayLike, deviation: ArrayLike, budget: float) -> None:
        self.nominal = checked_floats("nominal", nominal)
        self.deviation = checked_floats("deviation", deviation)
        require_same_length(nominal=len(self.nominal), deviation=len(self.deviation))
        self.budget = min(checked_amount("budget", budget), float(len(self.nominal)))

    def __reduce__(self) -> tuple[type, tuple[Floats, Floats, float]]:
        # Unpickled arrays would be writeable, for which the kernels would be compiled again.
        return Budgeted, (self.nominal, self.deviation, self.budget)

    def without_deviation(self, items: Sequence[int], budget: float) -> "Budgeted":
        """A milder set, in which `items` are certain and the budget is at most this."""
        milder = object.__new__(Budgeted)  # To copy and check a county's costs again is slow.
        milder.nominal, milder.deviation = self.nominal, self.deviation
        milder.budget = min(self.budget, checked_amount("budget", budget))
        if len(items):
            milder.deviation = self.deviation.copy()
            milder.deviation[items] = 0.0
            milder.deviation.flags.writeable = False
        return milder

    def master(self, solver: str) -> Master:
        return _Master(self, solver)

    def worst_cost(self, solutions: Sequence[Solution], weights: Floats) -> float:
        """The most that a mix of solutions can cost: the budget goes where the mix is exposed."""
        items, position = np.unique(np.concatenate(solutions), return_inverse=True)
        usage = np.bincount(position, weights.repeat([len(each) for each in solutions]))
        exposure = np.sort(usage * self.deviation[items])[::-1]
        shares = np.clip(self.budget - np.arange(len(items)), 0, 1)
        return float(usage @ self.nominal[items] + shares @ exposure)

    def linear_form(self, usage: Any) -> LinearForm:
        used = np.flatnonzero(np.diff(usage.indptr) * self.deviation)
        alike: dict[bytes, list[int]] = defaultdict(list)
        for item in used[np.argsort(-self.deviation[used], kind="stable")]:
            row = slice(*usage.indptr[item : item + 2])
            alike[usage.indices[row].tobytes() + usage.data[row].tobytes()].append(item)
        needed = [item for items in alike.values() for item in items[: math.ceil(self.budget)]]
        exposure = usage[needed] * self.deviation[needed][:, None]
        return LinearForm(exposure, np.ones((1, len(needed))), np.array([self.budget]))


class _Master:
    """Max z, with z ≤ (c + δΔ)·x for each solution x, and Σδ ≤ Γ.

    Of a group of items that lie in the same solutions, the adversary needs only the ⌈Γ⌉ of largest
    deviation, and the next of them only once a δ has reached 1. No other item gets a column, so
    the LP stays small however long the solutions are.
    """

    def __init__(self, costs: Budgeted, solver: str) -> None:
        self._costs, self._groups = costs, Groups(costs.deviation)
        self._program = linear_program(solver)
        self._program.add_row(NO_ITEMS, NO_COSTS, costs.budget)
        self._solutions, self._unit = 0, 0.0

    def add(self, solution: Solution) -> None:
        nominal = float(self._costs.nominal[solution].sum())
        deviations = self._costs.deviation[solution]
        self._unit = self._unit or cost_unit(nominal, float(deviations.sum()))
        changed = self._groups.add(solution[(-deviations).argsort(kind="stable")])
        # To begin with, a group gets columns for one solution's share of the budget.
        self._give_columns(changed, self._costs.budget / (self._solutions + 1))
        row = np.bincount(self._groups.columns_of(solution), deviations, 1) / -self._unit
        row[0] = 1.0
        (columns,) = row.nonzero()
        self._program.add_row(columns, row[columns], nominal / self._unit)
        self._solutions += 1

    def solve(self) -> Reply:
        columns = -1
        while columns < self._groups.columns:
            columns = self._groups.columns
            values, prices = self._program.solve()
            value, values[0] = values.item(0) * self._unit, 0.0
            (hit,) = (values > 0).nonzero()
            items, shares = self._groups.item_in[hit], np.minimum(values[hit], 1.0)
            if len(exhausted := items[shares > 1 - 1e-6]):
                self._give_columns(self._groups.groups_of(exhausted), self._costs.budget)
        spent = shares.sum()
        if spent > self._costs.budget:  # By rounding alone; a bound needs a scenario in the set.
            shares *= self._costs.budget / spent
        return Reply(value, as_weights(prices[1:]), items, shares * self._costs.deviation[items])

    def _give_columns(self, groups: Indices, budget: float) -> None:
        """Let the adversary spend `budget` on each of the groups."""
        if len(groups):
            self._program.add_columns(
                self._groups.new_columns(groups, math.ceil(budget), self._solutions, self._unit)
            )
