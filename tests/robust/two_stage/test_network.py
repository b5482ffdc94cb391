import numpy as np
import pytest

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust import Budgeted, NetworkConstruction, ShortestPath, solve_two_stage
from tests.robust.instances import random_instance
from tests.robust.two_stage.brute import (
    construction_optimum,
    simple_paths,
    tiny_construction,
    worst_case,
)

METHODS = ["refined", "algorithm2", "variant"]


def two_bridges(build_cost):
    """Either takes 10, or 20 in the one incident. With both, it strikes half of each."""
    paths = ShortestPath([0, 0], [1, 1], 0, [1])
    return NetworkConstruction(paths, build_cost), Budgeted([10, 10], [10, 10], 1)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize(("price", "bought", "objective"), [(4, 2, 23), (6, 1, 26), (0, 2, 15)])
def test_a_second_bridge_is_bought_if_it_costs_less_than_it_saves(price, bought, objective, solver):
    result = solve_two_stage(*two_bridges(price), k=2, solver=solver)
    assert len(result.first_stage) == bought
    assert result.objective == pytest.approx(objective)
    assert result.lower_bound == pytest.approx(objective)
    assert result.convex_hull_bound == pytest.approx(price + 15)
    assert not result.timed_out


@pytest.mark.parametrize("seed", range(8))
def test_refined_finds_the_optimum_and_proves_the_two_stage_one(seed):
    paths, costs, build_cost = tiny_construction(seed)
    k = 1 + seed % 4
    result = solve_two_stage(NetworkConstruction(paths, build_cost), costs, k)
    assert result.objective == pytest.approx(construction_optimum(paths, costs, build_cost, k))
    assert result.lower_bound == pytest.approx(construction_optimum(paths, costs, build_cost))


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(2))
def test_a_result_is_true_to_its_solutions(seed, method, solver):
    paths, costs, build_cost = tiny_construction(seed + 10)
    result = solve_two_stage(NetworkConstruction(paths, build_cost), costs, 2, method, solver)
    every = simple_paths(paths, 0)
    assert 1 <= len(result.solutions) <= 2
    assert all(tuple(solution) in every for solution in result.solutions)
    assert result.first_stage.tolist() == sorted(set(np.concatenate(result.solutions)))
    paid = build_cost[result.first_stage].sum()
    assert result.objective == pytest.approx(paid + worst_case(result.solutions, costs))

    mixed = worst_case(every, costs, [build_cost[list(path)].sum() for path in every])
    assert result.convex_hull_bound == pytest.approx(mixed)
    optimum = construction_optimum(paths, costs, build_cost)
    assert mixed - 1e-6 <= result.lower_bound <= optimum + 1e-6
    assert result.gap == pytest.approx(result.objective / result.lower_bound - 1)


@pytest.mark.parametrize("method", ["algorithm2", "variant"])
def test_algorithm_2_buys_for_its_scenarios(method):
    # Each scenario strikes one bridge in full, so that two bridges seem to save 10, not 5.
    result = solve_two_stage(*two_bridges(6), k=2, method=method)
    assert (len(result.first_stage), result.bound) == (2, "convex hull")
    assert result.objective == pytest.approx(27)
    one_scenario = solve_two_stage(*two_bridges(6), k=1, method=method, scenarios=1)
    assert one_scenario.objective == pytest.approx(26)


@pytest.mark.parametrize("method", METHODS)
def test_without_time_there_is_still_an_answer_that_says_so(method):
    instance = random_instance(20, 0)
    problem = NetworkConstruction(instance.paths(), 0.2)
    result = solve_two_stage(problem, instance.costs(3), method=method, time_limit=0)
    assert result.timed_out and "the bound" in result.limits_hit
    paid = 0.2 * len(result.first_stage)
    assert result.objective == pytest.approx(paid + worst_case(result.solutions, instance.costs(3)))
    assert 0 < result.lower_bound < result.objective


def test_a_graph_too_large_for_the_exact_program_gets_a_tighter_bound_than_the_papers():
    instance = random_instance(45, 1)
    problem = NetworkConstruction(instance.paths(), instance.nominal.min() / 2)
    first, again = (solve_two_stage(problem, instance.costs(5)) for _ in range(2))
    assert first.bound == "Lagrangian relaxation"
    assert first.convex_hull_bound < first.lower_bound < first.objective
    assert first.first_stage.tolist() == again.first_stage.tolist()


@pytest.mark.parametrize("method", METHODS)
def test_a_source_that_is_a_target_buys_nothing(method):
    problem = NetworkConstruction(ShortestPath([0], [1], 1, [1]), [5])
    result = solve_two_stage(problem, Budgeted([1], [1], 1), method=method)
    assert (len(result.first_stage), result.objective, result.gap) == (0, 0, 0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("budget", "objective"), [(0, 14), (np.inf, 24)])
def test_no_budget_and_an_endless_one_need_one_path(budget, objective, method):
    problem, costs = two_bridges(4)
    result = solve_two_stage(problem, Budgeted(costs.nominal, costs.deviation, budget), 2, method)
    assert result.objective == result.lower_bound == pytest.approx(objective)


@pytest.mark.parametrize("method", METHODS)
def test_arcs_that_the_paths_exclude_are_not_bought(method):
    problem, costs = two_bridges(1)
    problem = NetworkConstruction(problem.paths.starting_at(0, without=[0]), 1)
    result = solve_two_stage(problem, costs, 2, method)
    assert (result.first_stage.tolist(), result.lower_bound) == ([1], pytest.approx(21))


def test_an_unreachable_target_is_infeasible():
    with pytest.raises(InfeasibleError):
        solve_two_stage(
            NetworkConstruction(ShortestPath([1], [0], 0, [1]), 1), Budgeted([1], [1], 1)
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be"),
        ({"method": "exact"}, "refined, algorithm2, variant"),
        ({"solver": "gurobi"}, "unknown solver"),
        ({"k": 3, "scenarios": 2}, "scenarios must be a whole number of at least 3"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve_two_stage(*two_bridges(1), **options)


@pytest.mark.parametrize("build_cost", [[1], [1, -1], [1, np.nan], "dear", [[1, 2], [3]]])
def test_bad_build_costs_are_named(build_cost):
    with pytest.raises(InputError, match="build_cost"):
        two_bridges(build_cost)
