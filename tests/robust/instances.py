"""The shortest-path family of Hanasusanto, Kuhn and Wiesemann (2015): drawn, or from a file."""

import re

import networkx as nx
import numpy as np

from routeplan.robust import Budgeted, ShortestPath


class Euclidean:
    """An arc costs its length, and a delay half as much again."""

    def __init__(self, points, tails, heads, source, target):
        self.tails, self.heads, self.source, self.targets = tails, heads, int(source), [int(target)]
        self.nominal = np.hypot(*(points[tails] - points[heads]).T)
        self.deviation = self.nominal / 2

    def paths(self):
        return ShortestPath(self.tails, self.heads, self.source, self.targets)

    def costs(self, budget):
        return Budgeted(self.nominal, self.deviation, budget)


def random_instance(nodes, seed):
    """Between the farthest two points, by the closest 30% of the pairs, towards the target."""
    rng = np.random.default_rng([nodes, seed])
    while True:
        points = rng.uniform(0, 10, (nodes, 2))
        apart = np.hypot(*(points[:, None] - points).T)
        source, target = divmod(int(apart.argmax()), nodes)
        nearer = np.greater.outer(apart[target], apart[target])
        arcs = nearer & (apart <= np.quantile(apart[nearer], 0.3))
        if nx.has_path(nx.DiGraph(arcs), source, target):
            return Euclidean(points, *arcs.nonzero(), source, target)


def published_instance(path):
    _, *parts = re.split(r"^([A-Za-z].*?)\s*$", path.read_text(), flags=re.M)
    text = dict(zip(parts[::2], parts[1::2], strict=True))
    points, incidence, source, target = (
        np.loadtxt(text[title].splitlines())
        for title in ("Coords", "Incidencematrix", "StartNode", "TargetNode")
    )
    return Euclidean(
        points, incidence.argmax(axis=1), incidence.argmin(axis=1), source - 1, target - 1
    )
