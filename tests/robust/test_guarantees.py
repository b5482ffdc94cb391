from math import log, log10, sqrt

import numpy as np
import pytest
from pytest import approx

from routeplan.errors import InputError
from routeplan.robust import Budgeted, MinKnapsack, ShortestPath, solve
from routeplan.robust.guarantees import (
    Extent,
    additive_guarantee,
    cost_ratio,
    least_k,
    multiplicative_guarantee,
    sufficient_share,
    two_stage_guarantee,
)


def test_the_guarantees_by_hand():
    extent = Extent(least_cost=2, most_cost=3, fewest_items=4, most_items=8)
    assert (extent.spread, extent.ratio) == (16, 3)
    assert additive_guarantee(10, 4, extent.spread) == approx(19.2)
    assert multiplicative_guarantee(10, 4, extent.ratio) == approx(3.6)
    assert two_stage_guarantee(10, 4, extent.ratio, alpha=1.5) == approx(5.9)


def test_from_n_solutions_on_only_alpha_is_left():
    assert additive_guarantee(10, 10, 16) == additive_guarantee(10, 50, 16) == 0
    assert two_stage_guarantee(10, 10, 3, alpha=1.5) == approx(0.5)


def test_there_is_no_multiplicative_guarantee_where_a_cost_can_be_zero():
    ratio = Extent(least_cost=0, most_cost=3, fewest_items=4, most_items=8).ratio
    assert multiplicative_guarantee(10, 4, ratio) is None
    assert two_stage_guarantee(10, 4, ratio, 1.5) is None
    assert two_stage_guarantee(10, 4, 3, cost_ratio([0, 1], [1, 1])) is None
    with pytest.raises(InputError, match="no multiplicative guarantee"):
        least_k(10, ratio, 1)


def test_alpha_is_the_largest_ratio_of_one_item():
    assert cost_ratio([2, 10, 0], [3, 12, 0]) == 1.5


@pytest.mark.parametrize(
    ("guarantee", "additive", "multiplicative"),
    [(1, "0.999996", "0.667"), (log(1e5), "0.999954", "0.15"), (sqrt(1e5), "0.9987", "0.007")],
)
def test_the_papers_facility_location_table(guarantee, additive, multiplicative):
    """With n = 100,000 it takes M = 2.5n and M̃ = 2. It prints 0.99998 for 0.999954: see below."""
    assert f"{sufficient_share(2.5e5, guarantee):.{len(additive) - 2}f}" == additive
    last_digit = 10.0 ** (2 - len(multiplicative))
    assert 0 <= float(multiplicative) - sufficient_share(2, guarantee) < last_digit


def test_the_papers_one_odd_entry_comes_from_a_base_10_logarithm():
    assert sufficient_share(2.5e5, log10(1e5)) == approx(0.99998, abs=1e-9)


@pytest.mark.parametrize(
    ("guarantee", "additive", "multiplicative"),
    [(1, "0.998", "0.667"), (log(1000), "0.98", "0.23"), (sqrt(1000), "0.93", "0.06")],
)
def test_the_papers_recoverable_table(guarantee, additive, multiplicative):
    """With n = 1,000 it takes M = 400 and M̃ = 2, and rounds the multiplicative shares up."""
    assert f"{sufficient_share(400, guarantee):.{len(additive) - 2}f}" == additive
    last_digit = 10.0 ** (2 - len(multiplicative))
    assert 0 <= float(multiplicative) - sufficient_share(2, guarantee) < last_digit


def test_sixty_policies_give_the_recoverable_example_its_root_n_guarantee():
    assert least_k(1000, 2, sqrt(1000)) == 59  # The paper's 60 divides by k, not by k + 1.


@pytest.mark.parametrize("factor", [0, 0.3, 2, 400])
@pytest.mark.parametrize("guarantee", [0, 0.1, 1, 2, 1e6])
@pytest.mark.parametrize("n", [1, 7, 59])
def test_least_k_is_the_first_that_reaches_the_guarantee(n, factor, guarantee):
    first = next(k for k in range(1, n + 1) if factor * (n - k) / (k + 1) <= guarantee)
    assert least_k(n, factor, guarantee) == first


@pytest.mark.parametrize("seed", range(10))
def test_algorithm1_keeps_its_guarantees(seed):
    rng, n, size = np.random.default_rng(seed), 8, 1 + seed % 3
    nominal, deviation = rng.uniform(10, 10.2, n), rng.uniform(2, 3, n)
    problem = MinKnapsack([1] * n, size) if size > 1 else ShortestPath([0] * n, [1] * n, 0, [1])
    extent = Extent(least_cost=10, most_cost=13.2, fewest_items=size, most_items=size)
    for k in range(1, n + 1):
        result = solve(problem, Budgeted(nominal, deviation, 2), k, "algorithm1")
        excess = result.worst_case - result.lower_bound
        assert excess <= additive_guarantee(n, k, extent.spread) + 1e-5
        assert result.gap <= multiplicative_guarantee(n, k, extent.ratio) + 1e-6


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: Extent(least_cost=3, most_cost=2, fewest_items=1, most_items=1),
        lambda: Extent(least_cost=-1, most_cost=2, fewest_items=1, most_items=1),
        lambda: Extent(least_cost=1, most_cost=2, fewest_items=2, most_items=1),
        lambda: additive_guarantee(5, 0, 1),
        lambda: additive_guarantee(5, 1, np.nan),
        lambda: two_stage_guarantee(5, 1, 2, alpha=0.5),
        lambda: cost_ratio([2], [1]),
        lambda: least_k(5, 1, -1),
    ],
)
def test_bad_input_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()
