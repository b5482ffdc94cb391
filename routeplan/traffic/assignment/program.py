"""The linear programs that share out the zones' vehicles among paths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from routeplan.errors import SolverError
from routeplan.graphs.arrays import Floats
from routeplan.robust.backends import highs
from routeplan.traffic.paths import TRACE, Paths


@dataclass(frozen=True)
class Program:
    """Every vehicle takes one of its zone's paths, and the shelters overflow least."""

    paths: Paths

    @cached_property
    def plainest(self) -> Floats:
        """The flow with the least driving."""
        fastest = self.paths.fastest()
        if self.paths.shortfall(fastest) <= self.shortfall + TRACE:
            return fastest
        return self.cheapest(self.paths.time_s)

    @cached_property
    def shortfall(self) -> float:
        if not self.paths.shortfall(self.paths.fastest()):
            return 0.0
        flow = self._solve(np.zeros(len(self.paths)), overflow_cost=1.0, overflow=np.inf)
        return self.paths.shortfall(_required(flow))

    def cheapest(self, costs: Floats) -> Floats:
        return _required(self._solve(costs, overflow=self.shortfall))

    def nearest(self, wanted: Floats) -> Floats:
        """The flow that moves the fewest vehicles from where they are wanted."""
        each, none = sparse.eye_array(len(wanted)), np.zeros(len(wanted))
        # A path's vehicles are those wanted on it, which are free, and others, which are not.
        costs = np.r_[none, none, self.paths.time_s + self.paths.time_s.max()]
        most = np.r_[none + np.inf, wanted, none + np.inf]
        return _required(self.minimise(costs, most, sparse.hstack([each, -each, -each])))

    def minimise(self, costs: Floats, most: Floats, rows: sparse.sparray) -> Floats | None:
        """The best flow with `rows` at most 0, or None if there is none.

        The columns are the paths, then any others; each lies between 0 and `most`.
        """
        return self._solve(costs, most, rows, overflow=self.shortfall)

    def _solve(
        self,
        costs: Floats,
        most: Floats | None = None,
        rows: sparse.sparray | None = None,
        *,
        overflow: float,
        overflow_cost: float = 0.0,
    ) -> Floats | None:
        paths, model, columns = self.paths, self.paths.model, len(costs)
        zones, zone = np.unique(paths.zone, return_inverse=True)
        shelters = np.flatnonzero(np.isfinite(model.spare_capacity))
        ones, each = np.ones(len(paths)), np.arange(len(paths))
        leaving = sparse.csr_array((ones, (zone, each)), (len(zones), columns))
        arriving = sparse.csr_array(
            (ones, (paths.destination, each)), (len(model.spare_capacity), columns)
        )
        rows = sparse.csr_array((0, columns)) if rows is None else rows
        matrix = sparse.block_array(
            [
                [leaving, None],
                [arriving[shelters], -sparse.eye_array(len(shelters))],
                [None, sparse.csr_array(np.ones((1, len(shelters))))],
                [rows, None],
            ],
            format="csc",
        )
        demand = model.vehicles[zones]
        optimum = highs.minimise(
            np.r_[costs, np.full(len(shelters), overflow_cost)],
            np.r_[
                np.full(columns, np.inf) if most is None else most, np.full(len(shelters), np.inf)
            ],
            matrix,
            np.r_[demand, np.full(matrix.shape[0] - len(zones), -np.inf)],
            np.r_[demand, model.spare_capacity[shelters], overflow, np.zeros(rows.shape[0])],
        )
        if optimum is None:
            return None
        flow = optimum.values[: len(paths)]
        # A zone whose vehicles are all within the solver's tolerance takes its largest path.
        return paths.scaled(
            np.where(paths.rank(-flow) == 0, flow.clip(1e-30), flow * (flow > TRACE))
        )


def _required(flow: Floats | None) -> Floats:
    if flow is None:
        raise SolverError("HiGHS could not share out the vehicles: check their numbers")
    return flow
