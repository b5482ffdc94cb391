import pickle
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, pairwise
from multiprocessing import get_context

import numpy as np
import pytest
from pytest import approx

from routeplan.errors import InputError, SolverError
from routeplan.robust import (
    METHODS,
    SOLVERS,
    Budgeted,
    ShortestPath,
    deadline,
    evaluate,
    solve,
    solve_each_k,
)
from routeplan.robust.backends.highs import HighsProgram
from tests.robust.instances import random_instance
from tests.robust.reference import brute_force, random_case

SLACK = 1 + 1e-6


def parallel(count):
    return ShortestPath([0] * count, [1] * count, 0, [1])


def assert_consistent(result, case, k):
    solutions = [tuple(solution) for solution in result.solutions]
    assert 1 <= len(solutions) == len(set(solutions)) <= k
    assert set(solutions) <= set(case.all_paths())
    assert result.worst_case == approx(case.worst_case(solutions))
    assert min(result.scenario[list(each)].sum() for each in solutions) == approx(result.worst_case)
    delays = result.scenario - case.nominal
    assert (delays >= 0).all() and (delays <= case.deviation + 1e-9).all()
    assert (delays[delays > 0] / case.deviation[delays > 0]).sum() <= case.budget + 1e-9
    assert result.weights.sum() == approx(1)
    assert list(result.weights) == sorted(result.weights, reverse=True)


