"""The roads whose closure, in both directions, cuts some junction off from safety."""

from dataclasses import dataclass, replace

import numpy as np

from routeplan.planning.dominators import immediate_dominators
from routeplan.planning.evacuation import Evacuation
from routeplan.planning.moves import lawful_moves
from routeplan.roads.network import Flags, Floats, Ints

FREE, CUT_OFF = -1, -2  # behind no choke; with no way out at all


@dataclass(frozen=True)
class ChokeRoads:
    """A forest in preorder: chokes i + 1 to end[i] - 1 are those that lie behind choke i."""

    road: Ints
    parent: Ints  # the next choke on the way out, or FREE
    end: Ints
    of_junction: Ints  # the first choke on its way out, FREE or CUT_OFF
    of_road: Ints  # likewise; a choke lies behind itself

    def behind(self, choke: int, places: Ints) -> Flags:
        """Which of these entries of `of_junction` or `of_road` the choke cuts off."""
        return np.asarray((choke <= places) & (places < self.end[choke]))

    def totals(self, places: Ints, amounts: Floats | Flags) -> Floats:
        """For each choke, the sum of the amounts that lie behind it."""
        own = np.bincount(places[places >= 0], amounts[places >= 0], len(self.road))
        before = np.r_[0.0, own.cumsum()]
        return np.asarray(before[self.end] - before[:-1])


def find_choke_roads(evacuation: Evacuation, refuge_at: Ints, built: Flags) -> ChokeRoads:
    """With a node in the middle of every road, a choke is a dominator as seen from safety."""
    network = evacuation.network
    if not evacuation.scenario.turn_rules:
        network = replace(network, banned_turns=None)
    graph = lawful_moves(network, refuge_at >= 0, assumed=not evacuation.inputs.destinations)
    kept = (built & (evacuation.whole == np.arange(len(built))))[graph.segment]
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
    chokes = np.unique(above[above != root])
    order, end = _preorder(chokes, above[chokes], root)
    place = np.full(root + 1, FREE)
    place[order] = np.arange(len(order))
    behind = np.where(dominator < 0, CUT_OFF, place[np.where(place >= 0, nodes, above)])
    parent = place[above[order]]
    return ChokeRoads(
        order - first_road, parent, end, behind[graph.source], behind[first_road:root]
    )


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
