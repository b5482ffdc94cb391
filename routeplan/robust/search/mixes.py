"""Weighted sets of solutions under a budget, and the best replacement for one of their members.

By duality, the worst case of a mix y = Σ λᵢxⁱ is the least, over θ ≥ 0, of
c·y + Γθ + Σₑ max(0, Δₑyₑ − θ). With λ, θ and the other members fixed, that is linear in xⁱ, so the
best xⁱ is one oracle call away.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.problems.oracle import Oracle
from routeplan.robust.search.simplex import bounded_simplex, empty_tableau
from routeplan.robust.sets.budgeted import Budgeted

VACANT = -1
"""In a list of members: a place that the oracle is to fill."""


class Mix(NamedTuple):
    value: float
    members: list[int]
    """Numbers of solutions, each with a weight above 0."""
    weights: list[float]
    price: float
    """θ, what one more unit of budget would cost."""


class Mixes:
    """All the solutions met so far, by number, and the worst cases of the sets tried."""

    def __init__(self, oracle: Oracle, costs: Budgeted) -> None:
        self.oracle, self._costs = oracle, costs
        self.solutions: list[Solution] = []
        self.tried: dict[tuple[int, ...], Mix] = {}
        self.calls = 0
        """Of the oracle."""
        self._numbers: dict[bytes, int] = {}
        self._items, self._starts = np.empty(4096, np.int64), np.zeros(256, np.int64)
        # Work arrays by item. Only the entries of items that are met are ever cleared, or read.
        self._column_of, self._shared = np.empty((2, len(costs.nominal)), np.int64)
        self._usage, self._extra = np.empty((2, len(costs.nominal)))

    def number(self, solution: Solution) -> int:
        number = self._numbers.setdefault(solution.tobytes(), len(self.solutions))
        if number == len(self.solutions):
            self.solutions.append(solution)
            start = self._starts.item(number)
            end = start + len(solution)
            if end > len(self._items):
                self._items = np.resize(self._items, 2 * end)
            if number + 2 > len(self._starts):
                self._starts = np.resize(self._starts, 2 * number + 2)
            self._items[start:end], self._starts[number + 1] = solution, end
            self._column_of[solution], self._usage[solution] = 0, 0.0
        return number

    def best_mix(self, members: Iterable[int]) -> Mix:
        """The best weights for these solutions. Those that get none are left out."""
        key = tuple(sorted(set(members)))
        mix = self.tried.get(key)
        if mix is None:
            costs, weights = self._costs, np.array([1 / len(key)] * len(key))
            program = self._items, self._starts, costs.nominal, costs.deviation, costs.budget
            table = empty_tableau(len(key), sum([len(self.solutions[each]) for each in key]))
            work = self._column_of, table, np.array([*key, 0])
            value, price = bounded_simplex(*program, *work, weights)
            kept = {member: w for member, w in zip(key, weights.tolist(), strict=True) if w > 1e-12}
            mix = self.tried[key] = Mix(value, list(kept), list(kept.values()), max(price, 0.0))
        return mix

    def respond(
        self, members: Indices, weights: Floats, price: float, place: int, cutoff: float
    ) -> bool:
        """Put the best solution in `place`, if it adds less than the one there and than `cutoff`.

        What a solution adds to the mix's cost is measured per unit of its weight.
        """
        self.calls += 1
        costs = self._costs
        chosen = self._items, self._starts, members, costs.nominal, costs.deviation
        count, cap, present = _marginal_costs(
            *chosen, weights, price, place, self._usage, self._shared, self._extra
        )
        shared, extra = self._shared[:count], self._extra[:count]
        cutoff = min(cutoff, present * (1 - 1e-9))
        solution = self._best_response(shared, extra, weights.item(place), cap, cutoff)
        if solution is None:
            return False
        before, members[place] = members.item(place), self.number(solution)
        return members.item(place) != before

    def _best_response(
        self, shared: Indices, extra: Floats, weight: float, cap: float, cutoff: float
    ) -> Solution | None:
        return self.oracle(shared, extra, cap, cutoff)


@compiled
def _marginal_costs(
    items: Indices,
    starts: Indices,
    members: Indices,
    nominal: Floats,
    deviation: Floats,
    weights: Floats,
    price: float,
    place: int,
    usage: Floats,
    shared: Indices,
    extra: Floats,
) -> tuple[int, float, float]:
    """The oracle's arguments for `place`, and what its present member costs at them.

    Per unit of weight, an item that the place takes alone costs what its deviation has above
    cap = θ / λ. The other members' items go into `shared`, and what they cost on top into `extra`.
    """
    cap, count = price / weights[place], 0
    for other in range(len(members)):
        if other != place and members[other] != VACANT:
            for at in range(starts[members[other]], starts[members[other] + 1]):
                if usage[items[at]] == 0:
                    shared[count] = items[at]
                    count += 1
                usage[items[at]] += weights[other] / weights[place]
    for at in range(count):
        full = deviation[shared[at]]
        alone = full - cap if full > cap else 0.0
        added = full * (1 + usage[shared[at]]) - cap
        extra[at] = (full if added > full else added) - alone if added > 0 else 0.0
        usage[shared[at]] = extra[at]
    present = np.inf
    if members[place] != VACANT:
        present = 0.0
        for at in range(starts[members[place]], starts[members[place] + 1]):
            full = deviation[items[at]]
            present += nominal[items[at]] + usage[items[at]] + (full - cap if full > cap else 0.0)
    for at in range(count):
        usage[shared[at]] = 0.0
    return count, cap, present