@pytest.mark.parametrize("shared_items", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_methods_rank_between_the_bound_and_algorithm1_and_exact_is_brute_force(seed, shared_items):
    case, k = random_case(seed, shared_items=shared_items), 1 + seed % 3
    results = {method: solve(case.paths, case.costs, k, method) for method in METHODS}
    worst = {method: result.worst_case for method, result in results.items()}
    for result in results.values():
        assert_consistent(result, case, k)
        assert result.lower_bound == approx(case.worst_case(case.all_paths()))
        assert not result.timed_out
    assert worst["exact"] == approx(brute_force(case.all_paths(), k, case.worst_case))
    assert results["exact"].optimal
    assert results["exact"].lower_bound <= worst["exact"] <= worst["refined"] * SLACK
    assert worst["refined"] <= worst["algorithm1"] * SLACK
    assert worst["variant"] <= worst["algorithm1"] * SLACK
    fastest = min(case.all_paths(), key=lambda path: case.nominal[list(path)].sum())
    assert worst["refined"] <= case.worst_case([fastest]) * SLACK


@pytest.mark.parametrize("seed", range(6))
def test_cbc_and_highs_agree(seed):
    case = random_case(seed, nodes=7, arcs=18)
    highs, cbc = (solve(case.paths, case.costs, 2, "exact", solver) for solver in SOLVERS)
    assert_consistent(cbc, case, 2)
    assert (cbc.lower_bound, cbc.worst_case) == approx((highs.lower_bound, highs.worst_case))
    assert cbc.optimal


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", METHODS)
def test_equal_roads_share_the_delay(method, solver):
    result = solve(parallel(4), Budgeted([10] * 4, [12] * 4, 1), 3, method, solver)
    assert (result.worst_case, result.lower_bound, result.gap) == approx((14, 13, 1 / 13))
    assert result.weights == approx([1 / 3] * 3)
    assert result.optimal == (method == "exact")
    assert result.bound_for_k == approx(14 if method == "exact" else 13, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("nominal", "deviation", "budget", "expected"),
    [
        ([10, 12], [9, 4], 0, 10),
        ([10, 12], [9, 4], 0.1, 10.9),
        ([10, 12], [9, 4], 0.5, 12 + 10 / 13),
        ([10, 12], [9, 4], 1e18, 16),
        ([10, 12], [9, 4], np.inf, 16),
        ([10, 12], [0, 0], 2, 10),
        ([0, 0], [0, 0], 2, 0),
        ([0, 0], [6, 3], 1, 2),
        ([0, 1], [0, 3], 1, 0),
        ([1e-3, 2e-3], [1e6, 0], 1, 2e-3),
        ([1e-3, 1e6], [1e6, 1e6], 1, 1e6 + 5e-4),
    ],
)
def test_two_roads_by_hand(method, nominal, deviation, budget, expected):
    result = solve(parallel(2), Budgeted(nominal, deviation, budget), 5, method)
    assert (result.worst_case, result.lower_bound) == approx((expected, expected))
    assert result.gap == approx(0, abs=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("scale", [1e-3, 1e6])
def test_the_unit_of_cost_does_not_matter(scale, solver):
    case = random_case(3, nodes=7, arcs=18)
    scaled = Budgeted(case.nominal * scale, case.deviation * scale, case.budget)
    result = solve(case.paths, scaled, 2, "exact", solver)
    assert result.worst_case / scale == approx(brute_force(case.all_paths(), 2, case.worst_case))
    assert result.lower_bound / scale == approx(case.worst_case(case.all_paths()))


@pytest.mark.parametrize("seed", range(15))
def test_costs_of_all_sizes_may_meet_in_one_graph(seed):
    case = random_case(seed)
    nominal, deviation = 10 ** np.random.default_rng(seed).uniform(-3, 6, (2, len(case.nominal)))
    case = case._replace(nominal=nominal, deviation=deviation)
    result = solve(case.paths, case.costs, 2, "exact")
    optimum = brute_force(case.all_paths(), 2, case.worst_case)
    assert result.worst_case == approx(optimum, rel=1e-5)
    assert result.lower_bound == approx(case.worst_case(case.all_paths()), rel=1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", METHODS)
def test_a_source_that_is_a_target_needs_no_arc(method, solver):
    paths = ShortestPath([0], [1], 0, [0, 1])
    result = solve(paths, Budgeted([5], [5], 1), 3, method, solver)
    assert [list(solution) for solution in result.solutions] == [[]]
    assert (result.worst_case, result.lower_bound, result.gap) == (0, 0, 0)


@pytest.mark.parametrize("method", METHODS)
def test_an_item_that_a_path_takes_twice_is_paid_twice(method):
    paths = ShortestPath([0, 1, 2, 0], [1, 2, 3, 3], 0, [3], items=[0, 1, 0, 2])
    costs = Budgeted([1, 1, 100], [10, 15, 0], 1)
    result = solve(paths, costs, 2, method)
    assert [list(solution) for solution in result.solutions] == [[0, 1, 0]]
    assert (result.worst_case, result.lower_bound) == approx((23, 23))


@pytest.mark.parametrize("method", METHODS)
def test_no_method_takes_an_item_that_the_source_must_do_without(method):
    paths = parallel(5).starting_at(0, without=[0])
    result = solve(paths, Budgeted([1, 10, 10, 10, 10], [12] * 5, 1), 3, method)
    assert (result.worst_case, result.lower_bound) == approx((14, 13))


def test_a_huge_k_gives_the_optimal_mix_and_no_more():
    result = solve(parallel(4), Budgeted([10, 10, 10, 99], [12] * 4, 1), 10**9)
    assert sorted(solution[0] for solution in result.solutions) == [0, 1, 2]


def test_refined_finds_a_solution_that_the_optimal_mix_lacks():
    costs = Budgeted([10, 10, 10, 17], [12, 12, 12, 0], 1)
    assert solve(parallel(4), costs, 1, "algorithm1").worst_case == approx(22)
    assert solve(parallel(4), costs, 1).worst_case == approx(17)


@pytest.mark.parametrize("method", METHODS)
def test_each_k_gives_what_solve_gives(method):
    case = random_case(5, nodes=7, arcs=20)
    results = list(solve_each_k(case.paths, case.costs, 4, method))
    alone = [solve(case.paths, case.costs, k, method).worst_case for k in (1, 2, 3, 4)]
    assert [result.worst_case for result in results] == approx(alone)


def test_more_solutions_are_never_worse():
    instance = random_instance(30, seed=1)
    worst = [each.worst_case for each in solve_each_k(instance.paths(), instance.costs(4), 6)]
    assert len(worst) == 6 and worst[0] > worst[-1]
    assert all(later <= earlier * (1 + 1e-9) for earlier, later in pairwise(worst))


def test_each_k_works_out_no_more_than_is_asked_for():
    results = solve_each_k(parallel(3), Budgeted([10] * 3, [12] * 3, 1), 10**12)
    assert [each.worst_case for each in islice(results, 4)] == approx([22, 16, 14, 14])


def test_a_spawned_process_finds_the_very_same_solutions():
    instance = random_instance(30, seed=2)
    paths, costs = instance.paths(), instance.costs(3)
    solve(paths.starting_at(1), costs, 2)
    here = solve(paths, costs, 3, seed=7)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        there = pool.submit(solve, paths, costs, 3, seed=7).result()
    assert pickle.dumps(there.solutions) == pickle.dumps(pickle.loads(pickle.dumps(here.solutions)))
    assert (there.worst_case, there.lower_bound) == (here.worst_case, here.lower_bound)


@pytest.mark.parametrize("ticks", [0, 3, 12, 40])
@pytest.mark.parametrize("method", METHODS)
def test_wherever_time_runs_out_the_figures_hold(method, ticks, monkeypatch):
    case = random_case(4, nodes=7, arcs=22)
    optimum = solve(case.paths, case.costs, 2, "exact").worst_case
    monkeypatch.setattr(deadline, "monotonic", iter(range(10**9)).__next__)
    result = solve(case.paths, case.costs, 2, method, time_limit=ticks)
    assert_consistent(result, case, 2)
    assert result.timed_out or ticks > 0
    assert result.lower_bound <= case.worst_case(case.all_paths()) * SLACK
    assert result.bound_for_k <= optimum * SLACK


@pytest.mark.parametrize("solver", SOLVERS)
def test_exact_says_when_it_ran_out_of_time(solver):
    instance = random_instance(50, seed=0)
    result = solve(instance.paths(), instance.costs(6), 4, "exact", solver, time_limit=1.5)
    assert result.timed_out and not result.optimal
    assert result.lower_bound <= result.bound_for_k < result.worst_case


def test_evaluate_keeps_the_order_and_gives_a_useless_solution_no_weight():
    evaluation = evaluate([[2], [0], [1]], Budgeted([10, 12, 50], [9, 4, 0], 1))
    assert evaluation.worst_case == approx(12 + 28 / 13)
    assert evaluation.weights == approx([0, 4 / 13, 9 / 13])
    assert evaluation.scenario == approx([12 + 28 / 13, 12 + 28 / 13, 50])


@pytest.mark.parametrize("seed", range(30))
def test_evaluate_matches_the_full_lp_on_any_lists_of_items(seed):
    case, rng = random_case(seed, arcs=40), np.random.default_rng(seed)
    solutions = [rng.integers(0, 40, 25) for _ in range(1 + seed % 7)]
    assert evaluate(solutions, case.costs).worst_case == approx(case.worst_case(solutions))


def test_a_wrong_answer_from_the_lp_solver_is_not_returned(monkeypatch):
    honest = HighsProgram.solve

    def halved(program):
        values, prices = honest(program)
        return values / 2, prices

    monkeypatch.setattr(HighsProgram, "solve", halved)
    with pytest.raises(SolverError, match="does not check out"):
        solve(parallel(3), Budgeted([10] * 3, [12] * 3, 1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be a whole number of at least 1"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"method": "best"}, "unknown method 'best'"),
        ({"solver": "gurobi"}, "unknown solver 'gurobi'"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"seed": None}, "seed must be"),
    ],
)
@pytest.mark.parametrize("function", [solve, solve_each_k])
def test_a_bad_option_is_named_at_once(function, options, message):
    with pytest.raises(InputError, match=message):
        function(parallel(1), Budgeted([1], [1], 1), **options)


def test_swapped_arguments_are_refused():
    with pytest.raises(InputError, match="give a problem"):
        solve(Budgeted([1], [1], 1), parallel(1))


@pytest.mark.parametrize("solutions", [[], [[1]], [[-1]], [[0.5]], [[True]], [0]])
def test_evaluate_refuses_what_is_no_list_of_solutions(solutions):
    with pytest.raises(InputError):
        evaluate(solutions, Budgeted([1], [1], 1))
