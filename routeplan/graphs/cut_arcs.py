"""The arcs that lie on every way from a node to the targets."""

from collections.abc import Iterator

import numpy as np

from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.dominators import immediate_dominators
from routeplan.graphs.reach import reachable


class CutArcs:
    """A dominator tree grown backwards from the targets, with a node in the middle of each arc."""

    def __init__(self, tails: Ints, heads: Ints, targets: Ints, nodes: int) -> None:
        self._nodes, self._root = nodes, nodes + len(tails)
        middles = nodes + np.arange(len(tails))
        self._next = immediate_dominators(
            np.r_[heads, middles, np.full(len(targets), self._root)],
            np.r_[middles, tails, targets],
            self._root,
            self._root + 1,
        )

    def arcs_from(self, node: int) -> Iterator[int]:
        while (node := int(self._next[node])) not in (self._root, -1):
            if node >= self._nodes:
                yield node - self._nodes

    @property
    def connected(self) -> Flags:
        return self._next[: self._nodes] >= 0

    @property
    def forks(self) -> Flags:
        """The nodes that can be left by two arcs, though the ways may meet later."""
        after = self._next[: self._nodes]
        return np.asarray(self.connected & ((after < self._nodes) | (after == self._root)))

    @property
    def two_ways(self) -> Flags:
        """The nodes that no one arc cuts off."""
        free = np.flatnonzero(self.forks)
        root = np.arange(self._root + 1) == self._root
        return reachable(self._next[free], free, root)[: self._nodes]
