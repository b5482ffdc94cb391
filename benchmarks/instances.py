"""Instances for the solver's benchmarks: read from a folder, or generated from a seed."""

import importlib
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust import Budgeted, MinKnapsack, ShortestPath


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

    Of points in a square, the trip joins the farthest two. The closest 30% of all pairs have an
    arc, which leads towards the target.
    """
    rng = np.random.default_rng([nodes, seed])
    while True:
        points = rng.uniform(0, 10, (nodes, 2))
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        source, target = np.unravel_index(apart.argmax(), apart.shape)
        towards = apart[target][:, None] > apart[target]
        tails, heads = np.where(towards & (apart <= np.quantile(apart[towards], 0.3)))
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


def random_knapsack(items: int, seed: int) -> tuple[MinKnapsack, np.ndarray, np.ndarray]:
    """The paper's family, with its nominal costs and deviations."""
    rng = np.random.default_rng([items, seed])
    nominal, weights = rng.integers(1, 101, (2, items))
    return MinKnapsack(weights, 0.35 * weights.sum()), nominal, rng.integers(1, nominal + 1)


def street_grid(side: int, seed: int) -> PathInstance:
    """Two-way blocks of 8 to 25 s, with an avenue at half that on every tenth line.

    The trip runs from the middle to the corners. A delay is the time again plus five minutes.
    """
    rng = np.random.default_rng([side, seed])
    row, column = np.divmod(np.arange(side * side), side)
    east, south = np.flatnonzero(column < side - 1), np.flatnonzero(row < side - 1)
    starts, ends = np.r_[east, south], np.r_[east + 1, south + side]
    avenue = np.r_[row[east], column[south]] % 10 == 0
    seconds = np.tile(rng.uniform(8, 25, len(starts)) / (1 + avenue), 2)
    middle, corners = side // 2 * (side + 1), [0, side - 1, side * (side - 1), side * side - 1]
    tails, heads = np.r_[starts, ends], np.r_[ends, starts]
    return PathInstance(tails, heads, middle, corners, seconds, seconds + 300)


def load_baseline(folder: Path) -> ModuleType:
    """The baseline is a separate program: `baseline.py`, with `town`, `graph_of`, `algorithm1`."""
    if not (folder / "baseline.py").is_file():
        raise SystemExit(f"{folder} holds no baseline.py")
    sys.path.insert(0, str(folder))
    sys.dont_write_bytecode = True
    return importlib.import_module("baseline")


def baseline_town(baseline: ModuleType, side: int, seed: int) -> PathInstance:
    return PathInstance(**vars(baseline.town(side, seed)))
