"""The yardstick for speed: Algorithm 1 as one would first write it, on NetworkX and PuLP's CBC.

It shares no code with routeplan, and works with PuLP 3 and 4.
"""

from itertools import pairwise

import networkx as nx
import pulp

SAFETY = "safety"  # a node that follows every target
# PuLP 3 ships a CBC; PuLP 4 finds the one that pulp[cbc] installs.
CBC_PATH = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)


def as_networkx(instance) -> nx.DiGraph:
    """The instance may have no parallel arcs."""
    graph = nx.DiGraph()
    columns = instance.tails, instance.heads, instance.nominal, instance.deviation
    for tail, head, nominal, deviation in zip(*(each.tolist() for each in columns), strict=True):
        graph.add_edge(tail, head, nominal=nominal, deviation=deviation, cost=nominal)
    for target in instance.targets:
        graph.add_edge(target, SAFETY, nominal=0.0, deviation=0.0, cost=0.0)
    return graph


def algorithm1(graph: nx.DiGraph, source: int, budget: float, k: int) -> tuple[list, float]:
    """The k paths of largest weight, each as its edges, and the bound for any number of paths."""
    paths, weights, worst_case = [], [], float("inf")
    while True:
        cost, nodes = nx.bidirectional_dijkstra(graph, source, SAFETY, weight="cost")
        path = list(pairwise(nodes))
        if cost > worst_case - 1e-4 or path in paths:
            break
        paths.append(path)
        worst_case, weights, shares = adversary(graph, paths, budget)
        for edge, share in shares.items():
            road = graph.edges[edge]
            road["cost"] = road["nominal"] + share * road["deviation"]
    for edge in shares:
        graph.edges[edge]["cost"] = graph.edges[edge]["nominal"]
    heaviest = sorted(range(len(paths)), key=weights.__getitem__, reverse=True)
    return [paths[number] for number in heaviest[:k]], worst_case


def adversary(graph: nx.DiGraph, paths: list, budget: float) -> tuple[float, list, dict]:
    """The most that the cheapest path can cost, the paths' weights, and each edge's delay share."""
    program = pulp.LpProblem("adversary", pulp.LpMinimize)
    cheapest = program.add_variable("cheapest", None, None)
    edges = dict.fromkeys(edge for path in paths for edge in path)
    share = {edge: program.add_variable(f"share{n}", 0, 1) for n, edge in enumerate(edges)}
    program.setObjective(-cheapest)
    program += pulp.lpSum(share.values()) <= budget, "budget"
    for number, path in enumerate(paths):
        nominal = sum(graph.edges[edge]["nominal"] for edge in path)
        delay = pulp.lpSum(graph.edges[edge]["deviation"] * share[edge] for edge in path)
        program += cheapest - delay <= nominal, f"path{number}"
    program.solve(pulp.COIN_CMD(path=CBC_PATH, msg=False))
    weights = [abs(program.get_constraint_by_name(f"path{n}").pi) for n in range(len(paths))]
    return cheapest.varValue, weights, {edge: each.varValue for edge, each in share.items()}
