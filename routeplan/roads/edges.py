"""From a graph's edges to a network of pieces, by the same rules as OpenStreetMap's ways."""

import ast
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from statistics import harmonic_mean

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.roads import lines
from routeplan.roads.barriers import add_barriers
from routeplan.roads.driveways import bar_driveways
from routeplan.roads.graph import Edge, GraphData, given, locate, to_number
from routeplan.roads.network import Flags, Floats, Ints, Junctions, Mode, Network, Segments, objects
from routeplan.roads.rules import KEYS, Rule, Travel, names_of, way_rule

FASTEST_WALK_KPH = 10.0
_TagItems = tuple[tuple[str, str], ...]


def network_from_edges(
    graph: GraphData, source: str, *, mode: Mode, ferries: bool, notes: Notes
) -> Network:
    graph = replace(graph, edges=[one for edge in graph.edges for one in _directions(edge)])
    tail, head = _ends(graph, source)
    places, points, counts = locate(graph, tail, head, source)
    length_m = graph.edge_numbers("length", source)
    length_m = np.where(np.isnan(length_m), lines.lengths_m(points, counts), length_m)
    time_s = graph.edge_numbers("travel_time", source)
    time_s = np.where(
        np.isnan(time_s), 3.6 * length_m / graph.edge_numbers("speed_kph", source), time_s
    )
    capacity_vph = graph.edge_numbers("capacity", source)
    if mode == "walk" and 3.6 * length_m[time_s > 0].sum() > FASTEST_WALK_KPH * np.nansum(time_s):
        notes.add("The graph's own times and capacities are for driving, so walking ones are used.")
        time_s = capacity_vph = np.full(len(tail), np.nan)

    road = _pair_directions(tail, head, points, counts, length_m)
    two_way = np.bincount(road)[road] > 1
    rules, names = _rules(graph.edges, two_way, mode, ferries)
    kept = np.array([rule is not None for rule in rules])
    _note_left_out([graph.edges[row] for row in np.flatnonzero(~kept)], mode, notes)
    if not kept.any():
        raise InputError(f"{source} has no roads to {mode} on. Check its edges' `highway` values.")
    known = [rule for rule in rules if rule]
    access, speed_kph, usual_vph = np.array([rule.forward for rule in known]).T
    pieces = Segments(
        tail=tail[kept],
        head=head[kept],
        road=road[kept],
        names=objects(names)[kept],
        kind=objects(rule.kind for rule in known),
        access=access.astype(np.int64),
        length_m=length_m[kept],
        time_s=np.where(np.isnan(time_s[kept]), 3.6 * length_m[kept] / speed_kph, time_s[kept]),
        delay_s=np.full(len(known), np.nan),
        capacity_vph=np.where(np.isnan(capacity_vph[kept]), usual_vph, capacity_vph[kept]),
        shape=lines.to_shapes(points, counts)[kept],
    )
    if mode == "walk":
        one_way = pieces.take(~two_way[kept])
        back = replace(
            one_way, tail=one_way.head, head=one_way.tail, shape=shapely.reverse(one_way.shape)
        )
        pieces = pieces.extended(back)

    _, one_each = np.unique(road, return_index=True)
    roads = np.bincount(np.append(tail[one_each], head[one_each]), minlength=len(places))
    cut = np.array([to_number(node.get("street_count")) for node in graph.nodes.values()]) > roads
    date = re.match(r"\d{4}-\d\d-\d\d", graph.attributes.get("created_date", ""))
    network = Network(
        Junctions(objects(graph.nodes), places[:, 0], places[:, 1], cut),
        pieces,
        banned_turns=None,
        mode=mode,
        data_date=date[0] if date else None,
        keeps_junctions=graph.attributes.get("simplified", "").lower() == "true",
    )
    barriers = {at: node for at, node in enumerate(graph.nodes.values()) if given(node, "barrier")}
    network, origin = add_barriers(network, barriers, notes)
    if mode == "walk":
        return network
    return bar_driveways(network, np.array([rule.minor for rule in known])[origin])


def _directions(edge: Edge) -> list[Edge]:
    if edge.directed:
        return [edge]
    back = edge._replace(tail=edge.head, head=edge.tail)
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
    tail: Ints, head: Ints, points: Floats, counts: Ints, length_m: Floats
) -> Ints:
    """Each edge's road: two edges share one if they run opposite ways along the same line."""
    first = lines.starts(counts)
    grid = np.round(points * 1e6).astype(np.int64)
    outline = np.add.reduceat(grid, first)
    second, last_but_one = grid[first + 1] @ (1 << 30, 1), grid[first + counts - 2] @ (1 << 30, 1)
    backward = np.where(tail == head, second > last_but_one, tail > head)
    line = _groups(np.minimum(tail, head), np.maximum(tail, head), *outline.T)
    # Parallel edges on one line, as a graph with no geometry has them, pair off by length.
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


def _rules(
    edges: list[Edge], two_way: Flags, mode: Mode, ferries: bool
) -> tuple[list[Rule | None], list[tuple[str, ...]]]:
    classified = any(given(edge.attributes, "highway") for edge in edges)

    @cache
    def judge(items: _TagItems, two_way: bool, plain: bool) -> tuple[Rule | None, tuple[str, ...]]:
        values = {key: _values(text) for key, text in items if given({key: text}, key)}
        values["oneway"] = ["no" if two_way else "yes"]  # the edges themselves give the directions
        if plain:
            values.setdefault("highway", ["unclassified"])
        # An edge that OSMnx merged has lists of values, which no longer say which part had which.
        parts = [
            {key: own[index % len(own)] for key, own in values.items()}
            for index in range(max(map(len, values.values())))
        ]
        names = [name for part in parts for name in names_of(part)]
        return _strictest([way_rule(part, mode, ferries) for part in parts]), tuple(
            dict.fromkeys(names)
        )

    def is_plain(edge: Edge) -> bool:
        """With no class, is it a road? Not if OSMnx took it from a river or a boundary."""
        return not classified or "osmid" not in edge.attributes or "travel_time" in edge.attributes

    judged = [
        judge(
            tuple(item for item in edge.attributes.items() if item[0] in KEYS), both, is_plain(edge)
        )
        for edge, both in zip(edges, two_way.tolist(), strict=True)
    ]
    return [rule for rule, _ in judged], [names for _, names in judged]


def _values(text: str) -> list[str]:
    if text.startswith("[") and len(text) < 10_000:
        try:
            listed = ast.literal_eval(re.sub(r"(?<=[\[ ])nan(?=[,\]])", "None", text))
            return [str(value) for value in listed if value is not None] or [""]
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            pass  # a name that merely begins with a bracket
    return [text.strip()]


def _strictest(parts: list[Rule | None]) -> Rule | None:
    rules = [rule for rule in parts if rule]
    travels = [rule.forward for rule in rules if rule.forward]
    if len(travels) < len(parts):
        return None
    access, speeds, capacities = zip(*travels, strict=True)
    travel = Travel(max(access), harmonic_mean(speeds), min(capacities))
    narrowest = rules[capacities.index(travel.capacity_vph)]
    return Rule(narrowest.kind, travel, None, all(rule.minor for rule in rules))


def _note_left_out(edges: list[Edge], mode: Mode, notes: Notes) -> None:
    if edges:
        kinds = Counter(given(edge.attributes, "highway") or "no class" for edge in edges)
        common = ", ".join(kind[:40] for kind, _ in kinds.most_common(3))
        notes.add(
            f"Edges of the graph that are not roads to {mode} on are left out ({len(edges)} in all, such as {common})."
        )
