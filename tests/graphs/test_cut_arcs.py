import networkx as nx
import numpy as np
import pytest

from routeplan.graphs.cut_arcs import cut_closures

NODES, PLAIN = 14, 8


@pytest.mark.parametrize("seed", range(40))
def test_the_cuts_are_those_found_by_making_each_closure_in_turn(seed):
    random = np.random.default_rng(seed)
    tails, heads = random.integers(0, NODES, (2, 30))
    plain, targets = np.arange(NODES) < PLAIN, np.isin(range(NODES), [0, NODES - 1][: 1 + seed % 2])
    among_plain = plain[tails] & plain[heads]
    closure = np.where(among_plain, np.arange(30), random.integers(0, 6, 30))

    def safe_without(closed):
        graph = nx.DiGraph(zip(tails[closure != closed], heads[closure != closed], strict=True))
        graph.add_edges_from((target, "safety") for target in np.flatnonzero(targets))
        return nx.ancestors(graph, "safety")

    safe = {closed: safe_without(closed) for closed in [-1, *closure]}
    for node, cuts in enumerate(cut_closures(tails, heads, closure, targets, plain)):
        expected = sorted(closed for closed in safe if node not in safe[closed])
        assert (cuts and sorted(cuts)) == (expected or () if node in safe[-1] else None)
