"""The closures that cut a node off from the targets, where one closure stops several arcs.

The cuts of a node are those that all its arcs have in common, an arc's being its own closure and
the cuts of its head. These are the data-flow equations of dominators (Allen and Cocke), solved by
iteration. A dominator tree alone would miss the closure that takes two arcs to make a cut; it
serves to settle first, and far faster, the many nodes that nothing cuts off.
"""

from heapq import heapify, heappop, heappush

import numpy as np
from scipy.sparse import csgraph

from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.dominators import immediate_dominators
from routeplan.graphs.reach import reachable, weighted

Cuts = tuple[int, ...]  # closures, in the order in which a way to the targets meets them


def cut_closures(
    tails: Ints, heads: Ints, closure: Ints, targets: Flags, plain: Flags
) -> list[Cuts | None]:
    """Each node's cuts; None if it cannot reach a target at all.

    Among the `plain` nodes, a closure must stop no more than one arc and its reverse.
    """
    among = plain[tails] & plain[heads]
    free = targets | _two_ways(tails[among], heads[among], targets)
    cuts: list[Cuts | None] = [() if is_free else None for is_free in free.tolist()]
    tails, heads, closure = (column[~free[tails]] for column in (tails, heads, closure))
    if not len(tails):
        return cuts

    leaving: dict[int, list[tuple[int, int]]] = {}
    before: dict[int, list[int]] = {}
    for tail, head, own in zip(tails.tolist(), heads.tolist(), closure.tolist(), strict=True):
        leaving.setdefault(tail, []).append((own, head))
        before.setdefault(head, []).append(tail)
    # Nearest first: a node then seldom has to be settled again, and its cuts stay few.
    backwards = weighted(heads, tails, np.ones(len(tails)), len(free))
    steps = csgraph.dijkstra(backwards, indices=np.flatnonzero(free), min_only=True).tolist()
    waiting = set(tails[free[heads]].tolist())
    queue = [(steps[node], node) for node in waiting]
    heapify(queue)
    while queue:
        _, node = heappop(queue)
        waiting.remove(node)
        found, known = common_cuts(leaving[node], cuts), cuts[node]
        if known is None or len(found) < len(known):
            cuts[node] = found
            for tail in before.get(node, ()):
                if tail not in waiting and cuts[tail] != ():
                    waiting.add(tail)
                    heappush(queue, (steps[tail], tail))
    return cuts


def common_cuts(arcs: list[tuple[int, int]], cuts: list[Cuts | None]) -> Cuts:
    """Those of arcs given as (closure, head), of which at least one must lead to a target."""
    ways = [(own, *onward) for own, head in arcs if (onward := cuts[head]) is not None]
    shortest = min(ways, key=len)
    common = set(shortest).intersection(*ways)
    return tuple(dict.fromkeys(own for own in shortest if own in common))


def _two_ways(tails: Ints, heads: Ints, targets: Flags) -> Flags:
    """The nodes that no one arc cuts off: with a node in mid-arc, none such dominates them."""
    nodes, ends = len(targets), np.flatnonzero(targets)
    middles, root = nodes + np.arange(len(tails)), nodes + len(tails)
    dominator = immediate_dominators(
        np.r_[heads, middles, np.full(len(ends), root)], np.r_[middles, tails, ends], root, root + 1
    )[:nodes]
    below_a_node = np.flatnonzero((dominator >= 0) & (dominator < nodes))
    return reachable(dominator[below_a_node], below_a_node, dominator == root)
