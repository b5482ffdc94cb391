"""Tiny two-stage problems, and their optima by enumeration and SciPy's linear programs."""

from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from routeplan.robust import Budgeted, ShortestPath
from routeplan.robust.two_stage.design.network import Commodity, NetworkDesign


def worst_case(solutions, costs, constants=0.0):
    """Of the cheapest of the solutions, each with a constant of its own added."""
    size = len(costs.nominal)
    taken = np.array([np.bincount(np.array(s, dtype=int), minlength=size) for s in solutions])
    rows = np.c_[-taken * costs.deviation, np.ones(len(taken))]
    answer = linprog(
        np.r_[np.zeros(size), -1],
        np.vstack([rows, np.r_[np.ones(size), 0]]),
        np.r_[taken @ costs.nominal + constants, costs.budget],
        bounds=[(0, 1)] * size + [(None, None)],
    )
    return -answer.fun


def simple_paths(paths, source):
    """As tuples of items."""
    graph = nx.MultiDiGraph()
    for arc, (tail, head) in enumerate(zip(paths.tails, paths.heads, strict=True)):
        if tail not in paths.targets:
            graph.add_edge(int(tail), int(head), arc)
    found = nx.all_simple_edge_paths(graph, source, set(paths.targets.tolist()) & set(graph))
    return [tuple(int(paths.items[arc]) for _, _, arc in path) for path in found]


def subsets(things, most):
    return (chosen for size in range(1, most + 1) for chosen in combinations(things, size))


def tiny_construction(seed):
    """Five nodes with parallel arcs and a cycle, and six or seven paths."""
    rng = np.random.default_rng(seed)
    tails, heads = np.array([(0, 1), (0, 2), (1, 2), (2, 1), (1, 3), (2, 4), (2, 4), (3, 4)]).T
    count = len(tails)
    costs = Budgeted(rng.uniform(1, 3, count), rng.uniform(2, 12, count), rng.choice([1, 1.5, 2]))
    return ShortestPath(tails, heads, 0, [4]), costs, rng.uniform(0, 1.2, count)


def construction_optimum(paths, costs, build_cost, k=None):
    """With at most k paths, or any number."""
    every = simple_paths(paths, paths.source)
    return min(
        build_cost[sorted(set().union(*chosen))].sum() + worst_case(chosen, costs)
        for chosen in subsets(every, k or len(every))
    )


def tiny_town(seed):
    """Three commodities on seven two-way roads, each of which is a project."""
    rng = np.random.default_rng(seed)
    roads = np.array([(0, 1), (1, 2), (0, 3), (1, 3), (2, 4), (3, 4), (3, 5)])
    tails, heads = np.r_[roads, roads[:, ::-1]].T
    count = len(roads)
    costs = Budgeted(
        np.tile(rng.uniform(1, 3, count), 2), np.tile(rng.uniform(3, 9, count), 2), 1 + seed % 3 / 2
    )
    weights = rng.dirichlet([3] * 3)
    commodities = [Commodity(source, weights[source], 6, np.zeros(0, int)) for source in range(3)]
    needs = sparse.csr_array(np.vstack([np.eye(count)] * 2))
    paths = ShortestPath(tails, heads, 0, [4, 5])
    return NetworkDesign(paths, costs, commodities, needs, rng.uniform(1, 3, count))


def tangled_town(seed):
    """Arcs share items, an item needs up to three of five projects, and one is barred to some."""
    rng = np.random.default_rng(seed)
    ends = np.r_[[(0, 1), (1, 2), (2, 3), (3, 4)], rng.integers(5, size=(7, 2))]
    items = np.r_[np.arange(4), 8, rng.integers(8, size=6)]
    costs = Budgeted(rng.uniform(1, 3, 9), rng.uniform(0, 9, 9), rng.choice([0, 1, 1.5, 3]))
    needs = np.zeros((9, 5))
    for row in needs:
        row[rng.choice(5, rng.integers(4))] = 1
    commodities = [
        Commodity(0, 0.6, 6, np.array([8])),
        Commodity(1, 0.4, 6, items[:0]),
        Commodity(2, 0.0, 6, items[:0]),
    ]
    paths = ShortestPath(*ends.T, 0, [4], items=items)
    return NetworkDesign(paths, costs, commodities, sparse.csr_array(needs), rng.uniform(0, 3, 5))


def town_choices(network):
    """The size and the mean worst case, with any number of routes, of each choice of projects."""
    needs, known = network.needs.toarray(), {}
    every = [
        [
            path
            for path in simple_paths(network.paths, commodity.source)
            if not set(path) & set(commodity.without)
        ]
        for commodity in network.commodities
    ]
    for bought in product([False, True], repeat=len(network.sizes)):
        usable = [tuple(p for p in own if (needs[list(p)] <= bought).all()) for own in every]
        if all(usable):
            for own in set(usable) - set(known):
                known[own] = worst_case(own, network.costs)
            mean = sum(
                t.weight * known[own] for t, own in zip(network.commodities, usable, strict=True)
            )
            yield network.sizes[list(bought)].sum(), mean
