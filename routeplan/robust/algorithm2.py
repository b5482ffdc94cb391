"""Kurtz's Algorithm 2: choose the first stage for a few scenarios, and then run Algorithm 1."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.sets.budgeted import Budgeted

First = TypeVar("First")
Second = TypeVar("Second", covariant=True)

STEP_3 = {"refined": "refined", "algorithm2": "algorithm1", "variant": "variant"}
"""For each two-stage method, its method for the second stage. `refined` is not the paper's."""
SCENARIOS = 20
"""The usual t. The paper's experiments take t = n, which no town's step 2 could hold."""


class TwoStageProblem(Protocol[First, Second]):
    def uncertain_items(self) -> Sequence[Indices]:
        """For each second stage, the items that it may take. The paper's problem has one."""

    def best_first_stage(self, scenarios: Iterable[Iterable[Floats]]) -> First:
        """That of least cost if each second stage meets the worst of its own scenarios."""

    @property
    def second_stage(self) -> Callable[[First, str], Second]:
        """Solves the min-max-min problem that a first stage leaves, by one of `solve`'s methods."""


def algorithm2(
    problem: TwoStageProblem[First, Second], costs: Budgeted, t: int, method: str, seed: int
) -> tuple[First, Second]:
    # Step 1: select t scenarios.
    rng = np.random.default_rng(seed)
    scenarios = (random_vertices(costs, items, t, rng) for items in problem.uncertain_items())
    # Step 2: solve the two-stage problem over those scenarios alone.
    first_stage = problem.best_first_stage(scenarios)
    # Step 3: with the first stage fixed, find k second stages by Algorithm 1, over the whole set.
    second_stage = problem.second_stage(first_stage, STEP_3[method])
    # Step 4: return both.
    return first_stage, second_stage


def random_vertices(
    costs: Budgeted, items: Indices, count: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Cost vectors in which the whole budget falls on some of `items`, drawn at random."""
    struck = min(math.ceil(costs.budget), len(items))
    shares = np.minimum(costs.budget - np.arange(struck), 1.0)
    for _ in range(count):
        chosen = rng.choice(items, struck, replace=False)
        scenario = costs.nominal.copy()
        scenario[chosen] += shares * costs.deviation[chosen]
        yield scenario
