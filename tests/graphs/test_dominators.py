import networkx as nx
import numpy as np
import pytest

from routeplan.graphs.dominators import immediate_dominators


@pytest.mark.parametrize("arcs_a_node", [0, 1, 1.5, 2, 4])
def test_dominators_are_those_of_networkx(arcs_a_node):
    random = np.random.default_rng(0)
    for nodes in [*range(1, 60), 500]:
        tails, heads = random.integers(nodes, size=(2, int(arcs_a_node * nodes)))
        root = int(random.integers(nodes))
        graph = nx.DiGraph(zip(tails.tolist(), heads.tolist(), strict=True))
        graph.add_node(root)
        known = nx.immediate_dominators(graph, root) | {root: root}
        found = immediate_dominators(tails, heads, root, nodes)
        assert found.tolist() == [known.get(node, -1) for node in range(nodes)]


def test_a_long_two_way_chain_needs_no_recursion():
    near, far = np.arange(100_000), np.arange(1, 100_001)
    found = immediate_dominators(np.r_[near, far], np.r_[far, near], 0, 100_001)
    assert (found[1:] == near).all()
