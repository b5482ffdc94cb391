"""Changing a network's pieces while its turn restrictions keep their meaning."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from routeplan.graphs.arrays import Flags, Ints
from routeplan.roads.network import Control, Junctions, Network, Segments, objects

_SHORTEST_PART_M = 0.5


def split(network: Network, cuts: Iterable[tuple[int, float]]) -> tuple[Network, list[int]]:
    """Cut roads, each at a fraction of a piece's shape. Also gives the junctions at the cuts."""
    pieces, junctions = network.segments, network.junctions
    fractions: dict[int, set[float]] = defaultdict(set)
    at_cuts = []
    for row, fraction in cuts:
        if min(fraction, 1 - fraction) * pieces.length_m[row] > _SHORTEST_PART_M:
            fractions[row].add(round(fraction, 7))
        else:
            at_cuts.append(int(pieces.head[row] if fraction > 0.5 else pieces.tail[row]))
    if not fractions:
        return network, at_cuts

    affected = np.isin(pieces.road, pieces.road[list(fractions)])
    directions = defaultdict(list)
    for row in np.flatnonzero(affected).tolist():
        directions[pieces.road[row]].append(row)
    points: list[shapely.Point] = []
    parts = []  # the old row, tail, head, road, share of the length, shape
    next_road = int(pieces.road.max()) + 1
    for row, inner in sorted(fractions.items()):
        shape, marks = pieces.shape[row], [0.0, *sorted(inner), 1.0]
        added = len(junctions) + len(points) + np.arange(len(inner))
        points += list(shapely.line_interpolate_point(shape, marks[1:-1], normalized=True))
        ends = pairwise([pieces.tail[row], *added, pieces.head[row]])
        along = [
            (tail, head, next_road + i, b - a, substring(shape, a, b, normalized=True))
            for i, ((tail, head), (a, b)) in enumerate(zip(ends, pairwise(marks), strict=True))
        ]
        back = [(h, t, road, share, line.reverse()) for t, h, road, share, line in along[::-1]]
        next_road += len(along)
        for old in directions[pieces.road[row]]:
            parts += [(old, *part) for part in (along if old == row else back)]

    olds, tails, heads, roads, shares, shapes = zip(*parts, strict=True)
    whole = pieces.take(np.array(olds))
    new_pieces = replace(
        whole,
        tail=np.array(tails),
        head=np.array(heads),
        road=np.array(roads),
        length_m=whole.length_m * shares,
        time_s=whole.time_s * shares,
        shape=objects(shapes),
        control=np.where(whole.head == heads, whole.control, Control.NONE),
    )
    lon, lat = shapely.get_coordinates(points).T
    ids = objects(f"{y:.7f},{x:.7f}" for x, y in zip(lon, lat, strict=True))
    grown = junctions.extended(Junctions(ids, lon, lat, np.zeros(len(ids), dtype=bool)))
    network = rebuild(replace(network, junctions=grown), affected, new_pieces, np.array(olds))
    return network, [*at_cuts, *range(len(junctions), len(grown))]


def rebuild(network: Network, dropped: Flags, added: Segments, parts_of: Ints) -> Network:
    """`parts_of` gives the old row of which each added piece is a part, in order, or else -1."""
    kept = np.flatnonzero(~dropped)
    bans = network.banned_turns
    if bans:
        origin = np.concatenate([kept, parts_of])
        rows = defaultdict(list)
        for row in np.flatnonzero(np.isin(origin, np.concatenate(bans))).tolist():
            rows[origin[row]].append(row)
        bans = tuple(
            (rows[ban[0]][-1], *(row for via in ban[1:-1] for row in rows[via]), rows[ban[-1]][0])
            for ban in bans
            if all(old in rows for old in ban)
        )
    return replace(network, segments=network.segments.take(kept).extended(added), banned_turns=bans)
