"""The Pareto front: the designs found so far that no other beats in both size and worst case."""

from bisect import bisect_right

import numpy as np

from routeplan.robust.result import TOLERANCE
from routeplan.robust.two_stage.design.network import Design, Goal


class ParetoFront:
    def __init__(self) -> None:
        self.designs: list[Design] = []
        """By rising size, and so by falling mean."""

    def beats(self, mean: float, size: float) -> bool:
        smaller = bisect_right(self.designs, size, key=lambda design: design.size)
        return smaller > 0 and self.designs[smaller - 1].mean <= mean * (1 + TOLERANCE)

    def offer(self, design: Design) -> None:
        if not self.beats(design.mean, design.size):
            before = [old for old in self.designs if old.size < design.size]
            after = [old for old in self.designs if old.mean < design.mean * (1 - TOLERANCE)]
            self.designs = [*before, design, *after]

    def best(self, goal: Goal) -> Design:
        """The smallest design if none is within the goal's limit."""
        return min(self.designs, key=goal)

    def slope(self) -> float:
        """The mean that a unit of size saves, between the two ends."""
        first, last = self.designs[0], self.designs[-1]
        return 0.0 if first is last else (first.mean - last.mean) / (last.size - first.size)

    def price(self, goal: Goal) -> float:
        """What a unit of size is worth: its price, or more if the limit keeps some out."""
        within = [design for design in self.designs if goal.allows(design.size)]
        savings = [
            min((small.mean - large.mean) / (large.size - small.size) for small in within)
            for large in self.designs[len(within) :]
        ]
        return max([goal.price, *savings])

    def landmarks(self, goal: Goal) -> list[Design]:
        """A few designs of very different sizes, with the smallest and the best for a goal."""
        sizes = np.linspace(self.designs[0].size, self.designs[-1].size, 6)
        return [self.best(goal), *(self.best(Goal(limit=size)) for size in sizes)]

    def knee(self) -> Design:
        """The design farthest below the line between the two ends; of equals, the safest."""
        goal = Goal(price=self.slope())
        least = goal(self.best(goal)) * (1 + TOLERANCE)
        return next(design for design in reversed(self.designs) if goal(design) <= least)
