"""What can be reached from where, on graphs given as arrays of arcs."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph, csr_array

from routeplan.graphs.arrays import Flags, Floats, Ints


def reachable(tails: Ints, heads: Ints, starts: Flags) -> Flags:
    """The nodes that can be reached from any start. Swap tails and heads to look backwards."""
    root, first = len(starts), np.flatnonzero(starts)
    graph = _linked(np.r_[tails, np.full(len(first), root)], np.r_[heads, first], root + 1)
    found = np.zeros(root + 1, dtype=bool)
    found[csgraph.breadth_first_order(graph, root, return_predecessors=False)] = True
    return found[:root]


def components(tails: Ints, heads: Ints, nodes: int, *, strong: bool = False) -> Ints:
    graph, connection = _linked(tails, heads, nodes), "strong" if strong else "weak"
    return np.asarray(csgraph.connected_components(graph, connection=connection)[1], np.int64)


def weighted(tails: Ints, heads: Ints, weights: Floats, nodes: int) -> csr_array:
    """A graph for SciPy's searches. Of parallel arcs it keeps the lightest; SciPy adds them up."""
    order = np.argsort(weights, kind="stable")
    kept = order[np.unique((tails * nodes + heads)[order], return_index=True)[1]]
    ends = (tails[kept].astype(np.int32), heads[kept].astype(np.int32))
    return csr_array((weights[kept], ends), shape=(nodes, nodes))


def grouped(keys: Ints, count: int) -> list[Ints]:
    """For each key from 0, the positions that hold it. Negative keys are left out."""
    order = np.argsort(keys, kind="stable")
    bounds = np.searchsorted(keys[order], np.arange(count + 1)).tolist()
    return [order[first:last] for first, last in pairwise(bounds)]


def _linked(tails: Ints, heads: Ints, nodes: int) -> csr_array:
    return csr_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
