"""A lower bound for any number of routes, by Lagrangian relaxation.

Share out each project's price among the commodities, and let each choose alone. However the price
is shared, their separate optima add up to no more than the joint one. Each is the least, over the
budget's price θ, of Γθ and the cost of a flow (see flow.py). The shares are the multipliers.
Exponentiated subgradient ascent (Kivinen and Warmuth) moves them towards the commodities that use
a project, which raises the sum.

Here θ is called a cap: an item's delay costs a flow only what it has above θ. The constants were
tuned on benchmarks/construction.py. They bear on how tight the bound is, never on its truth.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.flow import FlowNetwork
from routeplan.robust.two_stage.design.network import Goal, NetworkDesign

_CAPS = 20
"""While the shares move, θ takes only this many values."""
_LEAST_SHARE = 3e-4
"""For a commodity that uses a project: steps multiply, so a smaller one would rise too slowly."""
_NEAR = 0.1
"""At first, a share falls by a factor e for each detour of this part of the worst case."""
_CLOSE = 1.1
"""A θ whose last value was within this factor of the best is tried again now and then."""
_LAG = 0.15
"""The part of what is bought but not yet paid for that counts towards the limit."""


class LagrangianRelaxation:
    def __init__(self, network: NetworkDesign, goal: Goal, price: float, worst: Floats) -> None:
        """`price` is a first guess at what a unit of size is worth, its limit included.

        `worst` holds a likely worst case for each commodity, which sets the scale of the search.
        """
        self._network, self._goal, self.price = network, goal, price
        self._highest_price = 3 * price  # A limit that is only just met would raise it for ever.
        paths, costs = network.paths, network.costs
        detours = _detours(network)
        arcs = np.flatnonzero(np.isfinite(detours).any(axis=0))
        tails, heads, self._items = paths.tails[arcs], paths.heads[arcs], paths.items[arcs]
        self._flows = FlowNetwork(paths, arcs, costs)
        self._closed = [np.flatnonzero(np.isinf(row[arcs])) for row in detours]
        self._weights = network.weights

        self._payers, self._project = _payers(tails, heads, network.needs[self._items])
        nearness = np.exp(-np.minimum(detours[:, arcs] / (_NEAR * worst[:, None] + 1e-9), 20))
        nearness[np.isinf(detours[:, arcs])] = 0
        self._shares = self._normalised(nearness @ self._payers * self._weights[:, None])

        self._largest_delay = float(costs.deviation[self._items].max(initial=0))
        highest = (
            np.minimum(worst / costs.budget, self._largest_delay) if costs.budget else worst * 0
        )
        self._caps = np.outer(highest, np.linspace(0, 1, _CAPS) ** 1.5)
        self._cost_at_cap = np.zeros(self._caps.shape)
        self._own_bounds = np.zeros(len(worst))

    def ascend(self, rounds: int, deadline: Deadline) -> None:
        """Take steps, and end at a running mean of them, since they zigzag about the top."""
        paid, price = self.price * self._shares, self.price
        for done in range(rounds):
            bought = np.zeros(self._shares.shape)
            for commodity, prices in self._arc_prices():
                if not deadline.passed():
                    bought[commodity] = self._purchase_of(commodity, prices, done) @ self._payers
            if deadline.passed():
                break
            self._step(bought, length=2 / (1 + done / 10))
            latest = 6 / (6 + done)  # Its weight in the mean, which soon forgets the first steps.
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
        """Each commodity's share of each item's price."""
        size = len(self._network.costs.nominal)
        for shares in self._shares:
            paid = self._payers @ (shares * self._network.sizes[self._project])
            yield np.asarray(self.price * np.bincount(self._items, paid, size), np.float64)

    def bound(self, floors: Floats, slack: float, deadline: Deadline) -> float:
        """No design costs less than this at `price`, whatever its size.

        Up to the fraction `slack` is given away for speed. `floors` bound the commodities' worst
        cases, and stand in where time runs out.
        """
        self._own_bounds = parts = floors.copy()
        for commodity, prices in self._arc_prices():
            if not deadline.passed():
                parts[commodity] = max(
                    parts[commodity], self._least_cost(commodity, prices, slack, deadline)
                )
        return float(self._weights @ parts)

    def highest_caps(self, gap: float) -> Floats:
        """The most that each commodity's θ can be in a design within `gap` of the latest bound."""
        caps, budget = np.full(len(self._weights), self._largest_delay), self._network.costs.budget
        for commodity, prices in self._arc_prices() if budget else ():
            most = (self._own_bounds[commodity] + gap / self._weights[commodity]) * (1 + 1e-6)
            while True:
                source = self._network.commodities[commodity].source
                lower = (most - self._flows.cheapest(source, prices, caps[commodity])[0]) / budget
                if not 0 < lower < 0.99 * caps[commodity]:
                    break
                caps[commodity] = lower
        return caps

    def _least_cost(
        self, commodity: int, prices: Floats, slack: float, deadline: Deadline
    ) -> float:
        """Over every θ. The flow costs no less at a lower θ, so each value clears a stretch."""
        source, budget = self._network.commodities[commodity].source, self._network.costs.budget
        likely = self._caps[commodity, self._cost_at_cap[commodity].argmin()]
        least = (budget * likely + self._flows.cheapest(source, prices, likely)[0]) * (1 - slack)
        cap = self._largest_delay
        while True:
            cost = self._flows.cheapest(source, prices, cap)[0]
            least = min(least, (budget * cap + cost) * (1 - slack))
            if cost >= least or deadline.passed():
                return min(least, cost)
            cap = (least - cost) / budget

    def _purchase_of(self, commodity: int, prices: Floats, turn: int) -> Floats:
        """The share of each arc that a commodity buys. Only the likeliest θ are tried afresh."""
        source, budget = self._network.commodities[commodity].source, self._network.costs.budget
        caps, values = (
            self._caps[commodity] if budget else [self._largest_delay] * _CAPS,
            self._cost_at_cap[commodity],
        )
        flows: dict[int, Floats] = {}
        close = np.flatnonzero(values <= _CLOSE * values.min())
        at = int(close[turn * 7 % len(close)])  # A prime stride spreads the tries.
        while at not in flows:
            cost, flows[at] = self._flows.cheapest(source, prices, caps[at])
            values[at] = budget * caps[at] + cost
            at = int(values.argmin())
        return self._flows.bought(flows[at], prices, caps[at])

    def _size(self, bought: Floats) -> float:
        """Of what is bought: a little more than is paid for, as the shares lag behind."""
        sizes = self._network.sizes
        union = np.zeros(len(sizes))
        np.maximum.at(union, self._project, bought.max(axis=0))
        paid = (bought * self._shares).sum(axis=0) @ sizes[self._project]
        return float(paid + _LAG * (union @ sizes - paid))

    def _arc_prices(self) -> Iterator[tuple[int, Floats]]:
        project_prices = self.price * self._network.sizes[self._project]
        for commodity in np.flatnonzero(self._weights):
            prices = self._payers @ (
                self._shares[commodity] * project_prices / self._weights[commodity]
            )
            prices[self._closed[commodity]] = np.inf
            yield int(commodity), prices

    def _normalised(self, shares: Floats) -> Floats:
        totals = np.bincount(self._project, shares.sum(axis=0))[self._project]
        scaled: Floats = shares / np.maximum(totals, 1e-300)
        return scaled


