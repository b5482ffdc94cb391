"""The paper's network construction: buy arcs, then take a path on them."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from routeplan.errors import InputError
from routeplan.robust.arrays import checked_floats, require_same_length
from routeplan.robust.problems.shortest_path import ShortestPath
from routeplan.robust.sets.budgeted import Budgeted
from routeplan.robust.two_stage.design.network import Commodity, NetworkDesign


class NetworkConstruction:
    """Arc e can be used only if it is bought, at `build_cost[e]`; one number prices them all."""

    def __init__(self, paths: ShortestPath, build_cost: ArrayLike) -> None:
        if not isinstance(paths, ShortestPath):
            raise InputError(f"paths must be a ShortestPath, not {type(paths).__name__}")
        if not np.array_equal(paths.items, np.arange(len(paths.tails))):
            raise InputError("each arc must have a cost of its own: make paths without items")
        if isinstance(build_cost, Real):
            build_cost = np.full(len(paths.tails), build_cost)
        self.paths = paths
        self.build_cost = checked_floats("build_cost", build_cost)
        require_same_length(tails=len(paths.tails), build_cost=len(self.build_cost))

    def as_design_problem(self, costs: Budgeted, k: int) -> NetworkDesign:
        """As the case of one commodity, in which each arc is a project whose size is its cost."""
        commodity = Commodity(self.paths.source, 1.0, k, self.paths.without)
        needs = sparse.eye_array(len(self.build_cost), format="csr")
        return NetworkDesign(self.paths, costs, [commodity], needs, self.build_cost)
