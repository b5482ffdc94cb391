"""Dominators by Lengauer and Tarjan's method, in O(m log n) and without recursion.

igraph's take three times as long on a county, and importing it costs every run 0.7 s where
Matplotlib is installed. SciPy has none.
"""

import numpy as np

from routeplan.graphs.adjacency import adjacency
from routeplan.graphs.arrays import Ints
from routeplan.graphs.compiled import compiled


def immediate_dominators(tails: Ints, heads: Ints, root: int, nodes: int) -> Ints:
    """For each node, the last other node that lies on every path to it from `root`.

    The root has itself, and a node that cannot be reached has -1.
    """
    tails, heads = np.asarray(tails, dtype=np.int64), np.asarray(heads, dtype=np.int64)
    # From here on, a node goes by its place in a depth-first search.
    place, parent = np.full(nodes, -1), np.zeros(nodes, dtype=np.int64)
    first, arcs = adjacency(tails, nodes)
    count = _search(first, first.copy(), heads[arcs], int(root), place, parent)
    reached = np.flatnonzero(place >= 0)
    node_at = reached[place[reached].argsort()]

    live = place[tails] >= 0
    first, arcs = adjacency(place[heads[live]], count)
    predecessors = place[tails[live]][arcs]
    parent = place[parent[node_at]]
    parent[0] = 0
    semi, label = np.arange(count), np.arange(count)
    ancestor, bucket, after, stack, dominator = np.full((5, count), -1)
    _dominate(first, predecessors, parent, semi, label, ancestor, bucket, after, stack, dominator)

    answer = np.full(nodes, -1)
    answer[node_at] = node_at[dominator]
    return answer


@compiled
def _search(first: Ints, at: Ints, successors: Ints, root: int, place: Ints, parent: Ints) -> int:
    """Depth first. `at` is each node's next arc to try. Gives the number of nodes reached."""
    place[root], count, node = 0, 1, root
    while node != root or at[root] < first[root + 1]:
        if at[node] == first[node + 1]:
            node = parent[node]
            continue
        successor = successors[at[node]]
        at[node] += 1
        if place[successor] < 0:
            place[successor], parent[successor] = count, node
            count += 1
            node = successor
    return count


@compiled
def _dominate(
    first: Ints,
    predecessors: Ints,
    parent: Ints,
    semi: Ints,
    label: Ints,
    ancestor: Ints,
    bucket: Ints,
    after: Ints,
    stack: Ints,
    dominator: Ints,
) -> None:
    """The simple version, with path compression alone. `bucket` and `after` are linked lists."""

    def least_above(node: int) -> int:
        """The linked ancestor with the least semidominator; the path is compressed on the way."""
        depth, top = 0, node
        while ancestor[top] >= 0 and ancestor[ancestor[top]] >= 0:
            stack[depth] = top
            depth, top = depth + 1, ancestor[top]
        while depth:
            depth -= 1
            below = stack[depth]
            if semi[label[ancestor[below]]] < semi[label[below]]:
                label[below] = label[ancestor[below]]
            ancestor[below] = ancestor[ancestor[below]]
        least: int = label[node]
        return least

    for node in range(len(parent) - 1, 0, -1):
        for arc in range(first[node], first[node + 1]):
            offer = semi[least_above(predecessors[arc])]
            if offer < semi[node]:
                semi[node] = offer
        after[node], bucket[semi[node]] = bucket[semi[node]], node
        above = ancestor[node] = parent[node]
        waiting, bucket[above] = bucket[above], -1
        while waiting >= 0:
            least = least_above(waiting)
            dominator[waiting] = least if semi[least] < semi[waiting] else above
            waiting = after[waiting]
    dominator[0] = 0
    for node in range(1, len(parent)):
        if dominator[node] != semi[node]:
            dominator[node] = dominator[dominator[node]]
