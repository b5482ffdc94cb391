"""What the roads beyond an assumed exit can take. Its vehicles are safe, but they drive on."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import weighted
from routeplan.roads.network import Access
from routeplan.traffic.loading.links import Pieces
from routeplan.traffic.loading.records import Rows
from routeplan.traffic.model import TrafficModel

BEYOND_M = 2000.0  # our assumption: by then the traffic has dispersed


def limit_exits(model: TrafficModel, links: Rows, exits: Ints, junctions: Ints) -> None:
    """Let these links, which have no length, pass what the roads beyond their junctions can."""
    known_vph = model.known_exits_vph
    new = junctions[np.isnan(known_vph[junctions])]
    known_vph[new] = exit_capacity_vph(model, new)
    for name in ("entry_headway_s", "exit_headway_s", "jam_headway_s"):
        links[name][exits] = 3600 / known_vph[junctions]


def exit_capacity_vph(model: TrafficModel, junctions: Ints) -> Floats:
    """The maximum flow from each to any place far beyond, or to the edge of the road data.

    It is infinite at a destination that the planner named, and where no road is known to go on.
    """
    evacuation, segments = model.evacuation, model.evacuation.network.segments
    capacity_vph = np.full(len(junctions), np.inf)
    assumed = np.array([one.assumed for one in evacuation.destinations])
    exits = np.flatnonzero(assumed[model.destination_at[junctions]])
    if not len(exits) or evacuation.network.mode == "walk":
        return capacity_vph

    inside = evacuation.evacuated | evacuation.exposure.near
    onward = np.flatnonzero(
        (segments.access == Access.OPEN)
        & model.built
        & (evacuation.exposure.share == 0)
        & ~inside[segments.head]
    )
    tails, heads, count = segments.tail[onward], segments.head[onward], len(inside)
    lengths = weighted(tails, heads, segments.length_m[onward].clip(1), count)
    dead_end = np.bincount(tails, minlength=count) <= 1
    edge = evacuation.network.junctions.cut | (dead_end & (model.destination_at >= 0))
    leaving = csr_array(
        (np.ones(len(onward)), (tails, np.arange(len(onward)))), (count, len(onward))
    )
    for row in exits:
        exit_junction = junctions[row]
        near = np.isfinite(csgraph.dijkstra(lengths, indices=exit_junction, limit=BEYOND_M)) & ~edge
        if near[exit_junction]:
            roads = onward[leaving[np.flatnonzero(near)].indices]
            capacity_vph[row] = _maximum_flow_vph(model, roads, exit_junction, near) or np.inf
    return capacity_vph


def _maximum_flow_vph(model: TrafficModel, roads: Ints, exit_junction: int, near: Flags) -> float:
    """From a junction, by these segments, to any that is not near."""
    if not len(roads):
        return 0.0
    pieces = Pieces.of(model, roads[model.evacuation.parent[roads] == roads])
    sink = int(near.sum())
    number = np.where(near, near.cumsum() - 1, sink)
    whole_vph = np.ceil(3600 / pieces.links["exit_headway_s"] - 1e-6).astype(np.int32)
    ends = number[pieces.tails].astype(np.int32), number[pieces.heads].astype(np.int32)
    graph = csr_array((whole_vph, ends), (sink + 1, sink + 1))  # Parallel roads add up.
    return float(csgraph.maximum_flow(graph, int(number[exit_junction]), sink).flow_value)
