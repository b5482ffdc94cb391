"""The roads whose closure, in both directions, cuts some junction off from safety."""

from dataclasses import dataclass, replace

import numpy as np

from routeplan.evacuation.problem import Evacuation
from routeplan.evacuation.turn_expanded import turn_expanded_graph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.dominators import immediate_dominators

FREE, CUT_OFF = -1, -2  # behind no cut road; with no way out at all


@dataclass(frozen=True)
class CutRoads:
    """A forest in preorder: cut roads i + 1 to end[i] - 1 are those that lie behind cut road i."""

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


def find_cut_roads(evacuation: Evacuation, destination_at: Ints, built: Flags) -> CutRoads:
    """With a node in the middle of every road, a cut road is a dominator as seen from safety."""
    network = evacuation.network
    if not evacuation.scenario.turn_rules:
        network = replace(network, banned_turns=None)
    graph = turn_expanded_graph(
        network, destination_at >= 0, assumed=not evacuation.inputs.destinations
    )
    kept = (built & (evacuation.parent == np.arange(len(built))))[graph.segment]
    first_road = len(graph.junction)
    root = first_road + int(network.segments.road.max()) + 1
    middles = first_road + network.segments.road[graph.segment[kept]]
    dominator = immediate_dominators(
        np.r_[graph.heads[kept], middles, np.full(len(graph.targets), root)],
        np.r_[middles, graph.tails[kept], graph.targets],
        root,
        root + 1,
    )

    nodes = np.arange(root + 1)
    above = np.where(dominator < 0, root, dominator)
    while (above < first_road).any():
        above = np.where(above < first_road, above[above], above)
    cut_roads = np.unique(above[above != root])
    order, end = _preorder(cut_roads, above[cut_roads], root)
    place = np.full(root + 1, FREE)
    place[order] = np.arange(len(order))
    behind = np.where(dominator < 0, CUT_OFF, place[np.where(place >= 0, nodes, above)])
    parent = place[above[order]]
    return CutRoads(order - first_road, parent, end, behind[graph.source], behind[first_road:root])


def _preorder(nodes: Ints, parents: Ints, root: int) -> tuple[Ints, Ints]:
    """The nodes below the root, each before its descendants, and where each one's run ends."""
    children: dict[int, list[int]] = {}
    for node, parent in zip(nodes.tolist(), parents.tolist(), strict=True):
        children.setdefault(parent, []).append(node)
    order: list[int] = []
    end = np.zeros(len(nodes), dtype=np.int64)
    stack = children.get(root, [])
    while stack:
        node = stack.pop()
        if node < 0:
            end[~node] = len(order)
        else:
            stack += [~len(order), *children.get(node, ())]
            order.append(node)
    return np.array(order, dtype=np.int64), end
