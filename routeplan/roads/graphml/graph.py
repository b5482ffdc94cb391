"""A graph's nodes and edges as text, whether from GraphML or from NetworkX, and their geometry."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads import lines
from routeplan.roads.rules.controls import CONTROL_KEYS
from routeplan.roads.rules.tags import KEYS

Attributes = dict[str, str]
ATTRIBUTES = KEYS | {
    *("crs", "simplified", "created_date"),
    *("x", "y", "lon", "lat", "street_count", "barrier", "locked", "noexit", *CONTROL_KEYS),
    *("geometry", "length", "travel_time", "speed_kph", "capacity", "osmid", "from", "reversed"),
}
_BLANK = ("", "nan", "None", "<NA>")
# PROJ opens the files and addresses that a definition names.
_NAMES_A_FILE = re.compile(r"init\s*=(?!(epsg|esri):\d)|grids(?!=@null(\s|$))|file|model", re.I)


class Edge(NamedTuple):
    tail: str
    head: str
    directed: bool
    attributes: Attributes
    turned: bool = False  # the second direction of an undirected edge


@dataclass(frozen=True)
class GraphData:
    attributes: Attributes
    nodes: dict[str, Attributes]
    edges: list[Edge]

    @classmethod
    def from_networkx(cls, graph: Any) -> "GraphData":
        def text(values: dict[str, Any]) -> Attributes:
            return {key: str(value) for key, value in values.items() if key in ATTRIBUTES}

        nodes = {str(node): text(values) for node, values in graph.nodes(data=True)}
        edges = [
            Edge(str(tail), str(head), graph.is_directed(), text(values))
            for tail, head, values in graph.edges(data=True)
        ]
        return cls(text(graph.graph), nodes, edges)

    def edge_numbers(self, key: str, source: str) -> Floats:
        """NaN where an edge has none."""
        numbers = np.full(len(self.edges), np.nan)
        for row, edge in enumerate(self.edges):
            if (text := given(edge.attributes, key)) is None:
                continue
            numbers[row] = number = to_number(text)
            if not 0 <= number < 1e12 or (number == 0 and key in ("speed_kph", "capacity")):
                raise InputError(
                    f"{source}: the edge from {edge.tail} to {edge.head} has {key} {text[:40]!r}. "
                    "Give a positive number, or none."
                )
        return numbers


def given(attributes: Attributes, key: str) -> str | None:
    text = attributes.get(key, "").strip()
    return None if text in _BLANK else text


def to_number(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return np.nan


def locate(graph: GraphData, tail: Ints, head: Ints, source: str) -> tuple[Floats, Floats, Ints]:
    """The nodes' places, and the edges' points from tail to head with their counts, in WGS 84."""
    nodes = graph.nodes.values()
    has_xy = any("x" in node for node in nodes)
    keys = ("x", "y") if has_xy else ("lon", "lat")
    places = np.array([[to_number(node.get(key)) for key in keys] for node in nodes])
    if len(lost := np.flatnonzero(~np.isfinite(places).all(axis=1))):
        raise InputError(
            f"{source}: node {list(graph.nodes)[lost[0]]} has no position. "
            "Give every node a numeric x and y, as OSMnx does."
        )
    points, counts = _edge_points(graph, places[tail], places[head], source)
    crs = given(graph.attributes, "crs") if has_xy else None
    places, points = np.split(_to_wgs84(np.vstack([places, points]), crs, source), [len(places)])
    return places, points, counts


def _edge_points(graph: GraphData, start: Floats, end: Floats, source: str) -> tuple[Floats, Ints]:
    texts = np.array([given(edge.attributes, "geometry") for edge in graph.edges], dtype=object)
    drawn = texts.astype(bool)
    claimed = np.array([text is not None and text[:10].upper() == "LINESTRING" for text in texts])
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkt(np.where(claimed, texts, np.array(None)), on_invalid="ignore")
        is_line = np.isfinite(shapely.length(shapes))
    if len(faulty := np.flatnonzero(drawn & ~is_line)):
        edge = graph.edges[faulty[0]]
        raise InputError(
            f"{source}: the geometry of the edge from {edge.tail} to {edge.head} is not a line. "
            "Give a LINESTRING, or none."
        )
    drawn &= ~shapely.is_empty(shapes)
    counts = np.where(drawn, shapely.get_num_coordinates(shapes), 2).astype(np.int64)
    points = np.zeros((counts.sum(), 2))
    points[np.repeat(drawn, counts)] = shapely.get_coordinates(shapes)
    first, last = lines.starts(counts), np.cumsum(counts) - 1

    def misfit(at_tail: Ints, at_head: Ints) -> Floats:
        return np.asarray(
            np.hypot(*(points[at_tail] - start).T) + np.hypot(*(points[at_head] - end).T)
        )

    worse = misfit(first, last) - misfit(last, first)
    backwards = np.where(
        worse == 0, [edge.turned for edge in graph.edges], worse > 0
    )  # 0 in a loop
    points = points[lines.runs(np.where(backwards, last, first), np.where(backwards, first, last))]
    points[first], points[last] = start, end
    return points, counts


def _to_wgs84(points: Floats, crs: str | None, source: str) -> Floats:
    remedy = "Set the graph's `crs` to its code, such as EPSG:32610."
    if crs is not None and crs.lower() not in ("epsg:4326", "+init=epsg:4326"):
        import pyproj

        if _NAMES_A_FILE.search(crs):
            raise InputError(f"{source}: its coordinate system refers to another file. {remedy}")
        # OSMnx 1.x wrote the deprecated forms "+init=epsg:32610" and "{'init': 'epsg:32610'}".
        code = re.fullmatch(r"\W*init\W+(epsg:\d+)\W*", crs, re.I)
        try:
            to_degrees = pyproj.Transformer.from_crs(code[1] if code else crs, 4326, always_xy=True)
        except (pyproj.exceptions.ProjError, ValueError) as error:
            raise InputError(
                f"{source}: its coordinate system {crs[:60]!r} is unknown. {remedy}"
            ) from error
        points = np.column_stack(to_degrees.transform(*points.T))
    if not (np.abs(points) <= (180, 90)).all():
        raise InputError(f"{source}: its x and y are not longitude and latitude. {remedy}")
    return points
