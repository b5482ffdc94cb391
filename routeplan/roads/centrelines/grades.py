"""Grade separation: many files split their lines wherever they cross, under a bridge too."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from shapely import LineString

from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads.centrelines.noding import Vertices
from routeplan.roads.rules.access import Tags

_STRAIGHT_ON = -0.5  # the cosine between two arms of a road that goes through: over 120 degrees


class Centreline(NamedTuple):
    line: LineString  # in WGS 84
    tags: Tags  # in OpenStreetMap's words
    level: int = 0  # above 0 on a bridge, and below it in a tunnel
    end_levels: tuple[int, int] = (0, 0)  # where a file gives them, only equal ones meet


def separate_grades(vertices: Vertices, roads: Sequence[Centreline]) -> Ints:
    """A node for each vertex: its meeting, unless roads there pass over one another."""
    first, last = np.array([road.end_levels for road in roads])[vertices.line].T
    between = np.minimum(first, last)
    end_level = np.select([vertices.is_first, vertices.is_last], [first, last], between)
    node = _numbered(vertices.meeting, end_level)

    kinds = np.array([road.tags["highway"] for road in roads])[vertices.line]
    # No street crosses a motorway on the level, unless a ramp shows that the point is a junction.
    has_ramp = np.bincount(node, np.char.endswith(kinds, "_link"))[node] > 0
    level = np.array([road.level for road in roads])[vertices.line]
    deck = 2 * level + ((kinds == "motorway") & ~has_ramp)

    mixed = np.bincount(node, deck != deck[np.unique(node, return_index=True)[1]][node]) > 0
    members = defaultdict(list)
    for vertex in np.flatnonzero(mixed[node]).tolist():
        members[node[vertex]].append(vertex)
    apart = np.zeros_like(deck)
    for here in members.values():
        decks = set(deck[here].tolist())
        through = [d for d in decks if _goes_through(vertices, [v for v in here if deck[v] == d])]
        if len(through) > 1:  # else a bridge ends here, and meets the road that leads on to it
            apart[here] = np.where(np.isin(deck[here], through), deck[here], min(through, key=abs))
    return _numbered(node, apart)


def _goes_through(vertices: Vertices, here: list[int]) -> bool:
    arms = [arm for v in here for step in (-1, 1) if (arm := _arm(vertices, v, step)) is not None]
    return any(one @ other < _STRAIGHT_ON for one in arms for other in arms)


def _arm(vertices: Vertices, vertex: int, step: int) -> Floats | None:
    """The direction in which a line leaves a meeting; None if it ends there."""
    other = vertex + step
    while 0 <= other < len(vertices) and vertices.line[other] == vertices.line[vertex]:
        if vertices.meeting[other] != vertices.meeting[vertex]:
            away = vertices.xy[other] - vertices.xy[vertex]
            return np.asarray(away / np.hypot(*away))
        other += step
    return None


def _numbered(group: Ints, level: Ints) -> Ints:
    level = level - level.min()
    return np.unique(group * (level.max() + 1) + level, return_inverse=True)[1]
