"""Ellipsoidal uncertainty, and its master: a second-order cone program, solved by Clarabel."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from routeplan.errors import InputError, SolverError
from routeplan.robust.arrays import (
    Floats,
    Solution,
    checked_floats,
    checked_loadings,
    require_same_length,
)
from routeplan.robust.sets.master import Master, Reply, as_weights, cost_unit


class Ellipsoid:
    """The costs `nominal + axes @ u`, for every u of Euclidean length at most 1.

    `axes` has a row for each item; a flat `axes` gives each item a half-axis of its own. For a
    covariance matrix and a radius r, pass r times its Cholesky factor.
    """

    def __init__(self, nominal: ArrayLike, axes: ArrayLike) -> None:
        self.nominal = checked_floats("nominal", nominal)
        self.axes = checked_loadings("axes", axes, signed=True)
        require_same_length(nominal=len(self.nominal), axes=self.axes.shape[0])
        least = self.nominal - np.sqrt(self.axes.power(2).sum(axis=1))
        negative = np.flatnonzero(least < -1e-12 * self.nominal)
        if len(negative):
            raise InputError(
                f"item {negative[0]} can cost {least[negative[0]]:g} in this ellipsoid, but no "
                "cost may be negative: shorten the axes"
            )

    def master(self, solver: str) -> Master:
        """Neither HiGHS nor CBC solves cones, so `solver` plays no part."""
        return _Master(self)


class _Master:
    """Max z, with z ≤ (c + axes·u)·x for each solution x, and ‖u‖ ≤ 1."""

    def __init__(self, costs: Ellipsoid) -> None:
        self._costs = costs
        self._nominal: list[float] = []
        self._exposures: list[Floats] = []

    def add(self, solution: Solution) -> None:
        self._nominal.append(float(self._costs.nominal[solution].sum()))
        self._exposures.append(self._costs.axes[solution].sum(axis=0))

    def solve(self) -> Reply:
        import clarabel

        # Only the span of the exposures matters, and it has no more dimensions than solutions.
        basis, exposures = np.linalg.qr(np.array(self._exposures).T)
        size, count = exposures.shape
        unit = cost_unit(min(self._nominal), max(self._nominal))
        rows = np.zeros((count + 1 + size, 1 + size))
        rows[:count, 0], rows[:count, 1:] = 1.0, -exposures.T / unit
        rows[count + 1 :, 1:] = -np.eye(size)
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-9
        answer = clarabel.DefaultSolver(
            sparse.csc_matrix((1 + size, 1 + size)),
            np.r_[-1.0, np.zeros(size)],
            sparse.csc_matrix(rows),
            np.r_[np.array(self._nominal) / unit, 1.0, np.zeros(size)],
            [clarabel.NonnegativeConeT(count), clarabel.SecondOrderConeT(1 + size)],
            settings,
        ).solve()
        if str(answer.status) not in ("Solved", "AlmostSolved"):
            raise SolverError(
                f"Clarabel stopped with {answer.status}: bring the costs closer in size"
            )

        # An interior-point method leaves traces of weight on every solution.
        prices = np.array(answer.z[:count])
        weights = as_weights(np.where(prices > 1e-7, prices, 0.0))
        direction = np.array(answer.x[1:])
        extra = self._costs.axes @ (basis @ direction) / max(1.0, np.linalg.norm(direction))
        items = np.flatnonzero(extra)
        value = weights @ self._nominal + np.linalg.norm(exposures @ weights)
        return Reply(float(value), weights, items, extra[items])
