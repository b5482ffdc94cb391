from itertools import combinations, product

import numpy as np
import pytest

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust import Budgeted, LinearTwoStage, solve_two_stage
from routeplan.robust.two_stage import methods
from tests.robust.two_stage.brute import worst_case


def tiny_generic(seed):
    """The paper's GP in small: take two of four x, and cover their weight with some of five y."""
    rng = np.random.default_rng(seed)
    cost, weight, cover = rng.uniform(8, 12, 4), rng.uniform(50, 100, 4), rng.uniform(80, 90, 5)
    first, second = [np.ones(4), -weight], [np.zeros(5), cover]
    problem = LinearTwoStage(cost, first, second, lower=[2, 0], upper=[2, np.inf])
    nominal = rng.uniform(8, 12, 5)
    allowed = {
        x: [
            tuple(np.flatnonzero(y))
            for y in product([0, 1], repeat=5)
            if cover @ y >= weight[list(x)].sum()
        ]
        for x in combinations(range(4), 2)
    }
    return problem, Budgeted(nominal, nominal / 4, 2), allowed


@pytest.mark.parametrize(
    ("seed", "method", "solver"),
    [
        (0, "algorithm2", "highs"),
        (1, "algorithm2", "cbc"),
        (2, "variant", "highs"),
        (3, "refined", "highs"),
    ],
)
def test_a_result_is_feasible_and_lies_either_side_of_the_optimum(seed, method, solver):
    problem, costs, allowed = tiny_generic(seed)
    result = solve_two_stage(problem, costs, 5, method, solver)
    x = tuple(np.flatnonzero(result.first_stage))
    assert all(tuple(solution) in allowed[x] for solution in result.solutions)
    paid = {x: problem.first_cost[list(x)].sum() for x in allowed}
    assert result.objective == pytest.approx(paid[x] + worst_case(result.solutions, costs))
    assert result.worst_case == pytest.approx(worst_case(allowed[x], costs))

    optimum = min(paid[x] + worst_case(ys, costs) for x, ys in allowed.items())
    assert result.lower_bound - 1e-6 <= optimum <= result.objective + 1e-6
    assert result.objective <= 1.25 * optimum  # α, the most that a cost can rise
    constants, every = zip(*((paid[x], y) for x, ys in allowed.items() for y in ys), strict=True)
    mixed = worst_case(every, costs, constants)
    assert mixed * (1 - 1.01e-4) <= result.lower_bound <= mixed + 1e-6  # MILPs stop at 0.01%


def test_a_continuous_first_stage_takes_just_what_is_needed():
    # One of two jobs must be done. They need 2.5 and 4 units of stock, which costs 1 a unit.
    problem = LinearTwoStage(
        [1], [[0], [-1]], [[1, 1], [2.5, 4]], lower=[1, -np.inf], upper=[1, 0], continuous=True
    )
    result = solve_two_stage(problem, Budgeted([10, 10], [1, 1], 1), 2, "algorithm2")
    assert result.first_stage == pytest.approx([2.5])
    assert result.objective == pytest.approx(13.5)


def test_without_time_there_is_still_an_answer_that_says_so():
    problem, costs, allowed = tiny_generic(0)
    result = solve_two_stage(problem, costs, 2, "algorithm2", time_limit=0)
    assert "the scenario program" in result.limits_hit
    assert tuple(result.solutions[0]) in allowed[tuple(np.flatnonzero(result.first_stage))]


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("row", [[1], [0]])
def test_constraints_that_cannot_hold_are_infeasible(row, solver):
    with pytest.raises(InfeasibleError):
        solve_two_stage(
            LinearTwoStage([1], [row], [row], lower=3), Budgeted([1], [1], 1), 1, solver=solver
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"first": [[1, 1]]}, "first_cost"),
        ({"second": [[1], [1]]}, "same length"),
        ({"second": [1]}, "second must be a matrix"),
        ({"first": [[np.nan]]}, "finite"),
        ({"lower": [1, 2]}, "lower must be one value"),
        ({"lower": 2, "upper": 1}, "lower and upper"),
        ({"second": [[1, 1]]}, "nominal"),
    ],
)
def test_a_malformed_problem_is_named(changes, message):
    given = {"first_cost": [1], "first": [[1]], "second": [[1]]} | changes
    with pytest.raises(InputError, match=message):
        solve_two_stage(LinearTwoStage(**given), Budgeted([1], [1], 1))


def test_an_oracle_that_stops_just_short_of_the_optimum_is_no_failure(monkeypatch):
    monkeypatch.setattr(methods, "convex_hull_bound", lambda *_: 0.0)  # only to save time
    # Costs so near the weights leave many covers within the MILP's gap of each other.
    rng = np.random.default_rng(12)
    weights = rng.integers(1000, 2000, 14)
    nominal, demand = weights + rng.uniform(-3, 3, 14), weights.sum() // 2
    costs = Budgeted(nominal, rng.uniform(0, 3, 14), 2)
    problem = LinearTwoStage([0], [[0]], [weights], lower=demand)
    result = solve_two_stage(problem, costs, 2, scenarios=2)
    assert all(weights[solution].sum() >= demand for solution in result.solutions)
    assert result.objective == pytest.approx(worst_case(result.solutions, costs))
    covers = np.array([y for y in product([0, 1], repeat=14) if weights @ y >= demand])
    best_alone = (covers @ nominal + np.sort(covers * costs.deviation)[:, -2:].sum(axis=1)).min()
    assert result.objective <= 1.001 * best_alone
