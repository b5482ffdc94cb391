"""The local search for a budgeted set: descend by best responses, shake the best mix, repeat."""

import math
import random
from collections.abc import Sequence

import numpy as np

from routeplan.robust.arrays import Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.problems.oracle import Oracle
from routeplan.robust.result import TOLERANCE
from routeplan.robust.search.column_generation import Pool
from routeplan.robust.search.mixes import VACANT, Mix, Mixes
from routeplan.robust.sets.budgeted import Budgeted

_NOISE = 0.2
"""The spread of the logarithm of a shaken weight or price."""
_FRESH_PRICE = 0.3
"""How often a shake draws θ anew: mixes of different θ can have nothing in common."""
_PATIENCE = 50
"""After so many shakes in a row that meet no new set, a tiny problem counts as exhausted."""


class Refinement:
    """Effort is counted in oracle calls, `effort` for each solution, so a seed fixes the answer."""

    def __init__(
        self,
        oracle: Oracle,
        costs: Budgeted,
        pool: Pool,
        deadline: Deadline,
        effort: int,
        seed: int,
    ) -> None:
        self._mixes = Mixes(oracle, costs)
        for solution in pool.solutions:
            self._mixes.number(solution)
        self._budget, self._deadline, self._effort = costs.budget, deadline, effort
        self._goal = pool.lower_bound * (1 + 2 * TOLERANCE)
        self._least = float(costs.nominal[pool.solutions[0]].sum())
        self._random = random.Random(seed)
        self._descended: set[tuple[int, ...]] = set()
        self._calls = 0

    def improve(self, starts: Sequence[Sequence[Solution]], k: int) -> list[Solution]:
        """At most k solutions that are no worse than any start. Of equals, the first start wins."""
        mixes = self._mixes
        # Beyond four solutions the gap is small and each step is dear.
        last_call = self._calls + self._effort * min(k, 16 / k)
        best, *others = (mixes.weighed(map(mixes.number, start)) for start in starts)
        if best.value > self._goal:
            best = self._descend(best, k)
            for other in others:
                best = _better(best, self._descend(other, k))
        idle = 0
        while self._calls < last_call and idle < _PATIENCE and not self._finished(best):
            known = len(mixes.tried)
            best = _better(best, self._descend(self._shake(best, k), k))
            idle = 0 if len(mixes.tried) > known else idle + 1
        return [mixes.solutions[member] for member in best.members]

    def _finished(self, mix: Mix) -> bool:
        return mix.value <= self._goal or self._deadline.passed()

    def _descend(self, mix: Mix, k: int) -> Mix:
        """Alternate responses with new weights until neither helps, or the way on is known."""
        while (k, *mix.members) not in self._descended and not self._finished(mix):
            self._descended.add((k, *mix.members))
            size, step = len(mix.members), mix
            if size < k:
                rest = size / (size + 1)
                weights = [weight * rest for weight in mix.weights] + [1 - rest]
                step = _better(mix, self._sweep([*mix.members, VACANT], weights, mix.price * rest))
            if step is mix:
                step = _better(mix, self._sweep(mix.members, mix.weights, mix.price))
            mix = step
        return mix

    def _shake(self, mix: Mix, k: int) -> Mix:
        """Blur λ and θ, take out up to two members, and put in a solution met before."""
        draw, missing = self._random, k - len(mix.members)
        members = mix.members + [VACANT] * missing
        weights = [w * draw.lognormvariate(0, _NOISE) for w in mix.weights + [1 / k] * missing]
        price = mix.price * draw.lognormvariate(0, _NOISE)
        if draw.random() < _FRESH_PRICE and self._budget:
            price = draw.random() * (mix.value - self._least) / self._budget
        for place in draw.sample(range(k), min(k, draw.randrange(3))):
            members[place] = VACANT
        members[draw.randrange(k)] = draw.randrange(len(self._mixes.solutions))
        total = sum(weights)
        return self._sweep(members, [w / total for w in weights], price, rounds=4, aim=mix.value)

    def _sweep(
        self,
        members: list[int],
        weights: list[float],
        price: float,
        rounds: int = 1,
        aim: float = math.inf,
    ) -> Mix:
        """Let the members respond in turn, vacant places first, and weigh the outcome.

        A response that would put the mix above `aim` by itself is not looked for, which keeps a
        search at a poor θ from flooding a large graph.
        """
        k, current, shares = len(members), np.array(members), np.array(weights)
        order = sorted(
            range(k), key=lambda place: (members[place] != VACANT, self._random.random())
        )
        room, settled = aim - self._least - self._budget * price, 0
        for place in order * rounds:
            self._calls += 1
            cutoff = self._least + room / weights[place]
            changed = self._mixes.respond(current, shares, price, place, cutoff)
            settled = 1 if changed else settled + 1
            if settled == k:
                break
        return self._mixes.weighed(member for member in current.tolist() if member != VACANT)


def _better(present: Mix, candidate: Mix) -> Mix:
    return candidate if candidate.value < present.value * (1 - 1e-9) else present
