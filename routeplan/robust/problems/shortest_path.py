"""The shortest-path problem: from one source to any of several targets."""

import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust.arrays import (
    NO_COSTS,
    NO_ITEMS,
    Floats,
    Indices,
    Solution,
    checked_floats,
    checked_indices,
    checked_whole,
    is_frozen,
    require_same_length,
)
from routeplan.robust.problems.astar import Graph
from routeplan.robust.problems.oracle import Formulation, Oracle

_SPARE_NUMBERS = 10_000_000
"""Numbers further than this beyond the count of arcs are ids, and would exhaust the memory."""


class ShortestPath:
    """Paths along the arcs `tails[i] -> heads[i]`, whose nodes are numbered from 0.

    A solution lists its arcs in travel order, and stops at the first target. With `items`, arc i
    pays entry `items[i]` of the cost vector, and a solution lists those entries instead.
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        source: int,
        targets: ArrayLike,
        *,
        items: ArrayLike | None = None,
    ) -> None:
        self.tails = checked_indices("tails", tails)
        self.heads = checked_indices("heads", heads)
        self.source = checked_whole("source", source, least=0)
        several = np.array([targets]) if isinstance(targets, int | np.integer) else targets
        self.targets = np.unique(checked_indices("targets", several))
        self.without = NO_ITEMS
        self._has_items = items is not None
        self.items = (
            np.arange(len(self.tails)) if items is None else checked_indices("items", items)
        )
        require_same_length(tails=len(self.tails), heads=len(self.heads))
        require_same_length(tails=len(self.tails), items=len(self.items))
        if not len(self.targets):
            raise InputError("targets is empty: give at least one node at which a path may end")
        ends = (self.tails.max(initial=self.source), self.heads.max(initial=self.targets[-1]))
        self.node_count = int(max(ends)) + 1
        largest = max(self.node_count - 1, int(self.items.max(initial=0)))
        if largest > 2 * len(self.tails) + _SPARE_NUMBERS:
            raise InputError(
                f"{largest} is too large for a node or an item: number them 0, 1, 2, ..., "
                "for instance with numpy.unique(..., return_inverse=True)"
            )
        self._graph = Graph(self.tails, self.heads, self.items, self.targets, self.node_count)

    def starting_at(self, source: int, *, without: ArrayLike = ()) -> Self:
        """The same graph from another source, whose paths may not take the items `without`.

        All that was worked out for the graph is shared, so this costs next to nothing.
        """
        moved = copy.copy(self)
        moved.source = checked_whole("source", source, least=0)
        known = None if self._has_items else len(self.tails)
        closed = checked_indices("without", without, below=known)
        moved.without = closed[closed < self._graph.size]
        return moved

    def cheapest(self, costs: ArrayLike) -> Solution:
        """The oracle, by Dijkstra's method."""
        costs = checked_floats("costs", costs)
        self._check_size(costs)
        path = self._searcher(np.zeros(self.node_count), costs, costs)(NO_ITEMS, NO_COSTS)
        if path is None:
            raise self._unreachable()
        return path

    def detour(
        self, nominal: ArrayLike, items: ArrayLike = (), extra: ArrayLike = np.inf
    ) -> Solution | None:
        """The cheapest path when `items` cost `extra` more, or None if there is no path.

        An infinite extra closes an item. Calls are quick for as long as `nominal` stays the same.
        """
        nominal, distances = self._guide(nominal)
        items = checked_indices("items", items, below=len(nominal))
        extra = np.asarray(extra, dtype=np.float64)
        if extra.shape not in ((), items.shape) or not (extra >= 0).all():
            raise InputError("extra must be one number of at least 0, or one for each of the items")
        if self.source >= self.node_count:
            return None
        paid = items < self._graph.size
        search = self._searcher(distances, nominal, nominal)
        return search(items[paid], np.full(len(items), extra)[paid])

    def distances(self, nominal: ArrayLike) -> Floats:
        """Each node's distance to the nearest target, or infinity. `without` plays no part."""
        return self._guide(nominal)[1].copy()

    def oracle(self, nominal: Floats, deviation: Floats) -> Oracle:
        """The oracle for costs that only rise above `nominal`, by A*. It checks no argument."""
        nominal, distances = self._guide(nominal)
        search = self._searcher(distances, nominal, deviation)
        if search(NO_ITEMS, NO_COSTS) is None:
            raise self._unreachable()
        return search

    def formulation(self, floor: Floats, limit: float) -> Formulation:
        """A unit flow, over the arcs of the paths that cost at most `limit` at `floor`."""
        tails, heads, items = self.tails, self.heads, self.items
        behind = Graph(heads, tails, items, np.array([self.source]), self.node_count)
        floor, ahead = self._guide(floor)
        useful = behind.distances(floor)[tails] + floor[items] + ahead[heads] <= limit
        useful &= (tails != heads) & (heads != self.source) & ~np.isin(tails, self.targets)
        useful &= ~np.isin(items, self.without)
        tails, heads, items = tails[useful], heads[useful], items[useful]
        arcs, shape = np.arange(len(tails)), (self.node_count, len(tails))
        leaving, entering = (
            sparse.csr_array((np.ones(len(arcs)), (ends, arcs)), shape) for ends in (tails, heads)
        )
        passed = np.setdiff1d(np.r_[tails, heads], self.targets)
        supply = (passed == self.source).astype(np.float64)

        def decode(chosen: Indices) -> Solution:
            flow = tails[chosen], heads[chosen], self.source, self.targets
            return ShortestPath(*flow, items=items[chosen]).cheapest(floor)

        return Formulation((leaving - entering)[passed], supply, supply, items, decode)

    def _guide(self, nominal: ArrayLike) -> tuple[Floats, Floats]:
        """Checked nominal costs and their A* potentials, which are kept for the next call."""
        guide = self._graph.guide
        if guide is None or not (nominal is guide[0] or np.array_equal(nominal, guide[0])):
            costs = checked_floats("nominal", nominal)
            self._check_size(costs)
            guide = costs, self._graph.distances(costs)
        if is_frozen(nominal):
            guide = nominal, guide[1]  # It cannot change, so next time its identity is enough.
        self._graph.guide = guide
        return guide

    def _searcher(self, potential: Floats, nominal: Floats, deviation: Floats) -> Oracle:
        if self.source >= self.node_count:
            raise self._unreachable()
        return self._graph.oracle(self.source, self.without, potential, nominal, deviation)

    def _check_size(self, costs: Floats) -> None:
        if not self._has_items:
            require_same_length(tails=len(self.tails), costs=len(costs))
        elif len(costs) < self._graph.size:
            raise InputError(
                f"items refers to entry {self._graph.size - 1}, but there are only "
                f"{len(costs)} costs: give a cost for every item"
            )

    def _unreachable(self) -> InfeasibleError:
        return InfeasibleError(
            f"no target can be reached from node {self.source}: check the direction of the arcs"
        )
