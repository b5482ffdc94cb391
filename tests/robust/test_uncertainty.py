from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import minimize

from routeplan.errors import InputError
from routeplan.robust import SOLVERS, Budgeted, Ellipsoid, Polyhedron, ShortestPath, evaluate, solve
from tests.robust.reference import brute_force, random_case, worst_case

ROADS = ShortestPath([0] * 4, [1] * 4, 0, [1])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", ["refined", "exact"])
def test_roads_with_one_cause_of_delay_do_not_protect_each_other(method, solver):
    causes = [[12, 0], [12, 0], [12, 0], [0, 12]]
    result = solve(ROADS, Polyhedron([10, 11, 12, 14], causes, [[1, 1]], [1]), 2, method, solver)
    assert sorted(solution[0] for solution in result.solutions) == [0, 3]
    assert (result.worst_case, result.lower_bound) == approx((18, 18))


def test_each_district_has_a_budget_of_its_own():
    districts = sparse.csr_array([[1, 1, 0, 0], [0, 0, 1, 1]])
    costs = Polyhedron([10] * 4, [12] * 4, districts, [1, 0.5])
    result = solve(ROADS, costs, 2, "variant")
    assert sorted(solution[0] for solution in result.solutions) == [2, 3]
    assert result.worst_case == approx(13)


@pytest.mark.parametrize("seed", range(12))
def test_a_polyhedron_matches_brute_force(seed):
    case, rng, k = (
        random_case(seed, shared_items=seed % 2),
        np.random.default_rng(seed),
        1 + seed % 2,
    )
    loadings = rng.uniform(0, 6, (12, 8)) * (rng.random((12, 8)) < 0.25)
    matrix, limits = np.r_[np.ones((1, 8)), rng.uniform(-1, 1, (2, 8))], [1.5, 0.3, 0.2]
    worst = partial(
        worst_case, nominal=case.nominal, loadings=loadings, matrix=matrix, limits=limits
    )
    costs = Polyhedron(case.nominal, loadings, matrix, limits)
    exact, refined, variant, first = results = [
        solve(case.paths, costs, k, method)
        for method in ("exact", "refined", "variant", "algorithm1")
    ]
    for result in results:
        assert result.worst_case == approx(worst(result.solutions))
        assert result.lower_bound == approx(worst(case.all_paths()))
    assert exact.worst_case == approx(brute_force(case.all_paths(), k, worst))
    assert max(refined.worst_case, variant.worst_case) <= first.worst_case * (1 + 1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_empty_polyhedron_is_named(solver):
    with pytest.raises(InputError, match="polyhedron is empty"):
        solve(ROADS, Polyhedron([1] * 4, [1] * 4, [[-1] * 4], [-5]), solver=solver)


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("method", ["algorithm1", "refined"])
def test_in_a_ball_the_delay_falls_with_the_root_of_k(method, k):
    result = solve(ROADS, Ellipsoid([10] * 4, [6] * 4), k, method)
    assert (result.worst_case, result.lower_bound) == approx((10 + 6 / k**0.5, 13))


def best_mix_in_ellipsoid(solutions, nominal, axes):
    counts = np.array([np.bincount(each, minlength=len(nominal)) for each in solutions])
    return minimize(
        lambda weights: weights @ counts @ nominal + np.linalg.norm(weights @ counts @ axes),
        np.full(len(counts), 1 / len(counts)),
        method="SLSQP",
        bounds=[(0, 1)] * len(counts),
        constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1},
        tol=1e-12,
    ).fun


@pytest.mark.parametrize("seed", range(8))
def test_an_ellipsoid_matches_a_general_nonlinear_solver(seed):
    case = random_case(seed, arcs=16)
    axes = np.random.default_rng(seed).normal(size=(16, 20))
    axes *= (case.nominal / np.linalg.norm(axes, axis=1))[:, None]
    costs, best = (
        Ellipsoid(case.nominal, axes),
        partial(best_mix_in_ellipsoid, nominal=case.nominal, axes=axes),
    )
    result = solve(case.paths, costs, 2)
    assert result.worst_case == approx(best(result.solutions), rel=1e-5)
    assert result.lower_bound == approx(best(case.all_paths()), rel=1e-5)
    assert result.worst_case <= solve(case.paths, costs, 2, "algorithm1").worst_case * (1 + 1e-6)
    assert np.linalg.norm(np.linalg.pinv(axes) @ (result.scenario - case.nominal)) <= 1 + 1e-9


def test_roads_whose_delays_are_opposed_cancel_them():
    assert evaluate([[0], [1]], Ellipsoid([10, 10], [[5], [-5]])).worst_case == approx(10)


@pytest.mark.parametrize(
    "costs", [Ellipsoid([0], [0]), Ellipsoid([3], [1]), Polyhedron([3], [1], [[1]], [1])]
)
def test_the_empty_solution_is_free_in_any_set(costs):
    result = solve(ShortestPath([0], [1], 0, [0]), costs)
    assert (result.worst_case, result.gap) == (0, 0)


@pytest.mark.parametrize(
    "costs",
    [
        Ellipsoid([10, 10, 10, 13], [6, 6, 6, 0]),
        Polyhedron([10, 10, 10, 13], [6, 6, 6, 0], [[1] * 4], [1]),
    ],
)
def test_the_search_improves_on_algorithm1_in_any_set(costs):
    assert solve(ROADS, costs, 1).worst_case == approx(13)


@pytest.mark.parametrize("method", ["variant", "exact"])
def test_a_milp_says_that_it_does_not_apply_to_an_ellipsoid(method):
    with pytest.raises(InputError, match=f"{method} .* does not apply to Ellipsoid"):
        solve(ROADS, Ellipsoid([10] * 4, [6] * 4), method=method)


def test_a_set_keeps_its_own_copy_of_the_costs():
    nominal = np.ones(2)
    costs = Budgeted(nominal, nominal, 1)
    nominal[0] = 9
    assert list(costs.nominal) == list(costs.deviation) == [1, 1]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Budgeted([1, np.nan], [1, 1], 1), "nominal .* entry 1 is nan"),
        (lambda: Budgeted([1, np.inf], [1, 1], 1), "nominal .* entry 1 is inf"),
        (lambda: Budgeted([1], [-1], 1), "deviation .* at least 0"),
        (lambda: Budgeted(["far"], [1], 1), "nominal must be an array of numbers"),
        (lambda: Budgeted([[1]], [1], 1), "nominal must be a flat array"),
        (lambda: Budgeted([1, 2], [1], 1), "nominal has 2, deviation has 1"),
        (lambda: Budgeted([1], [1], -1), "budget must be"),
        (lambda: Budgeted([1], [1], np.nan), "budget must be"),
        (lambda: Budgeted([1], [1], "2"), "budget must be"),
        (lambda: Polyhedron([1], [[-1]], [[1]], [1]), "deviation .* at least 0"),
        (lambda: Polyhedron([1], [1], [[np.nan]], [1]), "matrix must be finite"),
        (lambda: Polyhedron([1], [1], [1], [1]), "matrix must have rows and columns"),
        (lambda: Polyhedron([1], [1], [[1, 1]], [1]), "matrix has 2 columns"),
        (lambda: Polyhedron([1], [1], [[1]], [1, 2]), "limits has 2"),
        (lambda: Polyhedron([1, 2], [[1], [1, 2]], [[1]], [1]), "deviation must be"),
        (lambda: Ellipsoid([4], [[3, 4]]), "item 0 can cost -1"),
        (lambda: Ellipsoid([4], [1, 1]), "axes has 2"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
