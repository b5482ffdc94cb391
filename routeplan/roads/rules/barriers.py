"""Barriers become short pieces of road, so that those on either side still leave by their own."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routeplan.graphs.arrays import Floats, Ints
from routeplan.progress import Notes
from routeplan.roads import lines
from routeplan.roads.network import Access, Junctions, Network, objects
from routeplan.roads.rules.access import Tags, barrier_access, is_doubtful_gate
from routeplan.roads.rules.tags import a_few_streets

REACH_M = 1.0  # how far a barrier's own piece extends along each road
POST_MARK = "~"  # in the id of the junction where such a piece ends


def add_barriers(
    network: Network, barriers: Mapping[int, Tags], notes: Notes
) -> tuple[Network, Ints]:
    """`barriers` are by junction. Also gives the old piece that each new piece comes from."""
    _note_doubtful_gates(network, barriers, notes)
    access = np.zeros(len(network.junctions), dtype=np.int64)
    for junction, tags in barriers.items():
        access[junction] = barrier_access(tags, network.mode)
    pieces = network.segments
    touched = (access[pieces.tail] > 0) | (access[pieces.head] > 0)
    if not touched.any():
        return network, np.arange(len(pieces))

    posts: dict[tuple[int, float, float], int] = {}  # new junctions, by barrier and place

    def post(barrier: int, at: Floats, toward: Floats) -> tuple[int, Floats]:
        hop_m = float(lines.distance_m(at, toward))
        point = at + (toward - at) * REACH_M / max(hop_m, 3 * REACH_M)
        return posts.setdefault((barrier, point[0], point[1]), len(access) + len(posts)), point

    parts = []  # old piece, tail, head, points, the barrier's access
    for row in np.flatnonzero(touched):
        tail, head = pieces.tail[row], pieces.head[row]
        old = np.array(pieces.shape[row].coords)
        points = old.copy()
        if access[tail]:
            barrier = tail
            tail, points[0] = post(barrier, old[0], old[1])
            parts.append((row, barrier, tail, np.array([old[0], points[0]]), access[barrier]))
        if access[head]:
            barrier = head
            head, points[-1] = post(barrier, old[-1], old[-2])
            parts.append((row, head, barrier, np.array([points[-1], old[-1]]), access[barrier]))
        parts.append((row, tail, head, points, 0))

    rows, tails, heads, shapes, limits = zip(*parts, strict=True)
    origin, counts = np.array(rows), np.array([len(shape) for shape in shapes])
    points, whole = np.concatenate(shapes), pieces.take(origin)
    drawn_m = lines.lengths_m(points, counts) + 1e-9
    share = drawn_m / np.bincount(origin, weights=drawn_m)[origin]
    ends = np.column_stack([whole.road, np.minimum(tails, heads), np.maximum(tails, heads)])
    added = replace(
        whole,
        tail=np.array(tails),
        head=np.array(heads),
        road=pieces.road.max() + 1 + np.unique(ends, axis=0, return_inverse=True)[1].ravel(),
        access=np.maximum(whole.access, limits),
        length_m=whole.length_m * share,
        time_s=whole.time_s * share,
        shape=lines.to_shapes(points, counts),
    )
    split = replace(
        network,
        junctions=network.junctions.extended(_post_junctions(list(posts), network.junctions)),
        segments=pieces.take(~touched).extended(added),
    )
    return split, np.concatenate([np.flatnonzero(~touched), origin])


def _post_junctions(posts: list[tuple[int, float, float]], junctions: Junctions) -> Junctions:
    """Each is named after its barrier, and numbered from west to east."""
    count: dict[int, int] = defaultdict(int)
    names = {}
    for post in sorted(posts):
        count[post[0]] += 1
        names[post] = f"{junctions.id[post[0]]}{POST_MARK}{count[post[0]]}"
    _, lon, lat = np.array(posts).T
    return Junctions(objects(map(names.get, posts)), lon, lat, np.zeros(len(posts), dtype=bool))


def _note_doubtful_gates(network: Network, barriers: Mapping[int, Tags], notes: Notes) -> None:
    public = network.segments.take(network.segments.access == Access.OPEN)
    roads = public.road_ends(len(network.junctions))
    gates = [
        at
        for at, tags in barriers.items()
        if roads[at] > 1 and is_doubtful_gate(tags, network.mode)
    ]
    if gates:
        beside = public.names[np.isin(public.tail, gates)]
        notes.add(
            "Gates that the map does not mark as locked or private are taken to be open "
            f"({len(gates)} in all{a_few_streets(beside)}). Close any that is kept shut."
        )
