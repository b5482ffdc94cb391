"""From a graph's nodes and edges to a network of pieces."""

import re
from dataclasses import replace

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.graphs.arrays import Floats, Ints
from routeplan.progress import Notes
from routeplan.roads import lines
from routeplan.roads.graphml.edge_rules import edge_rules
from routeplan.roads.graphml.graph import Edge, GraphData, given, locate, to_number
from routeplan.roads.network import Junctions, Mode, Network, Segments, objects
from routeplan.roads.osm.ends import is_marked_end
from routeplan.roads.rules.barriers import add_barriers, is_barrier
from routeplan.roads.rules.controls import add_controls, control_of
from routeplan.roads.rules.driveways import bar_driveways
from routeplan.roads.rules.neighbours import with_neighbours_lanes

FASTEST_WALK_KPH = 10.0


def network_from_edges(
    graph: GraphData, source: str, *, mode: Mode, ferries: bool, notes: Notes
) -> Network:
    graph = replace(graph, edges=[one for edge in graph.edges for one in _directions(edge)])
    tail, head = _ends(graph, source)
    places, points, counts = locate(graph, tail, head, source)
    length_m = _or_else(graph.edge_numbers("length", source), lines.lengths_m(points, counts))
    time_s, capacity_vph = _own_figures(graph, length_m, source, mode, notes)
    road = _pair_directions(graph.edges, tail, head, points, counts, length_m)
    paired = np.bincount(road)[road] > 1

    rules = edge_rules(graph.edges, paired, mode, ferries, notes)
    kept, known = np.array([rule is not None for rule in rules]), [rule for rule in rules if rule]
    if not known:
        raise InputError(f"{source} has no roads to {mode} on. Check its edges' `highway` values.")
    access, speed_kph, usual_vph, lanes, untagged, obstacles = np.array(
        [rule.travel for rule in known]
    ).T
    capacity_given = ~np.isnan(capacity_vph[kept])
    lanes_to_carry = np.maximum(1, np.round(lanes * capacity_vph[kept] / usual_vph))
    pieces = Segments(
        tail=tail[kept],
        head=head[kept],
        road=road[kept],
        names=objects(rule.names for rule in known),
        kind=objects(rule.kind for rule in known),
        access=access.astype(np.int64),
        length_m=length_m[kept],
        time_s=_or_else(time_s[kept], 3.6 * length_m[kept] / speed_kph),
        delay_s=np.full(len(known), np.nan),
        capacity_vph=_or_else(capacity_vph[kept], usual_vph),
        shape=lines.to_shapes(points, counts)[kept],
        lanes=np.where(capacity_given & (untagged > 0), lanes_to_carry, lanes),
        lanes_assumed=~capacity_given & (untagged > 0),
        capacity_given=capacity_given,
        obstacles=obstacles.astype(np.int64),
    )
    if mode == "walk":
        alone = pieces.take(np.bincount(pieces.road)[pieces.road] == 1)
        back = replace(alone, tail=alone.head, head=alone.tail, shape=shapely.reverse(alone.shape))
        pieces = pieces.extended(back)

    _, one_each = np.unique(road, return_index=True)
    roads = np.bincount(np.append(tail[one_each], head[one_each]), minlength=len(places))
    tagged = [{key: node[key] for key in node if given(node, key)} for node in graph.nodes.values()]
    barriers = {at: tags for at, tags in enumerate(tagged) if is_barrier(tags, mode)}
    if saved := re.match(r"\d{4}-\d\d-\d\d", graph.attributes.get("created_date", "")):
        notes.add(f"The graph was made on {saved[0]}. Its roads may be older than that.")
    network, origin = add_barriers(_network(graph, places, roads, pieces, mode), barriers)
    if mode == "walk":
        return network
    network = bar_driveways(network, np.array([rule.minor for rule in known])[origin])
    signs = {at: node for at, node in enumerate(graph.nodes.values()) if control_of(node)}
    backward = np.array([(e.attributes.get("reversed") == "True") != e.turned for e in graph.edges])
    return with_neighbours_lanes(add_controls(network, signs, backward[kept][origin]))


