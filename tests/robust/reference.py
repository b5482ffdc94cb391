"""Slow, plain answers that share no code with the solver, and small seeded instances."""

from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from routeplan.robust import Budgeted, ShortestPath


class Case(NamedTuple):
    tails: np.ndarray
    heads: np.ndarray
    targets: list[int]
    items: np.ndarray
    nominal: np.ndarray
    deviation: np.ndarray
    budget: float

    @property
    def paths(self):
        return ShortestPath(self.tails, self.heads, 0, self.targets, items=self.items)

    @property
    def costs(self):
        return Budgeted(self.nominal, self.deviation, self.budget)

    def all_paths(self):
        """Every simple path from node 0 to the first target that it meets, as tuples of items."""
        graph = nx.MultiDiGraph()
        graph.add_nodes_from([0, *self.targets])
        for arc, (tail, head) in enumerate(zip(self.tails, self.heads, strict=True)):
            if tail not in self.targets:
                graph.add_edge(tail, head, key=arc)
        found = nx.all_simple_edge_paths(graph, 0, self.targets)
        return sorted({tuple(int(self.items[arc]) for _, _, arc in path) for path in found})

    def worst_case(self, solutions):
        ones = np.ones((1, len(self.nominal)))
        return worst_case(solutions, self.nominal, np.diag(self.deviation), ones, [self.budget])


def random_case(seed, *, nodes=6, arcs=12, shared_items=False):
    """A graph with a path through all nodes, and with loops and parallel arcs by chance."""
    rng = np.random.default_rng(seed)
    ends = rng.integers(0, nodes, (2, arcs - nodes + 1))
    forwards = rng.random(ends.shape[1]) < 0.8
    ends = np.where(forwards, np.sort(ends, axis=0), ends)
    tails, heads = np.c_[[np.arange(nodes - 1), np.arange(1, nodes)], ends]
    items = rng.integers(0, arcs * 2 // 3, arcs) if shared_items else np.arange(arcs)
    nominal = rng.uniform(0.5, 1.5, arcs) * np.maximum(1, heads - tails)
    deviation = rng.uniform(0, 8, arcs) * (rng.random(arcs) < 0.9)
    targets = [nodes - 1, nodes - 2][: rng.integers(1, 3)]
    return Case(tails, heads, targets, items, nominal, deviation, rng.choice([0.6, 1, 1.5, 2, 3]))


def worst_case(solutions, nominal, loadings, matrix, limits):
    """The adversary's LP, with a variable for every factor."""
    counts = np.array([np.bincount(np.array(s, int), minlength=len(nominal)) for s in solutions])
    factors = loadings.shape[1]
    answer = linprog(
        np.r_[-1, np.zeros(factors)],
        A_ub=np.block(
            [[np.ones((len(counts), 1)), -counts @ loadings], [np.zeros((len(limits), 1)), matrix]]
        ),
        b_ub=np.r_[counts @ nominal, limits],
        bounds=[(None, None)] + [(0, 1)] * factors,
    )
    return -answer.fun


def brute_force(solutions, k, worst_case_of):
    return min(map(worst_case_of, combinations(solutions, min(k, len(solutions)))))
