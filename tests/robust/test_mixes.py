import numpy as np
import pytest
from pytest import approx

from routeplan.robust.search.mixes import VACANT, Mixes
from tests.robust.reference import random_case


def mixes_of(case):
    costs = case.costs
    return Mixes(case.paths.oracle(costs.nominal, costs.deviation), costs)


def dual_cost(case, solutions, weights, price):
    counts = [np.bincount(solution, minlength=len(case.nominal)) for solution in solutions]
    usage = np.dot(weights, counts)
    excess = np.maximum(0, case.deviation * usage - price).sum()
    return usage @ case.nominal + case.budget * price + excess


@pytest.mark.parametrize("seed", range(40))
def test_the_small_simplex_matches_scipy_and_its_duals_prove_it(seed):
    case, rng = random_case(seed, arcs=30), np.random.default_rng(seed)
    case = case._replace(budget=rng.choice([0, 0.4, 2, 6.5, 30]))
    if seed % 2:  # Ties everywhere make the LP degenerate.
        case = case._replace(nominal=np.ones(30), deviation=np.full(30, 4.0))
    mixes = mixes_of(case)
    for count in (1, 3, 9):
        solutions = [rng.integers(0, 30, 8) for _ in range(count)]
        mix = mixes.best_mix(map(mixes.number, solutions))
        members = [mixes.solutions[member] for member in mix.members]
        assert mix.value == approx(case.worst_case(solutions))
        assert mix.value == approx(dual_cost(case, members, mix.weights, mix.price))


@pytest.mark.parametrize("seed", range(20))
def test_a_response_is_the_best_of_all_paths_and_cannot_be_bettered(seed):
    case, rng = random_case(seed, arcs=18), np.random.default_rng(seed)
    mixes, paths = mixes_of(case), [np.array(path) for path in case.all_paths()]
    others = [paths[i] for i in rng.integers(len(paths), size=2)]
    members = np.array([VACANT, *map(mixes.number, others)])
    weights, price = rng.dirichlet([2] * 3), rng.uniform(0, 4)
    assert mixes.respond(members, weights, price, 0, np.inf)
    least = min(dual_cost(case, [path, *others], weights, price) for path in paths)
    assert dual_cost(case, [mixes.solutions[members[0]], *others], weights, price) == approx(least)
    assert not mixes.respond(members, weights, price, 0, np.inf)


def test_solutions_keep_their_costs_as_the_store_grows():
    case, rng = random_case(0, arcs=30), np.random.default_rng(0)
    mixes, solutions = mixes_of(case), [rng.integers(0, 30, 20) for _ in range(600)]
    numbers = [mixes.number(solution) for solution in solutions]
    assert mixes.best_mix(numbers[::299]).value == approx(case.worst_case(solutions[::299]))
