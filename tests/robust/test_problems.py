from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust import Budgeted, MinKnapsack, solve
from tests.robust.reference import brute_force, worst_case


class PickTwo:
    def cheapest(self, costs):
        return np.argsort(costs)[:2]


def minimal_packings(weights, demand):
    subsets = (
        list(s) for size in range(len(weights) + 1) for s in combinations(range(len(weights)), size)
    )
    return [s for s in subsets if 0 <= weights[s].sum() - demand < weights[s].min(initial=999)]


@pytest.mark.parametrize("seed", range(10))
def test_the_knapsack_oracle_matches_brute_force(seed):
    rng = np.random.default_rng(seed)
    weights, costs = rng.integers(0, 30, 9), rng.uniform(0, 9, 9)
    demand = rng.random() * weights.sum()
    packed = MinKnapsack(weights, demand).cheapest(costs)
    assert weights[packed].sum() >= demand
    assert costs[packed].sum() == approx(
        min(costs[s].sum() for s in minimal_packings(weights, demand))
    )


@pytest.mark.parametrize("seed", range(6))
def test_exact_matches_brute_force_on_knapsacks(seed):
    weights, nominal, deviation = np.random.default_rng(seed).integers(5, 20, (3, 6))
    demand = 0.35 * weights.sum()
    packings = minimal_packings(weights, demand)

    def worst(solutions):
        return worst_case(solutions, nominal, np.diag(deviation), np.ones((1, 6)), [2])

    exact, refined, first = (
        solve(MinKnapsack(weights, demand), Budgeted(nominal, deviation, 2), 2, method)
        for method in ("exact", "refined", "algorithm1")
    )
    assert exact.worst_case == approx(brute_force(packings, 2, worst))
    assert exact.lower_bound == approx(worst(packings))
    assert exact.worst_case - 1e-6 <= refined.worst_case <= first.worst_case + 1e-6


def test_no_demand_needs_no_item():
    assert solve(MinKnapsack([3, 4], 0), Budgeted([1, 1], [1, 1], 1)).worst_case == 0


@pytest.mark.parametrize("method", ["refined", "variant"])
def test_an_oracle_is_all_that_a_problem_needs(method):
    result = solve(PickTwo(), Budgeted([10] * 6, [12] * 6, 1), 3, method)
    assert result.lower_bound == approx(24)
    assert len({frozenset(each) for each in result.solutions}) == len(result.solutions)
    if method == "refined":
        assert sorted(np.concatenate(result.solutions)) == list(range(6))


def test_exact_says_that_an_oracle_is_not_enough():
    with pytest.raises(InputError, match="PickTwo is only an oracle"):
        solve(PickTwo(), Budgeted([1] * 3, [1] * 3, 1), method="exact")


@pytest.mark.parametrize("answer", [None, [3], [0.5], [True, False, True]])
def test_an_oracle_that_returns_no_item_numbers_is_named(answer):
    class Broken:
        def cheapest(self, costs):
            return answer

    with pytest.raises(InputError, match=r"cheapest\(\) returns"):
        solve(Broken(), Budgeted([1] * 3, [1] * 3, 1))


@pytest.mark.parametrize(
    ("weights", "demand", "error", "message"),
    [
        ([1, 2], 4, InfeasibleError, "below the demand"),
        ([1.5], 1, InputError, "whole numbers"),
        ([-1], 0, InputError, "at least 0"),
        ([1], np.nan, InputError, "demand must be"),
        ([1e12], 1e11, InputError, "too large"),
    ],
)
def test_a_bad_knapsack_is_named(weights, demand, error, message):
    with pytest.raises(error, match=message):
        MinKnapsack(weights, demand)
