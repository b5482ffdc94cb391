"""Network construction for several trips that share what is bought."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.methods import solve
from routeplan.robust.problems.shortest_path import ShortestPath
from routeplan.robust.result import Evaluation, Result
from routeplan.robust.sets.budgeted import Budgeted


@dataclass(frozen=True, eq=False)
class Trip:
    source: int
    weight: float
    k: int
    without: Indices
    """Items that it may not use."""


@dataclass(frozen=True, eq=False)
class Routes:
    """One trip's solutions, their exact worst case, and the lots that they need."""

    solutions: tuple[Solution, ...]
    worst_case: float
    lots: Indices


@dataclass(frozen=True, eq=False)
class Design:
    """Routes for every trip. What is bought is just what they need."""

    routes: tuple[Routes, ...]
    lots: Indices
    size: float
    mean: float
    """The weighted sum of the trips' worst cases."""


@dataclass(frozen=True)
class Goal:
    """The least mean worst case plus `price` times the size bought, which is at most `limit`."""

    price: float = 0.0
    limit: float = math.inf

    def allows(self, size: float) -> bool:
        return size <= self.limit * (1 + 1e-12)

    def value(self, mean: float, size: float) -> float:
        return mean + self.price * size if self.allows(size) else math.inf

    def __call__(self, design: Design) -> float:
        return self.value(design.mean, design.size)


@dataclass(frozen=True, eq=False)
class SharedNetwork:
    """What can be bought comes in lots. An item can be used once all its lots are bought.

    Each trip meets a worst case of its own.
    """

    paths: ShortestPath
    costs: Budgeted
    trips: Sequence[Trip]
    needs: sparse.csr_array
    """Items by lots, with a 1 where the item needs the lot. An item that needs none is free."""
    sizes: Floats
    """Of the lots."""

    @cached_property
    def items(self) -> Indices:
        return np.arange(self.paths.items.max(initial=-1) + 1)

    @cached_property
    def weights(self) -> Floats:
        return np.array([trip.weight for trip in self.trips])

    @property
    def flows(self) -> int:
        """The size of a program with a flow for each trip."""
        return len(self.trips) * len(self.paths.tails)

    def lots_of(self, solutions: Iterable[Solution]) -> Indices:
        items = np.concatenate([np.zeros(0, np.int64), *solutions])
        lots = self._lots_by_item[items].ravel()
        return np.unique(lots[lots >= 0])

    def items_beyond(self, lots: Indices) -> Indices:
        """The items that need more than these lots."""
        missing = np.ones(len(self.sizes))
        missing[lots] = 0
        return np.flatnonzero(self.needs @ missing)

    def paths_on(self, lots: Indices, trip: Trip) -> ShortestPath:
        closed = np.union1d(self.items_beyond(lots), trip.without)
        return self.paths.starting_at(trip.source, without=closed)

    def solve_on(
        self, lots: Indices, trip: Trip, method: str, solver: str, seed: int, deadline: Deadline
    ) -> Result:
        """The trip's min-max-min problem once these lots are bought."""
        paths, left = self.paths_on(lots, trip), deadline.seconds_left()
        result = solve(paths, self.costs, trip.k, method, solver, time_limit=left, seed=seed)
        deadline.cut_short |= result.timed_out
        return result

    def routes(self, solutions: Sequence[Solution], worst_case: float) -> Routes:
        return Routes(tuple(solutions), worst_case, self.lots_of(solutions))

    def useful(self, result: Evaluation) -> Routes:
        """Without the solutions of no weight, which would be paid for and never needed."""
        pairs = zip(result.solutions, result.weights, strict=True)
        return self.routes([each for each, weight in pairs if weight > 1e-9], result.worst_case)

    def design(self, routes: Sequence[Routes]) -> Design:
        lots = np.unique(np.concatenate([own.lots for own in routes]))
        mean = float(self.weights @ [own.worst_case for own in routes])
        return Design(tuple(routes), lots, float(self.sizes[lots].sum()), mean)

    def distances_from(self, trip: Trip) -> Floats:
        """To each node at nominal costs, without passing a target."""
        paths = self.paths
        onward = ~np.isin(paths.tails, paths.targets) & ~np.isin(paths.items, trip.without)
        heads, tails, items = paths.heads[onward], paths.tails[onward], paths.items[onward]
        backward = ShortestPath(heads, tails, paths.node_count - 1, trip.source, items=items)
        return backward.distances(self.costs.nominal)

    def arcs_of(self, trip: Trip) -> Indices:
        """The arcs that lie on some way from the trip's source to a target."""
        paths = self.paths
        usable = (
            np.isfinite(self.distances_from(trip)[paths.tails])
            & np.isfinite(paths.distances(self.costs.nominal)[paths.heads])
            & ~np.isin(paths.tails, paths.targets)
            & ~np.isin(paths.items, trip.without)
            & (paths.tails != paths.heads)
        )
        return np.flatnonzero(usable)

    @cached_property
    def _lots_by_item(self) -> Indices:
        """A row for each item, padded with -1: indexing a sparse matrix is too slow."""
        counts = np.diff(self.needs.indptr)
        table = np.full((len(counts), counts.max(initial=0)), -1, np.int64)
        table[np.arange(table.shape[1]) < counts[:, None]] = self.needs.indices
        return table
