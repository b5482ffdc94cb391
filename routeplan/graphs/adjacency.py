"""Adjacency lists in two arrays, for the compiled searches."""

import numpy as np

from routeplan.graphs.arrays import Ints
from routeplan.graphs.compiled import compiled


def adjacency(tails: Ints, nodes: int) -> tuple[Ints, Ints]:
    """`first` and `arcs`, such that the arcs from node n are `arcs[first[n]:first[n + 1]]`."""
    first = np.zeros(nodes + 1, np.int64)
    np.bincount(tails, minlength=nodes).cumsum(out=first[1:])
    arcs = np.empty(len(tails), np.int64)
    _counting_sort(np.ascontiguousarray(tails, np.int64), first.copy(), arcs)
    return first, arcs


@compiled
def _counting_sort(tails: Ints, free: Ints, arcs: Ints) -> None:
    """NumPy's stable sort, and SciPy's sparse arrays, would take as long as a whole search."""
    for arc in range(len(tails)):
        arcs[free[tails[arc]]] = arc
        free[tails[arc]] += 1
