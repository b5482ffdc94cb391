"""Instances for the solver's benchmarks: read from a folder, or generated from a seed."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routeplan.errors import InfeasibleError
from routeplan.robust import Budgeted, MinKnapsack, ShortestPath

ARTERIAL_EVERY = 8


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


def road_network(side: int, seed: int) -> PathInstance:
    """A town of `side` × `side` junctions, from its middle to any of its corners.

    A delay is the time again plus five minutes, as in `routeplan build`.
    """
    streets = street_grid(side, seed)
    time_s = np.tile(streets.length_m / np.where(streets.arterial, 60, 30) * 3.6, 2)
    tails, heads = np.r_[streets.starts, streets.ends], np.r_[streets.ends, streets.starts]
    middle = side // 2 // ARTERIAL_EVERY * ARTERIAL_EVERY * (side + 1)
    corners = [0, side - 1, side * (side - 1), side * side - 1]
    return PathInstance(tails, heads, middle, corners, time_s, time_s + 300)


class Streets(NamedTuple):
    """Two-way blocks between junctions, which are numbered row by row."""

    starts: np.ndarray
    ends: np.ndarray
    length_m: np.ndarray
    line: np.ndarray  # the row, or `side` plus the column
    arterial: np.ndarray


def street_grid(side: int, seed: int) -> Streets:
    """Blocks of 60 to 200 m, with arterials among them and all round.

    A quarter of the other blocks are missing, which leaves dead ends and detours.
    """
    rng = np.random.default_rng([side, seed])
    row, column = np.divmod(np.arange(side * side), side)
    east, south = np.flatnonzero(column < side - 1), np.flatnonzero(row < side - 1)
    line = np.r_[row[east], side + column[south]]
    arterial = (line % side % ARTERIAL_EVERY == 0) | (line % side == side - 1)
    built = arterial | (rng.random(len(line)) >= 0.25)
    blocks = np.r_[east, south], np.r_[east + 1, south + side], rng.uniform(60, 200, len(line))
    return Streets(*(values[built] for values in (*blocks, line, arterial)))
