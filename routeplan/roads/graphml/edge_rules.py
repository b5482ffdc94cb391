"""A graph's edges under the rules for ways. OSMnx leaves lists where it merged several ways."""

import ast
import re
from collections import Counter
from functools import cache, reduce
from operator import or_
from statistics import harmonic_mean
from typing import NamedTuple

from routeplan.graphs.arrays import Flags
from routeplan.progress import Notes
from routeplan.roads.graphml.graph import Edge, given
from routeplan.roads.network import Mode
from routeplan.roads.rules.classes import PATHS
from routeplan.roads.rules.tags import KEYS, Travel, names_of, way_rule

_ENOUGH_TO_TELL = 500  # edges; a real town of this size has a one-way street and a footpath


class EdgeRule(NamedTuple):
    kind: str
    names: tuple[str, ...]
    travel: Travel
    minor: bool


def edge_rules(
    edges: list[Edge], paired: Flags, mode: Mode, ferries: bool, notes: Notes
) -> list[EdgeRule | None]:
    """None for an edge that is no road in this mode. `paired` edges have an opposite."""
    kinds = Counter(given(edge.attributes, "highway") for edge in edges)
    classified = any(kinds)

    @cache
    def judge(items: tuple[tuple[str, str], ...], direction: str, plain: bool) -> EdgeRule | None:
        values = {key: _values(text) for key, text in items if given({key: text}, key)}
        # The edges themselves say which ways may be driven; this only shares out the lanes.
        values["oneway"] = ["yes" if direction == "only" else "no"]
        if plain:
            values.setdefault("highway", ["unclassified"])
        return _strictest(values, direction == "backward", mode, ferries)

    rules = []
    for edge, has_twin in zip(edges, paired.tolist(), strict=True):
        own = edge.attributes
        two_way = own["oneway"].lower() in ("false", "no", "0") if "oneway" in own else has_twin
        backward = (own.get("reversed") == "True") != edge.turned
        direction = "only" if not two_way else "backward" if backward else "forward"
        # An edge with no class is a road, unless OSMnx made it of a river or a boundary.
        plain = not classified or "osmid" not in own or "travel_time" in own
        rules.append(
            judge(tuple(item for item in own.items() if item[0] in KEYS), direction, plain)
        )

    _note_left_out([edge for edge, rule in zip(edges, rules, strict=True) if not rule], mode, notes)
    if classified and len(edges) >= _ENOUGH_TO_TELL:
        _note_other_purpose(not PATHS.isdisjoint(kinds), bool(paired.all()), mode, notes)
    return rules


def _values(text: str) -> list[str]:
    if text.startswith("[") and len(text) < 10_000:
        try:
            listed = ast.literal_eval(re.sub(r"(?<=[\[ ])nan(?=[,\]])", "None", text))
            return [str(value) for value in listed if value is not None] or [""]
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            pass  # a name that merely begins with a bracket
    return [text.strip()]


def _strictest(
    values: dict[str, list[str]], backward: bool, mode: Mode, ferries: bool
) -> EdgeRule | None:
    """The lists no longer say which part had which value, so try each value once."""
    parts = []
    for index in range(max(map(len, values.values()))):
        tags = {key: own[index % len(own)] for key, own in values.items()}
        rule = way_rule(tags, mode, ferries)
        if rule is None or (travel := rule.backward if backward else rule.forward) is None:
            return None
        parts.append(EdgeRule(rule.kind, names_of(tags), travel, rule.minor))
    if len(parts) == 1:
        return parts[0]
    narrowest = min(parts, key=lambda part: part.travel.capacity_vph)
    access = max(part.travel.access for part in parts)
    obstacles = reduce(or_, (part.travel.obstacles for part in parts))
    speed_kph = harmonic_mean([part.travel.speed_kph for part in parts])
    return EdgeRule(
        kind=narrowest.kind,
        names=tuple(dict.fromkeys(name for part in parts for name in part.names)),
        travel=narrowest.travel._replace(access=access, speed_kph=speed_kph, obstacles=obstacles),
        minor=all(part.minor for part in parts),
    )


def _note_left_out(edges: list[Edge], mode: Mode, notes: Notes) -> None:
    if edges:
        kinds = Counter(given(edge.attributes, "highway") or "no class" for edge in edges)
        common = ", ".join(kind[:40] for kind, _ in kinds.most_common(3))
        notes.add(
            f"Edges of the graph that are not roads to {mode} on are left out "
            f"({len(edges)} in all, such as {common})."
        )


def _note_other_purpose(has_paths: bool, all_two_way: bool, mode: Mode, notes: Notes) -> None:
    if mode == "drive" and has_paths and all_two_way:
        notes.add(
            "The graph has footpaths and no one-way street. If it was made for walking, routes may "
            "run against one-way streets: give a graph made for driving, or an extract."
        )
    elif mode == "walk" and not has_paths:
        notes.add("The graph has no footpaths or steps, so routes on foot keep to its streets.")
