"""Step 1 of Algorithm 2: some scenarios of the set, which the paper leaves arbitrary."""

import math
from collections.abc import Iterator

import numpy as np

from routeplan.robust.arrays import Floats, Indices
from routeplan.robust.sets.budgeted import Budgeted


def scenario_count(k: int) -> int:
    return max(20, k)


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
