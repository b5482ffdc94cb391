"""Instances for the solver's benchmarks: read from a folder, or generated from a seed."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust import Budgeted, ShortestPath


@dataclass(frozen=True)
class PathInstance:
    tails: np.ndarray
    heads: np.ndarray
    source: int
    targets: list[int]
    nominal: np.ndarray
    deviation: np.ndarray

    def paths(self) -> ShortestPath:
        return ShortestPath(self.tails, self.heads, self.source, self.targets)

    def costs(self, budget: float) -> Budgeted:
        return Budgeted(self.nominal, self.deviation, budget)


def read_instance(path: Path) -> PathInstance:
    """A file of github.com/mjposs/min-max-min: titles, each followed by lines of numbers."""
    sections: dict[str, list[list[str]]] = {}
    for line in filter(str.strip, path.read_text().splitlines()):
        if line[0].isalpha():
            rows = sections[line.strip()] = []
        else:
            rows.append(line.split())
    points = np.array(sections["Coords"], dtype=float)
    incidence = np.array(sections["Incidencematrix"], dtype=float)
    source, target = (int(sections[title][0][0]) - 1 for title in ("StartNode", "TargetNode"))
    return _euclidean(
        points, np.where(incidence > 0)[1], np.where(incidence < 0)[1], source, target
    )


def random_instance(nodes: int, seed: int) -> PathInstance:
    """The family of Hanasusanto, Kuhn and Wiesemann (2015).

    Points in a square; the shortest 30% of all pairs are arcs; the trip joins the farthest pair.
    """
    rng = np.random.default_rng([nodes, seed])
    while True:
        points = rng.uniform(0, 10, (nodes, 2))
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        source, target = np.unravel_index(apart.argmax(), apart.shape)
        np.fill_diagonal(apart, np.inf)
        tails, heads = np.where(apart <= np.quantile(apart[apart < np.inf], 0.3))
        instance = _euclidean(points, tails, heads, int(source), int(target))
        try:
            instance.paths().cheapest(instance.nominal)
        except InfeasibleError:
            continue
        return instance


def path_instances(folder: Path | None, nodes: int, count: int) -> list[PathInstance]:
    """The first `count` instances of a size from `folder`, or generated ones if it is None."""
    if folder is None:
        return [random_instance(nodes, seed) for seed in range(count)]
    return [read_instance(folder / f"{number + 1}_{nodes}.txt") for number in range(count)]


def _euclidean(points, tails, heads, source, target) -> PathInstance:
    length = np.linalg.norm(points[tails] - points[heads], axis=1)
    return PathInstance(tails, heads, source, [target], length, length / 2)
