"""Column generation and the local search, on graphs too large to list every path."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from routeplan.robust import Budgeted, ShortestPath, methods, solve
from tests.robust.instances import random_instance


def best_unit_flow(instance, budget):
    """The bound in one LP: a flow y, the budget's price θ, and each arc's delay above θ."""
    arcs, nodes = len(instance.tails), np.arange(max(*instance.tails, *instance.heads) + 1)[:, None]
    net = (instance.tails == nodes) * 1.0 - (instance.heads == nodes)
    return linprog(
        np.r_[instance.nominal, budget, np.ones(arcs)],
        A_ub=np.c_[np.diag(instance.deviation), -np.ones(arcs), -np.eye(arcs)],
        b_ub=np.zeros(arcs),
        A_eq=np.c_[net, np.zeros((len(nodes), arcs + 1))],
        b_eq=(nodes == instance.source) * 1.0 - (nodes == instance.targets[0]),
    ).fun


def best_single_path(instance, budget):
    """By Bertsimas and Sim: one shortest path for each θ."""

    def at(price):
        costs = instance.nominal + np.maximum(instance.deviation - price, 0)
        graph = nx.DiGraph()
        graph.add_weighted_edges_from(zip(instance.tails, instance.heads, costs, strict=True))
        return budget * price + nx.dijkstra_path_length(graph, instance.source, *instance.targets)

    return min(map(at, [0, *instance.deviation]))


@pytest.fixture
def no_shakes(monkeypatch):
    monkeypatch.setattr(methods, "_PATH_CALLS", 0)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_that_of_the_best_unit_flow(seed):
    instance, budget = random_instance(35, seed), 1 + seed / 2
    result = solve(instance.paths(), instance.costs(budget), 100, "algorithm1")
    assert (result.lower_bound, result.worst_case) == approx([best_unit_flow(instance, budget)] * 2)


@pytest.mark.parametrize("seed", [18, 19, 24, 28])  # On these a descent alone stops short.
def test_shaking_finds_the_best_single_path(seed):
    instance = random_instance(20, seed)
    result = solve(instance.paths(), instance.costs(4), 1)
    assert result.worst_case == approx(best_single_path(instance, 4))


def test_a_descent_alone_trades_a_risky_arc_for_a_steady_one(no_shakes):
    # Two legs. The best mix spreads over the three risky arcs of each, and lacks the steady ones.
    paths = ShortestPath([0] * 4 + [1] * 4, [1] * 4 + [2] * 4, 0, [2])
    costs = Budgeted([10, 10, 10, 17] * 2, [12, 12, 12, 0] * 2, 2.5)
    assert solve(paths, costs, 1, "algorithm1").worst_case == approx(44)
    assert solve(paths, costs, 1).worst_case == approx(34)


@pytest.mark.parametrize("seed", range(6))
def test_with_no_effort_refined_is_still_no_worse_than_algorithm_1(seed, no_shakes):
    instance = random_instance(30, seed)
    problem = instance.paths(), instance.costs(2 + seed % 3)
    for k in (3, 8):
        plain = solve(*problem, k, "algorithm1").worst_case
        assert solve(*problem, k).worst_case <= plain * (1 + 2e-7)  # It stops this near the bound.


def test_a_milder_set_spares_its_items_and_leaves_the_first_set_as_it_was():
    costs = Budgeted([1, 2, 3], [10, 20, 30], 2)
    milder, everything = costs.without_deviation([2], 1), ([np.arange(3)], np.ones(1))
    assert (milder.worst_cost(*everything), costs.worst_cost(*everything)) == (6 + 20, 6 + 50)
