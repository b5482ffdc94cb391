"""The paper's two algorithms, step by step, on cases worked by hand."""

import numpy as np
import pytest
from pytest import approx

from routeplan.robust import (
    Budgeted,
    LinearTwoStage,
    NetworkConstruction,
    ShortestPath,
    solve,
    solve_two_stage,
)
from routeplan.robust.algorithm2 import algorithm2


def parallel(count):
    return ShortestPath([0] * count, [1] * count, 0, [1])


def taken(result):
    return sorted(item for solution in result.solutions for item in solution.tolist())


def one_of(count, kind):
    """Take one of some parallel arcs, each of which must first be bought for 0.01."""
    if kind == "network":
        return NetworkConstruction(parallel(count), 0.01)
    first, second = np.r_[np.zeros((1, count)), -np.eye(count)], np.r_[[[1] * count], np.eye(count)]
    limits = {"lower": [1] + [-np.inf] * count, "upper": [1] + [0] * count}
    return LinearTwoStage([0.01] * count, first, second, **limits)


each_kind = pytest.mark.parametrize("kind", ["network", "linear"])
# The adversary levels the three roads, so their weights go as 1 / deviation: 1, 2 and 4 sevenths.
# They are generated in the order of their nominal costs, which is the reverse.
UNEQUAL = Budgeted([10, 10.5, 11], [24, 12, 6], 1)


@pytest.mark.parametrize(("k", "roads"), [(1, [2]), (2, [1, 2]), (3, [0, 1, 2])])
def test_algorithm_1_keeps_the_heaviest_solutions_and_not_the_first(k, roads):
    result = solve(parallel(3), UNEQUAL, k, "algorithm1")
    assert taken(result) == roads
    assert result.lower_bound == approx((10 + 2 * 10.5 + 4 * 11 + 24) / 7)


def test_algorithm_1_returns_no_solution_without_weight():
    # The fastest path is generated first, but it takes the risks of both of the others.
    paths = ShortestPath([0, 1, 0, 3, 0, 4], [1, 2, 3, 2, 4, 2], 0, [2], items=[0, 1, 0, 2, 1, 3])
    result = solve(paths, Budgeted([1, 1, 2, 2], [9, 9, 0, 0], 1), 3, "algorithm1")
    assert sorted(map(list, result.solutions)) == [[0, 2], [1, 3]]


def test_the_variant_chooses_the_best_k_of_the_mix_and_not_the_heaviest():
    # The weights are 2/5 for the steady road and 3/10 for each other. Those two make 10 + 8 / 2.
    costs = Budgeted([10, 10, 13], [8, 8, 6], 1)
    assert taken(solve(parallel(3), costs, 1, "algorithm1")) == [2]
    assert solve(parallel(3), costs, 1, "variant").worst_case == approx(18)
    assert solve(parallel(3), costs, 2, "variant").worst_case == approx(14)


@each_kind
@pytest.mark.parametrize(
    ("method", "worst_case"), [("algorithm2", 19), ("variant", 18)], ids=["plain", "variant"]
)
def test_step_3_of_algorithm_2_is_algorithm_1_or_its_variant(kind, method, worst_case):
    # Two incidents can strike any two roads, so step 2 buys all three. The weights are as above.
    costs = Budgeted([10, 10, 13], [8, 8, 6], 2)
    result = solve_two_stage(one_of(3, kind), costs, 1, method)
    assert result.worst_case == approx(worst_case)


@each_kind
def test_step_2_of_algorithm_2_buys_for_the_worst_scenario_and_no_other(kind):
    # At a vertex one road is struck, and the second best is then worth having. The third would
    # help only against a budget that is spread, which no vertex is.
    result = solve_two_stage(one_of(3, kind), UNEQUAL, 3, "algorithm2")
    assert taken(result) == [0, 1]
    assert result.objective == approx(0.02 + (10 + 2 * 10.5 + 24) / 3)


@each_kind
def test_with_one_scenario_algorithm_2_buys_one_solution(kind):
    result = solve_two_stage(one_of(3, kind), UNEQUAL, 1, "algorithm2", scenarios=1)
    assert result.objective - result.worst_case == approx(0.01)


class Recorder:
    def uncertain_items(self):
        return [np.arange(4), np.array([4, 5, 6])]

    def best_first_stage(self, scenarios):
        return np.array([list(own) for own in scenarios])

    def second_stage(self, first_stage, method):
        return method


def test_step_1_of_algorithm_2_draws_t_vertices_on_each_second_stages_own_items():
    costs = Budgeted([1] * 7, [10] * 7, 1.5)
    drawn, method = algorithm2(Recorder(), costs, 30, "algorithm2", seed=0)
    assert drawn.shape == (2, 30, 7) and method == "algorithm1"
    assert (np.sort(drawn) == [1, 1, 1, 1, 1, 6, 11]).all()
    assert (drawn.max(axis=1) == [[11] * 4 + [1] * 3, [1] * 4 + [11] * 3]).all()
    assert (algorithm2(Recorder(), costs, 30, "variant", seed=0)[0] == drawn).all()
    assert (algorithm2(Recorder(), costs, 30, "variant", seed=1)[0] != drawn).any()