def _network(
    graph: GraphData, places: Floats, roads: Ints, pieces: Segments, mode: Mode
) -> Network:
    """`roads` counts those at each node before any is left out."""
    ids = objects(graph.nodes)
    cut = np.array([to_number(node.get("street_count")) for node in graph.nodes.values()]) > roads
    marked = np.array([is_marked_end(node) for node in graph.nodes.values()])
    # Whoever simplified a graph and left a node between two roads meant it to stay.
    simplified = graph.attributes.get("simplified", "").lower() == "true"
    return Network(
        Junctions(ids, places[:, 0], places[:, 1], cut),
        pieces,
        banned_turns=() if mode == "walk" else None,
        mode=mode,
        # Simplifying a graph drops the barriers between its junctions.
        holds_obstacles=not simplified and any(given(n, "barrier") for n in graph.nodes.values()),
        kept_junctions=tuple(ids[roads == 2]) if simplified else (),
        true_ends=frozenset(ids[marked & (roads == 1) & ~cut]),
    )


def _or_else(numbers: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(numbers), otherwise, numbers)


def _own_figures(
    graph: GraphData, length_m: Floats, source: str, mode: Mode, notes: Notes
) -> tuple[Floats, Floats]:
    """The edges' own times and capacities; NaN where they have none."""
    at_speed_s = 3.6 * length_m / graph.edge_numbers("speed_kph", source)
    time_s = _or_else(graph.edge_numbers("travel_time", source), at_speed_s)
    if mode == "walk" and 3.6 * length_m[time_s > 0].sum() > FASTEST_WALK_KPH * np.nansum(time_s):
        notes.add("The graph's own times and capacities are for driving, so walking ones are used.")
        return np.full_like(time_s, np.nan), np.full_like(time_s, np.nan)
    return time_s, graph.edge_numbers("capacity", source)


def _directions(edge: Edge) -> list[Edge]:
    if edge.directed:
        return [edge]
    back = edge._replace(tail=edge.head, head=edge.tail, turned=True)
    if edge.attributes.get("oneway", "").lower() not in ("true", "yes", "1"):
        return [edge, back]
    # OSMnx records the direction in `from` when it makes a graph undirected.
    return [back if edge.attributes.get("from") == edge.head else edge]


def _ends(graph: GraphData, source: str) -> tuple[Ints, Ints]:
    if not graph.edges:
        raise InputError(f"{source} has no edges. Give a graph of roads, as OSMnx saves them.")
    index = {node: row for row, node in enumerate(graph.nodes)}
    try:
        tail = np.array([index[edge.tail] for edge in graph.edges])
        return tail, np.array([index[edge.head] for edge in graph.edges])
    except KeyError as error:
        raise InputError(
            f"{source}: an edge ends at node {error}, which is not there. Add it, with x and y."
        ) from error


def _pair_directions(
    edges: list[Edge], tail: Ints, head: Ints, points: Floats, counts: Ints, length_m: Floats
) -> Ints:
    """Each edge's road: two edges share one if they run opposite ways along the same line."""
    first = lines.starts(counts)
    grid = np.round(points * 1e6).astype(np.int64)
    outline = np.add.reduceat(grid, first)
    second, last_but_one = grid[first + 1] @ (1 << 30, 1), grid[first + counts - 2] @ (1 << 30, 1)
    backward = np.where(tail == head, second > last_but_one, tail > head)
    line = _groups(np.minimum(tail, head), np.maximum(tail, head), *outline.T)
    # Parallel edges on one line, as a graph with no geometry has them, pair off by name and length.
    parallel = np.flatnonzero(np.bincount(line)[line] > 2)
    names = [edges[row].attributes.get("name", "") for row in parallel]
    name = np.zeros_like(line)
    name[parallel] = np.unique(names, return_inverse=True)[1]
    line = _groups(line, name)
    order = np.lexsort((length_m, backward, line))
    side = (2 * line + backward)[order]
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - np.searchsorted(side, side)
    return _groups(line, rank)


def _groups(*keys: Ints) -> Ints:
    """The same number for rows that agree in every key."""
    order = np.lexsort(keys)
    changes = np.diff(np.array(keys)[:, order], axis=1).any(axis=0)
    group = np.empty_like(order)
    group[order] = np.append(0, np.cumsum(changes))
    return group
