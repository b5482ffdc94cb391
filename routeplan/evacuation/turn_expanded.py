"""The turn-expanded graph: the roads, with a node for each thing that a driver may have done.

Each rule is a small automaton that reads a route's segments, and the graph is the product of the
roads with them all. Every path in it then keeps the rules, and no search needs to know of them.
"""

import numpy as np

from routeplan.evacuation.route_graph import BARRED, RouteGraph
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import components, grouped
from routeplan.roads.network import Access, Network, Segments
from routeplan.roads.rules.u_turns import motorway_u_turns

# A route may begin on private roads and end on them, and uses only public ones in between.
LEAVING, PASSING, ARRIVING = range(3)


def turn_expanded_graph(network: Network, closure: Ints, safe: Flags, public: Flags) -> RouteGraph:
    """The ways to safety that keep to closures, turn restrictions and private roads."""
    graph, segments = _with_turns(network, closure, safe), network.segments
    if public.all() and not (segments.access == Access.LOCAL).any():
        return graph.trimmed()
    from_public, to_public = public[segments.tail], public[segments.head]
    after = np.full((3, len(segments)), BARRED)
    after[LEAVING, ~from_public & ~to_public] = LEAVING
    after[LEAVING, ~from_public & to_public] = PASSING
    after[PASSING, from_public & to_public & (segments.access == Access.OPEN)] = PASSING
    after[PASSING, from_public & ~to_public] = ARRIVING
    after[ARRIVING, ~from_public & ~to_public] = ARRIVING
    return graph.product(after, np.where(public, PASSING, LEAVING)).trimmed()


def public_junctions(segments: Segments, count: int, exits: Flags | None) -> Flags:
    """Those on the public network, rather than on private roads or behind them.

    It is what leads to an assumed exit without a private road; with given destinations, the
    longest such piece of each island. Closed roads count, so that a closure never opens a private
    road to through traffic.
    """
    public = segments.access != Access.LOCAL
    piece = components(segments.tail[public], segments.head[public], count)
    if exits is not None:
        return np.isin(piece, piece[exits])
    length_m = np.bincount(piece[segments.tail[public]], segments.length_m[public], count)[piece]
    island = components(segments.tail, segments.head, count)
    longest_m = np.zeros(count)
    np.maximum.at(longest_m, island, length_m)
    return np.asarray((length_m == longest_m[island]) & (length_m > 0))


def _with_turns(network: Network, closure: Ints, safe: Flags) -> RouteGraph:
    """A node for each junction, and one for each prefix of a banned run of segments.

    This is Aho and Corasick's automaton for finding words in a text: a driver is at the longest
    prefix that the route so far ends with, and may not complete a word.
    """
    segments, count = network.segments, len(network.junctions)
    usable = segments.access <= Access.LOCAL
    banned = set(network.banned_turns or ()) | _double_u_turns(network) | motorway_u_turns(network)
    prefixes = sorted({run[:size] for run in banned for size in range(1, len(run))})
    node = {prefix: number for number, prefix in enumerate(prefixes, count)}
    leaving = grouped(np.where(usable, segments.tail, -1), count) if prefixes else []

    heads, arcs = segments.head.copy(), []
    for prefix in prefixes:
        if len(prefix) == 1:
            heads[prefix] = node[prefix]
        for onward in leaving[segments.head[prefix[-1]]].tolist():
            suffixes = [(*prefix[skipped:], onward) for skipped in range(len(prefix) + 1)]
            if banned.isdisjoint(suffixes):
                head = next((node[run] for run in suffixes if run in node), segments.head[onward])
                arcs.append((node[prefix], head, onward))
    plain = np.column_stack([segments.tail, heads, np.arange(len(segments))])[usable]
    tails, heads, segment = np.vstack([plain, *arcs]).T
    junction = np.r_[np.arange(count), segments.head[[prefix[-1] for prefix in prefixes]]]
    targets = np.flatnonzero(safe[junction])
    return RouteGraph(tails, heads, segment, junction, targets, np.arange(count), closure)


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
