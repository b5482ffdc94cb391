"""Every choice among a few projects, by branch and bound: buying more never does harm."""

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust.arrays import Floats
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, Goal, NetworkDesign, Routes
from routeplan.robust.two_stage.design.pareto import ParetoFront

Projects = frozenset[int]


class Enumeration:
    def __init__(
        self, network: NetworkDesign, free: Design, floors: Floats, solver: str, seed: int
    ) -> None:
        """`free` has the routes when all is bought, and `floors` their lower bounds."""
        self._network, self._solver, self._seed = network, solver, seed
        self._all = frozenset(range(len(network.sizes)))
        self._known = [
            [(self._all, routes, float(floor))]
            for routes, floor in zip(free.routes, floors, strict=True)
        ]
        self._leaves: list[tuple[float, float]] = []
        self._floor = float(self._network.weights @ floors)

    def fill(self, front: ParetoFront, deadline: Deadline) -> None:
        """A branch must buy some projects, and may buy others; the cheaper side goes first."""
        branches: list[tuple[Projects, Projects, float]] = [(frozenset(), self._all, self._floor)]
        while branches:
            bought, allowed, floor = branches.pop()
            size = float(self._network.sizes[sorted(bought)].sum())
            if not deadline.passed():
                try:
                    design, floor = self._design(allowed, deadline)
                except InfeasibleError:
                    continue
                front.offer(design)
                undecided = [
                    project for project in design.projects.tolist() if project not in bought
                ]
                if undecided and not front.beats(design.mean, size):
                    project = max(undecided, key=lambda project: self._network.sizes[project])
                    branches += [
                        (bought | {project}, allowed, floor),
                        (bought, allowed - {project}, floor),
                    ]
                    continue
            self._leaves.append((floor, size))

    def bound(self, goal: Goal) -> float:
        """Every choice lies in a leaf, and is no smaller than its size or below its floor."""
        return min(goal.value(floor, size) for floor, size in self._leaves)

    def _design(self, allowed: Projects, deadline: Deadline) -> tuple[Design, float]:
        answers = [
            self._answer(commodity, allowed, deadline) for commodity in range(len(self._known))
        ]
        routes, floors = zip(*answers, strict=True)
        return self._network.design(routes), float(self._network.weights @ floors)

    def _answer(
        self, commodity: int, allowed: Projects, deadline: Deadline
    ) -> tuple[Routes, float]:
        """An answer for more projects still stands if its routes need none of the others."""
        for more, routes, floor in reversed(self._known[commodity]):
            if allowed <= more and allowed.issuperset(routes.projects.tolist()):
                return routes, floor
        network, projects = self._network, np.array(sorted(allowed), np.int64)
        own = network.commodities[commodity]
        result = network.solve_on(projects, own, "refined", self._solver, self._seed, deadline)
        routes = network.useful(result)
        self._known[commodity].append((allowed, routes, result.lower_bound))
        return routes, result.lower_bound
