"""Cut roads: those whose closure, in both directions, cuts some junction off from safety.

They are sought among all lawful ways, whether or not these enter the hazard: with its last clear
road closed, a zone is sent through the hazard and is not cut off.
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from routeplan.evacuation.problem import Evacuation, Origin
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.cut_arcs import Cuts

FREE, CUT_OFF = -1, -2  # behind no cut road; with no way out at all


@dataclass(frozen=True)
class CutRoads:
    """A forest in preorder: cut roads i + 1 to end[i] - 1 are those that lie behind cut road i."""

    graph: RouteGraph
    road: Ints
    parent: Ints  # the next cut road on the way out, or FREE
    end: Ints
    of_junction: Ints  # the first cut road on its way out, FREE or CUT_OFF
    of_road: Ints  # likewise; a cut road lies behind itself

    def behind(self, cut_road: int, places: Ints) -> Flags:
        """Which of these entries of `of_junction` or `of_road` the cut road cuts off."""
        return np.asarray((cut_road <= places) & (places < self.end[cut_road]))

    def totals(self, places: Ints, amounts: Floats | Flags) -> Floats:
        """For each cut road, the sum of the amounts that lie behind it."""
        own = np.bincount(places[places >= 0], amounts[places >= 0], len(self.road))
        before = np.r_[0.0, own.cumsum()]
        return np.asarray(before[self.end] - before[:-1])

    def unavoidable(self, origin: Origin, routes: list[Ints]) -> Ints:
        """The segments of the zone's cut roads that its routes share, in the order driven."""
        cuts = self.graph.cuts_from(origin.junction, origin.own_road) or ()
        on_cuts = routes[0][np.isin(self.graph.closure[routes[0]], cuts)]
        return reduce(lambda shared, route: shared[np.isin(shared, route)], routes[1:], on_cuts)


def find_cut_roads(evacuation: Evacuation, built: Flags) -> CutRoads:
    segments = evacuation.network.segments
    graph = evacuation.lawful.with_arcs(built[evacuation.lawful.segment])
    is_connector = evacuation.parent != np.arange(len(built))
    sources = graph.source.copy()
    sources[segments.tail[is_connector]] = -1  # a point zone's junction is on no road
    of_junction = [None if source < 0 else graph.cuts[source] for source in sources.tolist()]

    chains = _in_preorder(set(filter(None, of_junction)))
    place: dict[Cuts | None, int] = {chain: number for number, chain in enumerate(chains)}
    place |= {(): FREE, None: CUT_OFF}
    road = np.array([chain[0] for chain in chains], dtype=np.int64)
    parent = np.array([place[chain[1:]] for chain in chains], dtype=np.int64)
    end = np.arange(1, len(chains) + 1)
    for cut_road in np.flatnonzero(parent != FREE)[::-1].tolist():
        end[parent[cut_road]] = max(end[parent[cut_road]], end[cut_road])

    places = np.array([place[chain] for chain in of_junction])
    used = segments.take(np.unique(graph.segment[~is_connector[graph.segment]]))
    of_road = _of_roads(used.road, places[used.head], parent, int(segments.road.max()) + 1)
    of_road[road] = np.arange(len(road))
    return CutRoads(graph, road, parent, end, places, of_road)


def _in_preorder(chains: set[Cuts]) -> list[Cuts]:
    """These chains of cut roads and what is left of them farther out, each before those behind."""
    found: set[Cuts] = set()
    for chain in chains:
        while chain and chain not in found:
            found.add(chain)
            chain = chain[1:]
    return sorted(found, key=lambda chain: chain[::-1])


def _of_roads(roads: Ints, places: Ints, parent: Ints, count: int) -> Ints:
    """For each road, the nearest common ancestor of the places that its directions lead to."""
    roads, places = roads[places != CUT_OFF], places[places != CUT_OFF]
    first, last = np.full(count, len(parent)), np.full(count, CUT_OFF)
    np.minimum.at(first, roads, places)
    np.maximum.at(last, roads, places)
    # In preorder an ancestor comes first, so the later of two places is not the common one.
    while len(apart := np.flatnonzero(first < last)):
        first[apart], last[apart] = np.sort([first[apart], parent[last[apart]]], axis=0)
    return last
