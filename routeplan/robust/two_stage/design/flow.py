"""The cheapest unit of flow when arcs may be bought in part, by successive shortest paths.

At the budget's price θ, an arc with flow y of which a share x in [y, 1] is bought costs
c·y + price·x + max(0, Δ·y − θ·x). For x = 0 or 1 that is its true cost. With the best x it is
convex in y, with at most two slopes.
"""

from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.problems.shortest_path import ShortestPath
from routeplan.robust.sets.budgeted import Budgeted

_MOST_PATHS = 60
"""A flow seldom splits further, and stopping there only weakens the bound a little."""


class FlowNetwork:
    def __init__(self, paths: ShortestPath, arcs: Indices, costs: Budgeted) -> None:
        """Only these `arcs` carry flow. Prices and flows have an entry for each of them."""
        tails, heads, items = paths.tails[arcs], paths.heads[arcs], paths.items[arcs]
        self._deviation, self._distances = costs.deviation[items], paths.distances(costs.nominal)
        # Move 2a follows arc a, and move 2a + 1 takes some of its flow back.
        leaves, enters = np.c_[tails, heads].ravel(), np.c_[heads, tails].ravel()
        moves = np.argsort(leaves, kind="stable")
        nodes = np.arange(paths.node_count + 1)
        first, is_target = np.searchsorted(leaves[moves], nodes), np.isin(nodes, paths.targets)
        self._graph = first, moves, enters, is_target, costs.nominal[items], self._deviation

    def cheapest(self, source: int, prices: Floats, cap: float) -> tuple[float, Floats]:
        """The least cost, or a little less, and the flow. An infinite price closes an arc."""
        flow, nodes = np.zeros(len(prices)), len(self._distances)
        work = self._distances.copy(), np.empty(nodes), np.zeros((nodes, 3), np.int64)
        return _cheapest(*self._graph, *work, flow, source, prices, cap), flow

    def bought(self, flow: Floats, prices: Floats, cap: float) -> Floats:
        """The best x for that flow."""
        used = np.flatnonzero(flow)
        stretch = np.maximum(self._deviation[used] / max(cap, 1e-300), 1.0)
        shares = np.zeros(len(flow))
        shares[used] = np.minimum(flow[used] * np.where(prices[used] < cap, stretch, 1.0), 1.0)
        return shares


@compiled
def _cheapest(
    first: Indices,
    moves: Indices,
    enters: Indices,
    is_target: NDArray[np.bool_],
    nominal: Floats,
    deviation: Floats,
    potential: Floats,
    distance: Floats,
    label: Indices,
    flow: Floats,
    source: int,
    prices: Floats,
    cap: float,
) -> float:
    # A node's label: the latest search that reached or settled it, the move that did, and then
    # a column that lists the settled nodes in order.
    total, left = 0.0, 1.0
    for search in range(1, _MOST_PATHS + 1):
        reached, settled, count, node = 2 * search, 2 * search + 1, 0, source
        distance[source], label[source, 0] = 0.0, reached
        heap = [(0.0, source)]
        while len(heap):
            node = heappop(heap)[1]
            if label[node, 0] == settled:
                continue
            label[node, 0], label[count, 2], count = settled, node, count + 1
            if is_target[node]:
                break
            for at in range(first[node], first[node + 1]):
                move = moves[at]
                to, arc = enters[move], move // 2
                if label[to, 0] == settled or (move % 2 and flow[arc] <= 1e-12):
                    continue
                slope = _step(move, flow[arc], nominal[arc], deviation[arc], prices[arc], cap)[0]
                length = distance[node] + slope + potential[to] - potential[node]
                if length < (distance[to] if label[to, 0] == reached else np.inf):
                    distance[to], label[to, 0], label[to, 1] = length, reached, move
                    heappush(heap, (length, to))
        end = node
        for i in range(count):
            potential[label[i, 2]] += distance[end] - distance[label[i, 2]]

        # Later paths only cost more, so sending all that is left along the last gives a bound.
        amount = left
        while node != source and search < _MOST_PATHS:
            move, arc = label[node, 1], label[node, 1] // 2
            room = _step(move, flow[arc], nominal[arc], deviation[arc], prices[arc], cap)[1]
            amount, node = min(amount, room), enters[move ^ 1]
        node = end
        while node != source:
            move = label[node, 1]
            flow[move // 2] += -amount if move % 2 else amount
            node = enters[move ^ 1]
        total, left = total + amount * potential[source], left - amount
        if left <= 1e-12:
            break
    return total


@compiled
def _step(
    move: int, flow: float, nominal: float, deviation: float, price: float, cap: float
) -> tuple[float, float]:
    """What a move costs for each unit of flow, and how much it can take at that cost."""
    if deviation <= cap or price >= cap:
        bend, gentle = np.inf, nominal + price + max(0.0, deviation - cap)
    else:
        bend, gentle = cap / deviation, nominal + price * deviation / cap
    if move % 2:
        return (-nominal - deviation, flow - bend) if flow > bend + 1e-12 else (-gentle, flow)
    return (gentle, bend - flow) if flow < bend - 1e-12 else (nominal + deviation, np.inf)
