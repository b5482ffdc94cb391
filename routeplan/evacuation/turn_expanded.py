"""The graph of legal moves: the roads, expanded by what a driver has done so far."""

import numpy as np
from scipy.sparse import csgraph

from routeplan.evacuation.problem import RouteGraph
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import components, grouped, reachable, weighted
from routeplan.hazard.exposure import Exposure
from routeplan.roads.network import Access, Network


def turn_expanded_graph(network: Network, safe: Flags, *, assumed: bool) -> RouteGraph:
    """Moves that keep to closures, turn restrictions and private roads."""
    graph = _with_turns(network, safe)
    segments, public = network.segments, _public_junctions(network, safe if assumed else None)
    if public.all() and not (segments.access == Access.LOCAL).any():
        return graph
    leaving, passing, arriving = range(3)
    from_public, to_public = public[segments.tail], public[segments.head]
    moves = [
        (leaving, leaving, ~from_public & ~to_public),
        (leaving, passing, ~from_public & to_public),
        (passing, passing, from_public & (segments.access == Access.OPEN)),
        (passing, arriving, from_public & ~to_public),
        (arriving, arriving, ~from_public & ~to_public),
    ]
    return _layered(graph, moves, np.where(public, passing, leaving))


def clear_of_hazard(
    graph: RouteGraph, network: Network, exposure: Exposure, existing: Flags
) -> RouteGraph:
    """Only the moves that enter the hazard no more often than a driver must on existing roads."""
    if not exposure.share.any():
        return _trimmed(graph)
    escaping, clear = range(2)
    segments, exposed = network.segments, exposure.share > 0
    from_near, to_near = exposure.near[segments.tail], exposure.near[segments.head]
    moves = [
        (escaping, escaping, from_near & to_near),
        (escaping, clear, from_near & ~to_near),
        (clear, escaping, exposed & to_near),
        (clear, clear, ~(exposed & to_near)),
    ]
    nodes = len(graph.junction)
    graph = _layered(graph, moves, np.where(exposure.inside, escaping, clear))
    entry = exposed[graph.segment] & (graph.tails // nodes == clear)
    needed = _fewest(graph, entry, existing[graph.segment])
    if not existing.all():
        needed = np.where(np.isinf(needed), _fewest(graph, entry, np.ones_like(entry)), needed)
    return _trimmed(graph.with_arcs(entry + needed[graph.heads] <= needed[graph.tails]))


def _with_turns(network: Network, safe: Flags) -> RouteGraph:
    """A node for each junction, and one for each start of a banned run of segments."""
    segments, count = network.segments, len(network.junctions)
    usable = segments.access <= Access.LOCAL
    banned = set(network.banned_turns or ()) | _double_u_turns(network)
    starts = sorted({run[:size] for run in banned for size in range(1, len(run))})
    node = {start: number for number, start in enumerate(starts, count)}
    leaving = grouped(np.where(usable, segments.tail, -1), count) if starts else []

    heads, arcs = segments.head.copy(), []
    for start in starts:
        if len(start) == 1:
            heads[start] = node[start]
        for onward in leaving[segments.head[start[-1]]].tolist():
            endings = [(*start[skipped:], onward) for skipped in range(len(start) + 1)]
            if banned.isdisjoint(endings):
                head = next((node[run] for run in endings if run in node), segments.head[onward])
                arcs.append((node[start], head, onward))
    plain = np.column_stack([segments.tail, heads, np.arange(len(segments))])[usable]
    tails, heads, segment = np.vstack([plain, *arcs]).T
    junction = np.r_[np.arange(count), segments.head[[start[-1] for start in starts]]]
    return RouteGraph(
        tails, heads, segment, junction, np.flatnonzero(safe[junction]), np.arange(count)
    )


def _double_u_turns(network: Network) -> set[tuple[int, ...]]:
    """Driving a restriction's via road there, back and there again would seem to lift it."""
    segments = network.segments
    vias = {via for run in network.banned_turns or () for via in run[1:-1]}
    directions = grouped(segments.road, int(segments.road.max()) + 1) if vias else []
    return {
        (via, back, via)
        for via in vias
        for back in directions[segments.road[via]].tolist()
        if back != via and segments.tail[back] == segments.head[via]
    }


def _public_junctions(network: Network, exits: Flags | None) -> Flags:
    """Those on the public network, rather than on private roads or behind them.

    Closed roads count, so that a closure never opens a private road to through traffic.
    """
    segments, count = network.segments, len(network.junctions)
    public = segments.access != Access.LOCAL
    part = components(segments.tail[public], segments.head[public], count)
    if exits is not None:
        return np.isin(part, part[exits])
    length_m = np.bincount(part[segments.tail[public]], segments.length_m[public], count)[part]
    island = components(segments.tail, segments.head, count)
    longest = np.zeros(count)
    np.maximum.at(longest, island, length_m)
    return np.asarray((length_m == longest[island]) & (length_m > 0))


def _layered(graph: RouteGraph, moves: list[tuple[int, int, Flags]], first: Ints) -> RouteGraph:
    """Copies of a graph, joined by moves: (from which copy, to which, by which segments)."""
    nodes, layers = len(graph.junction), 1 + max(max(move[:2]) for move in moves)
    arcs = np.column_stack([graph.tails, graph.heads, graph.segment])
    copies = [arcs[by[graph.segment]] + (a * nodes, b * nodes, 0) for a, b, by in moves]
    tails, heads, segment = np.vstack(copies).T
    targets = np.add.outer(np.arange(layers) * nodes, graph.targets).ravel()
    junction, source = np.tile(graph.junction, layers), graph.source + first * nodes
    return RouteGraph(tails, heads, segment, junction, targets, source)


def _fewest(graph: RouteGraph, counted: Flags, among: Flags) -> np.ndarray:
    """For each node, the fewest counted arcs on a way to a target."""
    nodes = len(graph.junction)
    # SciPy takes a weight of 0 for no arc; these add up to less than 1 on any path.
    weights = counted[among].astype(float) + 0.5 / nodes
    backwards = weighted(graph.heads[among], graph.tails[among], weights, nodes)
    return np.asarray(np.floor(csgraph.dijkstra(backwards, indices=graph.targets, min_only=True)))


def _trimmed(graph: RouteGraph) -> RouteGraph:
    """Without the nodes that lie on no way from a junction to safety."""
    kept = graph.reached_from(graph.source)
    kept &= reachable(graph.heads, graph.tails, graph.flags(graph.targets))
    graph = graph.with_arcs(kept[graph.tails] & kept[graph.heads])
    number = np.where(kept, np.cumsum(kept) - 1, -1)
    return RouteGraph(
        number[graph.tails],
        number[graph.heads],
        graph.segment,
        graph.junction[kept],
        number[graph.targets[kept[graph.targets]]],
        number[graph.source],
    )
