"""Budgeted uncertainty, and its master."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from routeplan.robust.arrays import (
    Floats,
    Solution,
    checked_amount,
    checked_floats,
    require_same_length,
)
from routeplan.robust.backends.linear_program import linear_program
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

    def master(self, solver: str) -> Master:
        return _Master(self, solver)

    def worst_cost(self, solutions: Sequence[Solution], weights: Floats) -> float:
        """The most that a mix of solutions can cost: the budget goes where the mix is exposed."""
        items, position = np.unique(np.concatenate(solutions), return_inverse=True)
        usage = np.bincount(position, np.repeat(weights, [len(each) for each in solutions]))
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


@dataclass(eq=False, slots=True)
class _Group:
    """Items that lie in exactly the same solutions, those of largest deviation first."""

    items: list[int]
    rows: list[int]
    counts: list[int]


class _Master:
    """Max z, with z ≤ (c + δΔ)·x for each solution x, and Σδ ≤ Γ.

    Of a group of items that lie in the same solutions, the adversary needs only the ⌈Γ⌉ of largest
    deviation, and the next of them only once a δ has reached 1. No other item gets a column, so
    the LP stays small however long the solutions are.
    """

    def __init__(self, costs: Budgeted, solver: str) -> None:
        self._costs = costs
        self._program = linear_program(solver)
        self._program.add_row([], [], costs.budget)
        self._rows = 1
        self._unit = 0.0
        self._group_of: dict[int, _Group] = {}
        self._column_of: dict[int, int] = {}
        self._item_in: list[int] = []

    def add(self, solution: Solution) -> None:
        nominal = float(self._costs.nominal[solution].sum())
        deviations = self._costs.deviation[solution]
        self._unit = self._unit or cost_unit(nominal, float(deviations.sum()))
        counts = Counter(solution[np.argsort(-deviations, kind="stable")].tolist())
        self._split_groups(counts)
        items = [item for item in counts if item in self._column_of]
        deviation = self._costs.deviation.item
        self._program.add_row(
            [0, *(self._column_of[item] for item in items)],
            [1.0, *(-counts[item] * deviation(item) / self._unit for item in items)],
            nominal / self._unit,
        )
        self._rows += 1

    def solve(self) -> Reply:
        columns = -1
        while columns < len(self._item_in):
            columns = len(self._item_in)
            values, prices = self._program.solve()
            hit = (values[1:] > 0).nonzero()[0]
            items, shares = np.array(self._item_in, np.int64)[hit], np.minimum(values[1:][hit], 1.0)
            for exhausted in items[shares > 1 - 1e-6].tolist():
                self._give_columns(self._group_of[exhausted], self._costs.budget)
        spent = shares.sum()
        if spent > self._costs.budget:  # By rounding alone; a bound needs a scenario in the set.
            shares *= self._costs.budget / spent
        extra = shares * self._costs.deviation[items]
        return Reply(float(values[0]) * self._unit, as_weights(prices[1:]), items, extra)

    def _split_groups(self, counts: dict[int, int]) -> None:
        """Part the items of a new solution from the rest of their groups."""
        fair_share = self._costs.budget / self._rows
        parts: dict[tuple[_Group | None, int], list[int]] = defaultdict(list)
        for item, count in counts.items():
            parts[self._group_of.get(item), count].append(item)
        for (group, count), items in parts.items():
            if group is None:
                group = _Group(items, [], [])
            if len(items) < len(group.items):
                taken = set(items)
                group.items = [item for item in group.items if item not in taken]
                self._give_columns(group, fair_share)
                group = _Group(items, group.rows.copy(), group.counts.copy())
            if self._group_of.get(items[0]) is not group:
                self._group_of.update(dict.fromkeys(items, group))
                self._give_columns(group, fair_share)
            group.rows.append(self._rows)
            group.counts.append(count)

    def _give_columns(self, group: _Group, budget: float) -> None:
        """Let the adversary spend `budget` on the group."""
        for item in group.items[: math.ceil(budget)]:
            if item not in self._column_of:
                scaled = -self._costs.deviation.item(item) / self._unit
                values = [1.0, *(scaled * count for count in group.counts)]
                self._program.add_column([0, *group.rows], values)
                self._item_in.append(item)
                self._column_of[item] = len(self._item_in)