def _detours(network: NetworkDesign) -> NDArray[np.float32]:
    """Commodities by arcs: what the best way through the arc adds at nominal costs, or infinity."""
    paths, nominal = network.paths, network.costs.nominal
    to_target = paths.distances(nominal)
    detours = np.full((len(network.commodities), len(paths.tails)), np.inf, np.float32)
    for row, commodity in zip(detours, network.commodities, strict=True):
        arcs = network.arcs_of(commodity)
        before, after = network.distances_from(commodity)[paths.tails[arcs]], paths.heads[arcs]
        through = before + nominal[paths.items[arcs]] + to_target[after]
        row[arcs] = through - to_target[commodity.source]
    return detours


def _payers(
    tails: Indices, heads: Indices, needs: sparse.csr_array
) -> tuple[sparse.csr_array, Indices]:
    """A table of arcs by payers, and each payer's project.

    A commodity's share of a project is split among the arcs that need it, or a route over two of
    them would pay twice. An arc and its reverse are one payer, since no best flow uses both.
    """
    arcs, projects = needs.nonzero()
    ends = np.c_[tails[arcs], heads[arcs]]
    # Parallel arcs may all carry flow, so they are told apart by their rank among themselves.
    parallel = np.unique(np.c_[projects, ends], axis=0, return_inverse=True)[1]
    order = parallel.argsort(kind="stable")
    rank = np.empty(len(arcs), np.int64)
    rank[order] = np.arange(len(arcs)) - parallel[order].searchsorted(parallel[order])
    keys, payer = np.unique(np.c_[projects, np.sort(ends), rank], axis=0, return_inverse=True)
    table = sparse.csr_array((np.ones(len(arcs)), (arcs, payer)), (len(tails), len(keys)))
    return table, keys[:, 0]
