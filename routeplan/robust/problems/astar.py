"""A* search whose work is in proportion to the nodes it visits, never to the whole graph."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Indices, Solution
from routeplan.robust.problems.oracle import Oracle


class Graph:
    """Adjacency lists, and the work arrays and potentials that all searches of a graph share."""

    def __init__(
        self, tails: Indices, heads: Indices, items: Indices, targets: Indices, nodes: int
    ) -> None:
        self._definition = tails, heads, items, targets, nodes
        self.size = int(items.max(initial=-1)) + 1
        self.guide: tuple[Floats, Floats] | None = None
        """The latest nominal costs, and the distances to the targets at those costs."""
        self._is_target = np.zeros(nodes, np.bool_)
        self._is_target[targets] = True
        self._forward = _adjacency(tails, heads, items, nodes)
        self._distance = np.empty(nodes)
        self._work = (
            np.empty((nodes, 2), np.int32),
            np.zeros(nodes + 1, np.int64),
            np.empty(len(tails) + nodes + 2),
            np.empty(len(tails) + nodes + 2, np.int32),
            np.zeros(self.size),
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Graph, self._definition

    def oracle(
        self, source: int, closed: Indices, potential: Floats, nominal: Floats, deviation: Floats
    ) -> Oracle:
        """A* from `source`. `potential` is each node's distance to the targets, or less."""
        graph = *self._forward, self._is_target, self._distance
        return self._searcher(*graph, np.array([source]), closed, potential, nominal, deviation)

    def distances(self, costs: Floats) -> Floats:
        """From each node to its nearest target: one search, backwards, that finds no end."""
        tails, heads, items, targets, nodes = self._definition
        distance = np.full(nodes, np.inf)
        graph = *_adjacency(heads, tails, items, nodes), np.zeros(nodes, np.bool_), distance
        self._searcher(*graph, targets, NO_ITEMS, np.zeros(nodes), costs, costs)(NO_ITEMS, NO_COSTS)
        return distance

    def _searcher(self, *trip: Any) -> Oracle:
        """`_search`, with its arguments from `first` to `deviation` fixed."""
        fixed: tuple[Any, ...] = *self._work, np.zeros(self.size, np.bool_), *trip
        search: Callable[..., tuple[bool, Solution]] = partial(_search, *fixed)

        def oracle(
            items: Indices,
            extra: Floats,
            cap: float = np.inf,
            cutoff: float = np.inf,
            familiar: bool = False,
        ) -> Solution | None:
            found, path = search(items, extra, cap, cutoff, familiar)
            return path if found else None

        return oracle


def _adjacency(tails: Indices, heads: Indices, items: Indices, nodes: int) -> tuple[Any, Any, Any]:
    """Where each node's arcs begin, and the arcs' heads and items in that order."""
    # One column an arc, so that parallel arcs stay apart; the conversion is a counting sort.
    columns = (heads, tails, np.arange(len(tails) + 1))
    by_tail = sparse.csc_array(columns, (nodes, len(tails))).tocsr()
    first, heads, items = by_tail.indptr, by_tail.data, items[by_tail.indices]
    return first.astype(np.int32), heads.astype(np.int32), items.astype(np.int32)


@compiled
def _search(
    came_by: Indices,
    mark: Indices,
    heap_key: Floats,
    heap_node: Indices,
    surcharge: Floats,
    is_familiar: Indices,
    first: Indices,
    head: Indices,
    item_of: Indices,
    is_target: Indices,
    distance: Floats,
    sources: Indices,
    closed: Indices,
    potential: Floats,
    nominal: Floats,
    deviation: Floats,
    items: Indices,
    extra: Floats,
    cap: float,
    cutoff: float,
    familiar: bool,
) -> tuple[bool, Solution]:
    # Each search has marks of its own, so that nothing needs clearing.
    mark[-1] += 2
    reached, settled = mark[-1], mark[-1] + 1
    for i in range(len(items)):
        surcharge[items[i]] += extra[i]
    for i in range(len(closed)):
        surcharge[closed[i]] = np.inf
    # A binary heap, from position 1. It is written out, as that compiles and runs fastest.
    size = len(sources)
    for i in range(size):
        node = sources[i]
        distance[node], came_by[node, 0], mark[node] = 0.0, -1, reached
        heap_key[i + 1], heap_node[i + 1] = 0.0, node

    end = -1
    while size:
        node = heap_node[1]
        key, last, at = heap_key[size], heap_node[size], 1
        size -= 1
        while 2 * at <= size:
            child = 2 * at
            child += heap_key[child + 1] < heap_key[child]
            if key <= heap_key[child]:
                break
            heap_key[at], heap_node[at], at = heap_key[child], heap_node[child], child
        heap_key[at], heap_node[at] = key, last

        if mark[node] == settled:
            continue
        mark[node] = settled
        if is_target[node]:
            end = node
            break
        for arc in range(first[node], first[node + 1]):
            to, item = head[arc], item_of[arc]
            if mark[to] == settled or (familiar and not is_familiar[item]):
                continue
            length = distance[node] + nominal[item] + surcharge[item]
            if cap < np.inf and deviation[item] > cap:
                length += deviation[item] - cap
            key = length + potential[to]
            if key >= cutoff or (mark[to] == reached and length >= distance[to]):
                continue
            distance[to], came_by[to, 0], came_by[to, 1], mark[to] = length, node, item, reached
            size += 1
            at = size
            while at > 1 and key < heap_key[at // 2]:
                heap_key[at], heap_node[at], at = heap_key[at // 2], heap_node[at // 2], at // 2
            heap_key[at], heap_node[at] = key, to

    for i in range(len(items)):
        surcharge[items[i]] = 0.0
    for i in range(len(closed)):
        surcharge[closed[i]] = 0.0
    steps, node = 0, end
    while node >= 0 and came_by[node, 0] >= 0:
        steps, node = steps + 1, came_by[node, 0]
    path = np.empty(steps, np.int64)
    node = end
    for i in range(steps):
        path[steps - 1 - i], node = came_by[node, 1], came_by[node, 0]
        is_familiar[path[steps - 1 - i]] = True
    return end >= 0, path
