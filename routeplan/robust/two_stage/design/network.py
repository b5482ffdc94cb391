"""Multicommodity network design: several origins share the projects that are bought."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from routeplan.robust.arrays import Floats, Indices, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.methods import solve
from routeplan.robust.problems.shortest_path import ShortestPath
from routeplan.robust.result import NO_WEIGHT, Evaluation, Result
from routeplan.robust.sets.budgeted import Budgeted


@dataclass(frozen=True, eq=False)
class Commodity:
    """Those who travel from one source to any target. A town's are its zones."""

    source: int
    weight: float
    k: int
    without: Indices
    """Items that it may not use."""


class Leg(NamedTuple):
    """An arc, or a whole route taken as one."""

    tail: int
    head: int
    items: Solution


@dataclass(frozen=True, eq=False)
class Routes:
    """One commodity's solutions, their exact worst case, and the projects that they need."""

    solutions: tuple[Solution, ...]
    worst_case: float
    projects: Indices


@dataclass(frozen=True, eq=False)
class Design:
    """Routes for every commodity. What is bought is just what they need."""

    routes: tuple[Routes, ...]
    projects: Indices
    size: float
    mean: float
    """The weighted sum of the commodities' worst cases."""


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
class NetworkDesign:
    """An item can be used once all the projects that it needs are bought.

    Each commodity meets a worst case of its own.
    """

    paths: ShortestPath
    costs: Budgeted
    commodities: Sequence[Commodity]
    needs: sparse.csr_array
    """Items by projects, with a 1 where one needs the other. An item that needs none is free."""
    sizes: Floats
    """Of the projects."""

    @cached_property
    def items(self) -> Indices:
        return np.arange(self.paths.items.max(initial=-1) + 1)

    @cached_property
    def weights(self) -> Floats:
        return np.array([commodity.weight for commodity in self.commodities])

    @property
    def flows(self) -> int:
        """The size of a program with a flow for each commodity."""
        return len(self.commodities) * len(self.paths.tails)

    def projects_of(self, solutions: Iterable[Solution]) -> Indices:
        items = np.concatenate([np.zeros(0, np.int64), *solutions])
        projects = self._projects_by_item[items].ravel()
        return np.unique(projects[projects >= 0])

    def items_beyond(self, projects: Indices) -> Indices:
        """The items that need more than these projects."""
        missing = np.ones(len(self.sizes))
        missing[projects] = 0
        return np.flatnonzero(self.needs @ missing)

    def paths_on(self, projects: Indices, commodity: Commodity) -> ShortestPath:
        closed = np.union1d(self.items_beyond(projects), commodity.without)
        return self.paths.starting_at(commodity.source, without=closed)

    def solve_on(
        self,
        projects: Indices,
        commodity: Commodity,
        method: str,
        solver: str,
        seed: int,
        deadline: Deadline,
    ) -> Result:
        """The commodity's min-max-min problem once these projects are bought."""
        paths, left = self.paths_on(projects, commodity), deadline.seconds_left()
        result = solve(paths, self.costs, commodity.k, method, solver, time_limit=left, seed=seed)
        deadline.cut_short |= result.timed_out
        return result

    def routes(self, solutions: Sequence[Solution], worst_case: float) -> Routes:
        return Routes(tuple(solutions), worst_case, self.projects_of(solutions))

    def useful(self, result: Evaluation) -> Routes:
        """Without the solutions of no weight, which would be paid for and never needed."""
        pairs = zip(result.solutions, result.weights, strict=True)
        return self.routes(
            [each for each, weight in pairs if weight > NO_WEIGHT], result.worst_case
        )

    def design(self, routes: Sequence[Routes]) -> Design:
        projects = np.unique(np.concatenate([own.projects for own in routes]))
        mean = float(self.weights @ [own.worst_case for own in routes])
        return Design(tuple(routes), projects, float(self.sizes[projects].sum()), mean)

    def distances_from(self, commodity: Commodity) -> Floats:
        """To each node at nominal costs, without passing a target."""
        paths = self.paths
        onward = ~np.isin(paths.tails, paths.targets) & ~np.isin(paths.items, commodity.without)
        heads, tails, items = paths.heads[onward], paths.tails[onward], paths.items[onward]
        backward = ShortestPath(heads, tails, paths.node_count - 1, commodity.source, items=items)
        return backward.distances(self.costs.nominal)

    def arcs_of(self, commodity: Commodity) -> Indices:
        """The arcs that lie on some way from the commodity's source to a target."""
        paths = self.paths
        usable = (
            np.isfinite(self.distances_from(commodity)[paths.tails])
            & np.isfinite(paths.distances(self.costs.nominal)[paths.heads])
            & ~np.isin(paths.tails, paths.targets)
            & ~np.isin(paths.items, commodity.without)
            & (paths.tails != paths.heads)
        )
        return np.flatnonzero(usable)

    def legs_of(self, commodity: Commodity) -> list[Leg]:
        paths = self.paths
        return [
            Leg(int(paths.tails[arc]), int(paths.heads[arc]), paths.items[arc : arc + 1])
            for arc in self.arcs_of(commodity)
        ]

    @cached_property
    def _projects_by_item(self) -> Indices:
        """A row for each item, padded with -1: indexing a sparse matrix is too slow."""
        counts = np.diff(self.needs.indptr)
        table = np.full((len(counts), counts.max(initial=0)), -1, np.int64)
        table[np.arange(table.shape[1]) < counts[:, None]] = self.needs.indices
        return table
