"""One trip's best routes when items have a price as well as a cost.

With the weights λ and the budget's price θ fixed, the best route beside the others is one
shortest path (see mixes.py), on which an item that none of the others uses costs price / λ more.
"""

import random

import numpy as np

from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.result import TOLERANCE
from routeplan.robust.search.mixes import VACANT, Mix, Mixes
from routeplan.robust.two_stage.design.network import Routes, SharedNetwork

_MOST_SWEEPS = 3


class Responder:
    """Prices are for each item, in the trip's own units, and are paid once for all its routes."""

    def __init__(self, network: SharedNetwork, draw: random.Random) -> None:
        self._network, self._draw = network, draw
        costs = network.costs
        self._oracles = [
            network.paths.starting_at(trip.source, without=trip.without).oracle(
                costs.nominal, costs.deviation
            )
            for trip in network.trips
        ]
        self._mixes = Mixes(self._priced_oracle, costs)
        # The question in hand.
        self._trip, self._prices, self._weight = 0, np.zeros(0), 1.0
        self.searches = 0

    def single(self, trip: int, prices: Floats) -> Routes:
        """The one route that is cheapest at nominal costs and these prices."""
        self._trip, self._prices = trip, prices
        return self._routes(self._sweep([VACANT], [1.0], np.inf))

    def improved(self, trip: int, routes: Routes, prices: Floats, restarts: int) -> Routes:
        """The best of `routes` and of some shaken copies, after each has been swept."""
        self._trip, self._prices = trip, prices
        start = self._mixes.weighed(map(self._mixes.number, routes.solutions))
        best, value = self._descend(start)
        for _ in range(restarts):
            trial = self._shake(best)
            if trial is not best and self._value(trial) < value * (1 - TOLERANCE):
                best, value = self._descend(trial)
        return routes if best is start else self._routes(best)

    def _descend(self, mix: Mix) -> tuple[Mix, float]:
        value = self._value(mix)
        while (trial := self._sweep(mix.members, mix.weights, mix.price)) is not mix:
            if (lower := self._value(trial)) >= value * (1 - TOLERANCE):
                break
            mix, value = trial, lower
        return mix, value

    def _shake(self, mix: Mix) -> Mix:
        """Keep some of the routes, and find others for a new count, new weights and a new θ."""
        draw, k = self._draw, self._network.trips[self._trip].k
        count = min(max(len(mix.members) + draw.randint(-1, 2), 1), k)
        if draw.random() < 0.2:
            count = draw.randint(1, k)
        noise = draw.choice((0.0, 0.3))
        weights = [draw.lognormvariate(0, noise) for _ in range(count)]
        weights = [weight / sum(weights) for weight in weights]
        # At the best θ, some item's delay is just paid for by the routes that share it.
        met = np.sort(self._network.costs.deviation[self._items(mix)])
        sharing = 1 + int(draw.expovariate(1.2))
        price = met[int(len(met) * draw.random() ** 0.5)] * sum(weights[:sharing])
        kept = draw.sample(mix.members, min(draw.randrange(count), len(mix.members)))
        return self._sweep([VACANT] * (count - len(kept)) + kept, weights, float(price))

    def _sweep(self, members: list[int], weights: list[float], price: float) -> Mix:
        """Let each route in turn answer the others, until none moves."""
        count, current, shares, settled = len(members), np.array(members), np.array(weights), 0
        for turn in range(_MOST_SWEEPS * count):
            place = turn % count
            before, self._weight = current[place], weights[place]
            self._mixes.respond(current, shares, price, place, np.inf)
            settled = settled + 1 if current[place] == before else 1
            if settled == count:
                break
        return self._mixes.weighed(current.tolist())

    def _priced_oracle(
        self,
        items: Indices,
        extra: Floats,
        cap: float = np.inf,
        cutoff: float = np.inf,
        familiar: bool = False,
    ) -> Solution | None:
        """`items` are the other routes', and so are paid for. A cutoff knows no prices."""
        self.searches += 1
        surcharge = self._prices / self._weight
        surcharge[items] = extra
        return self._oracles[self._trip](self._network.items, surcharge, cap)

    def _items(self, mix: Mix) -> Indices:
        return np.concatenate([self._mixes.solutions[member] for member in mix.members])

    def _value(self, mix: Mix) -> float:
        return mix.value + float(self._prices[list(set(self._items(mix).tolist()))].sum())

    def _routes(self, mix: Mix) -> Routes:
        return self._network.routes([self._mixes.solutions[i] for i in mix.members], mix.value)
