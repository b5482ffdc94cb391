import networkx as nx
import numpy as np
import pytest
from pytest import approx

from routeplan.errors import InfeasibleError, InputError
from routeplan.robust import Budgeted, ShortestPath, solve
from routeplan.robust.problems import astar
from tests.robust.reference import random_case


def networkx_distances(case, costs):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(case.heads.max() + 1))
    arcs = zip(case.heads, case.tails, costs[case.items], strict=True)
    graph.add_weighted_edges_from(arc for arc in arcs if arc[2] < np.inf)
    found = nx.multi_source_dijkstra_path_length(graph, case.targets)
    return [found.get(node, np.inf) for node in graph]


def tangle(seed):
    case = random_case(seed, nodes=40, arcs=120, shared_items=seed % 2)
    return case._replace(nominal=np.random.default_rng(seed).integers(0, 9, 120) / 4)


@pytest.mark.parametrize("seed", range(10))
def test_every_source_finds_networkx_distance_whatever_is_delayed_or_closed(seed):
    case, rng = tangle(seed), np.random.default_rng(seed)
    paths = case.paths
    assert paths.distances(case.nominal) == approx(networkx_distances(case, case.nominal))
    for source in range(40):
        items, extra = rng.choice(120, 30, replace=False), rng.choice([0.5, 3, np.inf], 30)
        without = rng.choice(120, 10)
        costs = case.nominal.copy()
        costs[items] += extra
        costs[without] = np.inf
        path = paths.starting_at(source, without=without).detour(case.nominal, items, extra)
        length = np.inf if path is None else costs[path].sum()
        assert length == approx(networkx_distances(case, costs)[source])


@pytest.mark.parametrize("seed", range(10))
def test_the_cheapest_path_is_in_travel_order_and_stops_at_the_first_target(seed):
    case = tangle(2 * seed)
    path = case.paths.cheapest(case.nominal)
    assert case.nominal[path].sum() == approx(networkx_distances(case, case.nominal)[0])
    assert list(case.tails[path]) == [0, *case.heads[path[:-1]]]
    assert list(np.isin(case.heads[path], case.targets)) == [False] * (len(path) - 1) + [True]


@pytest.mark.parametrize("seed", range(10))
def test_the_oracle_charges_deviations_above_the_cap_and_heeds_the_cutoff(seed):
    case = tangle(seed)
    oracle = case.paths.oracle(case.costs.nominal, case.costs.deviation)
    costs = case.nominal + np.maximum(0, case.deviation - 3) + (np.arange(120) < 20)
    least, delayed = networkx_distances(case, costs)[0], (np.arange(20), np.ones(20))
    assert costs[oracle(*delayed, 3.0, least + 1e-9)].sum() == approx(least)
    assert oracle(*delayed, 3.0, least - 1e-9) is None


def test_potentials_are_shared_by_sources_and_by_equal_nominal_costs(monkeypatch):
    case, runs, distances = tangle(0), [], astar.Graph.distances
    monkeypatch.setattr(astar.Graph, "distances", lambda *a: runs.append(1) or distances(*a))
    paths = case.paths
    for source in range(3):
        solve(paths.starting_at(source), case.costs, 1)
        solve(paths.starting_at(source), Budgeted(case.nominal, 0 * case.deviation, 1), 1)
    assert len(runs) == 1


def test_costs_that_change_in_place_are_noticed():
    paths, nominal = ShortestPath([0, 1, 0], [1, 2, 2], 0, [2]), np.array([1.0, 9.0, 5.0])
    assert list(paths.detour(nominal)) == [2]
    nominal[1] = 1
    assert list(paths.detour(nominal)) == [0, 1]


def test_starting_elsewhere_leaves_the_original_as_it_was():
    paths = ShortestPath([0, 1, 0], [1, 2, 2], 0, {2})
    assert list(paths.starting_at(1, without=[2]).cheapest([3, 3, 5])) == [1]
    assert list(paths.cheapest([3, 3, 5])) == [2]


def test_the_costs_may_hold_items_that_no_arc_pays():
    paths = ShortestPath([0], [1], 0, 1, items=[1]).starting_at(0, without=[3])
    assert list(paths.detour([1, 2, 3, 4], [2, 3])) == [1]
    assert solve(paths, Budgeted([1, 2, 3, 4], [5] * 4, 1)).worst_case == approx(7)


@pytest.mark.parametrize(("source", "without"), [(2, []), (7, []), (0, [0])])
def test_an_unreachable_target_is_a_named_error(source, without):
    paths = ShortestPath([0, 1], [1, 2], 0, [1]).starting_at(source, without=without)
    assert paths.detour([1, 1]) is None
    with pytest.raises(InfeasibleError, match=f"from node {source}"):
        solve(paths, Budgeted([1, 1], [1, 1], 1))
    with pytest.raises(InfeasibleError):
        paths.cheapest([1, 1])


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ShortestPath([0, 1], [1], 0, [1]), "tails has 2, heads has 1"),
        (lambda: ShortestPath([0], [1], 0, [1], items=[0, 1]), "items has 2"),
        (lambda: ShortestPath([-1], [1], 0, [1]), "tails must be numbered from 0"),
        (lambda: ShortestPath([0], [1.5], 0, [1]), "heads must be .* whole numbers"),
        (lambda: ShortestPath([0, [1]], [1, 2], 0, [1]), "tails must be a flat array"),
        (lambda: ShortestPath([0], [1], -1, [1]), "source must be"),
        (lambda: ShortestPath([0], [1], 0, []), "targets is empty"),
        (lambda: ShortestPath([0], [53020998], 0, [53020998]), "number them 0, 1, 2"),
        (lambda: ShortestPath([0], [1], 0, [1]).starting_at(0, without=[1]), "below 1"),
        (lambda: ShortestPath([0], [1], 0, [1]).cheapest([1, 2]), "costs has 2"),
        (lambda: ShortestPath([0], [1], 0, [1], items=[4]).cheapest([1]), "entry 4"),
        (lambda: ShortestPath([0], [1], 0, [1]).detour([np.nan]), "entry 0 is nan"),
        (lambda: ShortestPath([0], [1], 0, [1]).detour([1], [0], -1), "extra must be"),
        (lambda: ShortestPath([0], [1], 0, [1]).detour([1], [0], [1, 2]), "extra must be"),
        (lambda: ShortestPath([0], [1], 0, [1]).detour([1], [1]), "items must be below 1"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
