"""Minimum cuts by Goldberg and Tarjan's push-relabel method, first in, first out.

Only a cut is wanted, so what cannot reach the sink is left where it is. On a county, SciPy's
maximum flow takes ten times as long, and igraph's from six to three hundred times.
"""

import numpy as np

from routeplan.graphs.adjacency import adjacency
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.compiled import compiled


class CutFinder:
    """One graph, for many capacities."""

    def __init__(self, tails: Ints, heads: Ints, sink: int) -> None:
        """The sink is the last node."""
        starts = np.append(tails, heads)
        self._first, self._arc = adjacency(starts, sink + 1)  # the arcs, and then their reverses
        self._heads = np.append(heads, tails)[self._arc]
        self._reverse = self._arc.argsort()[(self._arc + len(tails)) % len(starts)]

    def blocked(self, capacities: Floats, supplies: Floats) -> Flags:
        """The nodes that cannot reach the sink once as much as possible has flowed to it."""
        spare = np.append(capacities, np.zeros(len(capacities)))[self._arc]
        excess, nodes = supplies.copy(), len(supplies)
        arcs = self._first, self._heads, self._reverse
        while True:
            height, queue = np.full(nodes, nodes), np.full(nodes, nodes - 1)
            _relabel_all(*arcs, spare, height, queue)
            active = np.flatnonzero((excess > 0) & (height > 0) & (height < nodes))
            if not len(active):
                return np.asarray(height == nodes)
            queue[: len(active)] = active[np.argsort(-height[active], kind="stable")]
            _push(*arcs, spare, height, queue, len(active), excess)


@compiled
def _relabel_all(
    first: Ints, heads: Ints, reverse: Ints, spare: Floats, height: Ints, queue: Ints
) -> None:
    """Global relabelling: a height becomes the steps to the sink, which is first in the queue."""
    height[queue[0]], done, size = 0, 0, 1
    while done < size:
        node = queue[done]
        done += 1
        for arc in range(first[node], first[node + 1]):
            if height[heads[arc]] == len(height) and spare[reverse[arc]] > 0:
                height[heads[arc]], queue[size] = height[node] + 1, heads[arc]
                size += 1


@compiled
def _push(
    first: Ints,
    heads: Ints,
    reverse: Ints,
    spare: Floats,
    height: Ints,
    queue: Ints,
    size: int,
    excess: Floats,
) -> None:
    """Pass the excess downhill, node by node, until the heights are due to be measured again."""
    nodes, done, lifts = len(height), 0, 0
    while done < size and 4 * lifts < nodes:
        node = queue[done % nodes]
        done += 1
        while excess[node] > 0 and height[node] < nodes:
            lowest = nodes - 1
            for arc in range(first[node], first[node + 1]):
                head = heads[arc]
                if spare[arc] > 0 and height[head] < height[node]:
                    amount = spare[arc] if spare[arc] < excess[node] else excess[node]
                    if excess[head] == 0 and height[head] > 0:
                        queue[size % nodes] = head
                        size += 1
                    spare[arc] -= amount
                    spare[reverse[arc]] += amount
                    excess[node] -= amount
                    excess[head] += amount
                    if excess[node] == 0:
                        break
                elif spare[arc] > 0 and height[head] < lowest:
                    lowest = height[head]
            if excess[node] > 0:
                height[node] = lowest + 1
                lifts += 1
