"""A* search (Hart, Nilsson and Raphael), whose work is in proportion to the nodes it visits."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from routeplan.graphs.adjacency import adjacency
from routeplan.graphs.arrays import Flags, Unsigned
from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import NO_COSTS, NO_ITEMS, Floats, Indices, Solution
from routeplan.robust.problems.oracle import Oracle

_NO_PATH = -1
# Numba checks a signed index for a negative value at each use, which costs a fifth of the time.
_ONE, _TWO = np.uint64(1), np.uint64(2)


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
        self._forward = _arcs_by_tail(tails, heads, items, nodes)
        self._distance = np.empty(nodes)
        came_from, came_by = np.empty((2, nodes), np.uint32)
        mark, surcharge = np.zeros(nodes + 1, np.int64), np.zeros(self.size)
        pushes = len(tails) + nodes + 2
        heap = np.empty(pushes), np.empty(pushes, np.uint32)
        self._work = came_from, came_by, mark, *heap, surcharge

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Graph, self._definition

    def oracle(
        self, source: int, closed: Indices, potential: Floats, nominal: Floats, deviation: Floats
    ) -> Oracle:
        """A* from `source`. `potential` is each node's distance to the targets, or less."""
        graph = *self._forward, self._is_target, self._distance
        return self._searcher(*graph, np.array([source]), closed, potential, nominal, deviation)

    def distances(self, costs: Floats) -> Floats:
        """From each node to its nearest target: Dijkstra's search, backwards, with no end."""
        tails, heads, items, targets, nodes = self._definition
        distance = np.full(nodes, np.inf)
        graph = *_arcs_by_tail(heads, tails, items, nodes), np.zeros(nodes, np.bool_), distance
        self._searcher(*graph, targets, NO_ITEMS, np.zeros(nodes), costs, costs)(NO_ITEMS, NO_COSTS)
        return distance

    def _searcher(self, *fixed: Any) -> Oracle:
        """`_search`, with its arguments from `first` to `deviation` fixed."""
        is_familiar, path = np.zeros(self.size, np.bool_), np.empty(len(self._distance), np.int64)
        arguments: tuple[Any, ...] = path, *self._work, is_familiar, *fixed
        search: Callable[..., int] = partial(_search, *arguments)

        def oracle(
            items: Indices,
            extra: Floats,
            cap: float = np.inf,
            cutoff: float = np.inf,
            familiar: bool = False,
        ) -> Solution | None:
            begins = search(items, extra, cap, cutoff, familiar)
            return None if begins == _NO_PATH else path[begins:].copy()

        return oracle


def _arcs_by_tail(
    tails: Indices, heads: Indices, items: Indices, nodes: int
) -> tuple[Unsigned, Unsigned, Unsigned]:
    """Where each node's arcs begin, and the arcs' heads and items in that order."""
    first, arcs = adjacency(tails, nodes)
    return first.astype(np.uint32), heads.astype(np.uint32)[arcs], items.astype(np.uint32)[arcs]


@compiled
def _search(
    path: Indices,
    came_from: Unsigned,
    came_by: Unsigned,
    mark: Indices,
    heap_key: Floats,
    heap_node: Unsigned,
    surcharge: Floats,
    is_familiar: Flags,
    first: Unsigned,
    head: Unsigned,
    item_of: Unsigned,
    is_target: Flags,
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
) -> int:
    """Write the path's items at the end of `path`, and say where they begin."""
    # Each search has marks of its own, so that nothing needs clearing.
    mark[-1] += 2
    reached, settled = mark[-1], mark[-1] + 1
    for i in range(len(items)):
        surcharge[items[i]] += extra[i]
    for i in range(len(closed)):
        surcharge[closed[i]] = np.inf
    # A binary heap, from position 1. With `heapq`, a search takes twice as long.
    size = np.uint64(len(sources))
    for i in range(len(sources)):
        source = sources[i]
        distance[source], came_from[source], mark[source] = 0.0, source, reached
        heap_key[i + 1], heap_node[i + 1] = 0.0, source

    begins = _NO_PATH
    while size:
        # Pop, by Floyd's method: the hole sinks to a leaf, and the last entry rises from there.
        node, key, last, at = heap_node[1], heap_key[size], heap_node[size], _ONE
        size -= _ONE
        while _TWO * at <= size:
            child = _TWO * at + np.uint64(heap_key[_TWO * at + _ONE] < heap_key[_TWO * at])
            heap_key[at], heap_node[at], at = heap_key[child], heap_node[child], child
        while at > _ONE and key <= heap_key[at >> _ONE]:
            parent = at >> _ONE
            heap_key[at], heap_node[at], at = heap_key[parent], heap_node[parent], parent
        heap_key[at], heap_node[at] = key, last

        if mark[node] == settled:
            continue
        mark[node], so_far = settled, distance[node]
        if is_target[node]:
            begins = len(path)
            while came_from[node] != node:
                begins -= 1
                path[begins], is_familiar[came_by[node]] = came_by[node], True
                node = came_from[node]
            break
        for arc in range(first[node], first[node + _ONE]):
            to, item = head[arc], item_of[arc]
            if mark[to] == settled or (familiar and not is_familiar[item]):
                continue
            length = so_far + nominal[item] + surcharge[item]
            if cap < np.inf and deviation[item] > cap:
                length += deviation[item] - cap
            key = length + potential[to]
            if key >= cutoff or (mark[to] == reached and length >= distance[to]):
                continue
            distance[to], came_from[to], came_by[to], mark[to] = length, node, item, reached
            size += _ONE
            at = size
            while at > _ONE and key < heap_key[at >> _ONE]:
                parent = at >> _ONE
                heap_key[at], heap_node[at], at = heap_key[parent], heap_node[parent], parent
            heap_key[at], heap_node[at] = key, to

    for i in range(len(items)):
        surcharge[items[i]] = 0.0
    for i in range(len(closed)):
        surcharge[closed[i]] = 0.0
    return begins
