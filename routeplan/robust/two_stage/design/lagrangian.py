"""A lower bound for any number of routes: share out each lot's price, and let trips choose alone.

However the prices are shared, the trips' separate optima add up to no more than the joint one.
Each is the least, over the budget's price θ, of Γθ and the cost of a flow (see flow.py). Shares
then move towards the trips that use a lot, which raises the sum.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.flow import FlowNetwork
from routeplan.robust.two_stage.design.network import Goal, SharedNetwork

_CAPS = 20
"""While the shares move, θ takes only this many values."""
_LEAST_SHARE = 3e-4
"""For a trip that uses a lot: steps multiply, and would take long to raise a smaller one."""


class Relaxation:
    def __init__(self, network: SharedNetwork, goal: Goal, price: float, worst: Floats) -> None:
        """`price` is a first guess at what a unit of size is worth, its limit included.

        `worst` holds a likely worst case for each trip, which sets the scale of the search.
        """
        self._network, self._goal, self.price = network, goal, price
        self._highest_price = 3 * price  # A limit that is only just met would raise it for ever.
        paths, costs = network.paths, network.costs
        to_target = paths.distances(costs.nominal)
        detours = np.full((len(network.trips), len(paths.tails)), np.inf, np.float32)
        for row, trip in zip(detours, network.trips, strict=True):
            arcs = network.arcs_of(trip)
            before, after = network.distances_from(trip)[paths.tails[arcs]], paths.heads[arcs]
            through = before + costs.nominal[paths.items[arcs]] + to_target[after]
            row[arcs] = through - to_target[trip.source]
        arcs = np.flatnonzero(np.isfinite(detours).any(axis=0))
        tails, heads, self._items = paths.tails[arcs], paths.heads[arcs], paths.items[arcs]
        self._flows = FlowNetwork(paths, arcs, costs)
        self._closed = [np.flatnonzero(np.isinf(row[arcs])) for row in detours]
        self._weights = network.weights

        self._payers, self._lot = _payers(tails, heads, network.needs[self._items])
        nearness = np.exp(-np.minimum(detours[:, arcs] / (0.1 * worst[:, None] + 1e-9), 20))
        nearness[np.isinf(detours[:, arcs])] = 0
        self._shares = self._normalised(nearness @ self._payers * self._weights[:, None])

        self._top = float(costs.deviation[self._items].max(initial=0))
        highest = np.minimum(worst / costs.budget, self._top) if costs.budget else worst * 0
        self._caps = np.outer(highest, np.linspace(0, 1, _CAPS) ** 1.5)
        self._values = np.zeros(self._caps.shape)
        self._parts = np.zeros(len(worst))

    def ascend(self, rounds: int, deadline: Deadline) -> None:
        """Take steps, and end at a running mean of them, since they zigzag about the top."""
        paid, price = self.price * self._shares, self.price
        for done in range(rounds):
            bought = np.zeros(self._shares.shape)
            for trip, prices in self._arc_prices():
                if not deadline.passed():
                    bought[trip] = self._choose(trip, prices, done) @ self._payers
            if deadline.passed():
                break
            self._step(bought, 2 / (1 + done / 10))
            latest = 6 / (6 + done)
            paid += latest * (self.price * self._shares - paid)
            price += latest * (self.price - price)
        self._shares, self.price = self._normalised(paid), price

    def _step(self, bought: Floats, length: float) -> None:
        """Move the shares, and the price of the limit, along the exponentiated subgradient."""
        if self._goal.limit < np.inf:
            size = self._size(bought)
            excess = (size - self._goal.limit) / max(size, self._goal.limit, 1e-300)
            moved = min(self.price * float(np.exp(length * excess)), self._highest_price)
            self.price = max(self._goal.price, moved)
        shares = np.maximum(self._shares, _LEAST_SHARE * (bought > 0))
        self._shares = self._normalised(shares * np.exp(length * bought))

    def item_prices(self) -> Iterator[Floats]:
        """Each trip's share of each item's price."""
        size = len(self._network.costs.nominal)
        for shares in self._shares:
            paid = self._payers @ (shares * self._network.sizes[self._lot])
            yield np.asarray(self.price * np.bincount(self._items, paid, size), np.float64)

    def bound(self, floors: Floats, slack: float, deadline: Deadline) -> float:
        """No design costs less than this at `price`, whatever its size.

        Up to the fraction `slack` is given away for speed. `floors` bound the trips' worst cases,
        and stand in where time runs out.
        """
        self._parts = parts = floors.copy()
        for trip, prices in self._arc_prices():
            if not deadline.passed():
                parts[trip] = max(parts[trip], self._least(trip, prices, slack, deadline))
        return float(self._weights @ parts)

    def highest_caps(self, gap: float) -> Floats:
        """The most that each trip's θ can be in a design within `gap` of the latest bound."""
        caps, budget = np.full(len(self._weights), self._top), self._network.costs.budget
        for trip, prices in self._arc_prices() if budget else ():
            most = (self._parts[trip] + gap / self._weights[trip]) * (1 + 1e-6)
            while True:
                source = self._network.trips[trip].source
                lower = (most - self._flows.cheapest(source, prices, caps[trip])[0]) / budget
                if not 0 < lower < 0.99 * caps[trip]:
                    break
                caps[trip] = lower
        return caps

    def _least(self, trip: int, prices: Floats, slack: float, deadline: Deadline) -> float:
        """Over every θ. The flow costs no less at a lower θ, so each value clears a stretch."""
        source, budget = self._network.trips[trip].source, self._network.costs.budget
        likely = self._caps[trip, self._values[trip].argmin()]
        least = (budget * likely + self._flows.cheapest(source, prices, likely)[0]) * (1 - slack)
        cap = self._top
        while True:
            cost = self._flows.cheapest(source, prices, cap)[0]
            least = min(least, (budget * cap + cost) * (1 - slack))
            if cost >= least or deadline.passed():
                return min(least, cost)
            cap = (least - cost) / budget

    def _choose(self, trip: int, prices: Floats, turn: int) -> Floats:
        """The share of each arc that a trip buys. Only the likeliest θ are tried afresh."""
        source, budget = self._network.trips[trip].source, self._network.costs.budget
        caps, values = self._caps[trip] if budget else [self._top] * _CAPS, self._values[trip]
        flows: dict[int, Floats] = {}
        close = np.flatnonzero(values <= 1.1 * values.min())
        at = int(close[turn * 7 % len(close)])
        while at not in flows:
            cost, flows[at] = self._flows.cheapest(source, prices, caps[at])
            values[at] = budget * caps[at] + cost
            at = int(values.argmin())
        return self._flows.bought(flows[at], prices, caps[at])

    def _size(self, bought: Floats) -> float:
        """Of what the trips buy: a little more than they pay for, as the shares lag behind."""
        sizes = self._network.sizes
        union = np.zeros(len(sizes))
        np.maximum.at(union, self._lot, bought.max(axis=0))
        paid = (bought * self._shares).sum(axis=0) @ sizes[self._lot]
        return float(paid + 0.15 * (union @ sizes - paid))

    def _arc_prices(self) -> Iterator[tuple[int, Floats]]:
        lot_prices = self.price * self._network.sizes[self._lot]
        for trip in np.flatnonzero(self._weights):
            prices = self._payers @ (self._shares[trip] * lot_prices / self._weights[trip])
            prices[self._closed[trip]] = np.inf
            yield int(trip), prices

    def _normalised(self, shares: Floats) -> Floats:
        totals = np.bincount(self._lot, shares.sum(axis=0))[self._lot]
        scaled: Floats = shares / np.maximum(totals, 1e-300)
        return scaled


def _payers(
    tails: Indices, heads: Indices, needs: sparse.csr_array
) -> tuple[sparse.csr_array, Indices]:
    """Those among whom a trip's share of a lot is split: a table of arcs by payers, and their lots.

    An arc and its reverse are one payer, since no best flow uses both.
    """
    arcs, lots = needs.nonzero()
    ends = np.c_[tails[arcs], heads[arcs]]
    parallel = np.unique(np.c_[lots, ends], axis=0, return_inverse=True)[1]
    order = parallel.argsort(kind="stable")
    rank = np.empty(len(arcs), np.int64)
    rank[order] = np.arange(len(arcs)) - parallel[order].searchsorted(parallel[order])
    keys, payer = np.unique(np.c_[lots, np.sort(ends), rank], axis=0, return_inverse=True)
    table = sparse.csr_array((np.ones(len(arcs)), (arcs, payer)), (len(tails), len(keys)))
    return table, keys[:, 0]
