"""A graph's nodes and edges as text, whether from GraphML or from NetworkX, and their geometry."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags, Floats, Ints, Objects
from routeplan.roads import lines
from routeplan.roads.graphml.attributes import WANTED, Attributes, given
from routeplan.roads.network import objects

# PROJ opens the files and addresses that a definition names.
_NAMES_A_FILE = re.compile(r"init\s*=(?!(epsg|esri):\d)|grids(?!=@null(\s|$))|file|model", re.I)


@dataclass(frozen=True)
class GraphData:
    attributes: dict[str, str]  # the graph's own
    ids: Objects  # of the nodes
    nodes: Attributes
    tails: Objects  # the ids at the edges' ends
    heads: Objects
    directed: Flags
    edges: Attributes

    @classmethod
    def from_networkx(cls, graph: Any) -> "GraphData":
        edges = list(graph.edges(data=True))
        return cls(
            attributes={key: str(value) for key, value in graph.graph.items() if key in WANTED},
            ids=objects(map(str, graph.nodes)),
            nodes=Attributes.of(graph.nodes.values()),
            tails=objects(str(tail) for tail, _, _ in edges),
            heads=objects(str(head) for _, head, _ in edges),
            directed=np.full(len(edges), graph.is_directed()),
            edges=Attributes.of([values for _, _, values in edges]),
        )


@dataclass(frozen=True)
class Digraph:
    """A graph with one edge for each direction that may be travelled."""

    source: str  # for messages
    attributes: dict[str, str]
    ids: Objects
    nodes: Attributes
    tail: Ints
    head: Ints
    edges: Attributes
    turned: Flags  # the edge is the second direction of an undirected one

    @classmethod
    def of(cls, graph: GraphData, source: str) -> "Digraph":
        if not graph.edges.count:
            raise InputError(f"{source} has no edges. Give a graph of roads, as OSMnx saves them.")
        listed = {node: row for row, node in enumerate(graph.ids.tolist())}  # the last one holds
        number = {node: row for row, node in enumerate(listed)}
        try:
            tail, head = (
                np.array([number[n] for n in end.tolist()]) for end in (graph.tails, graph.heads)
            )
        except KeyError as error:
            raise InputError(
                f"{source}: an edge ends at node {error}, which is not there. Add it, with x and y."
            ) from error
        one_way = graph.edges.where("oneway", lambda text: text in ("true", "yes", "1"))
        # OSMnx records the direction in `from` when it makes a graph undirected.
        against = ~graph.directed & one_way & (graph.edges.column("from") == graph.heads)
        rows, turned = np.nonzero(
            np.column_stack([~against, against | ~(graph.directed | one_way)])
        )
        ends = np.column_stack([tail, head])
        return cls(
            source=source,
            attributes=graph.attributes,
            ids=objects(listed),
            nodes=graph.nodes.take(np.fromiter(listed.values(), np.int64)),
            tail=ends[rows, turned],
            head=ends[rows, 1 - turned],
            edges=graph.edges.take(rows),
            turned=turned.astype(bool),
        )

    @property
    def backward(self) -> Flags:
        """The edges that run against the way that they were made of."""
        return np.asarray(self.edges.where("reversed", "true".__eq__) != self.turned)

    def edge_name(self, row: int) -> str:
        return f"the edge from {self.ids[self.tail[row]]} to {self.ids[self.head[row]]}"

    def edge_numbers(self, key: str) -> Floats:
        """NaN where an edge has none."""
        numbers, texts = self.edges.numbers(key), self.edges.column(key)
        least = 1e-300 if key in ("speed_kph", "capacity") else 0
        for row in np.flatnonzero(self.edges.has(key) & ~((least <= numbers) & (numbers < 1e12))):
            if text := given(texts[row]):
                raise InputError(
                    f"{self.source}: {self.edge_name(int(row))} has {key} {text[:40]!r}. "
                    "Give a positive number, or none."
                )
        return numbers


def locate(graph: Digraph) -> tuple[Floats, Floats, Ints]:
    """The nodes' places, and the edges' points from tail to head with their counts, in WGS 84."""
    has_xy = "x" in graph.nodes.columns
    places = np.column_stack(
        [graph.nodes.numbers(key) for key in (("x", "y") if has_xy else ("lon", "lat"))]
    )
    if len(lost := np.flatnonzero(~np.isfinite(places).all(axis=1))):
        raise InputError(
            f"{graph.source}: node {graph.ids[lost[0]]} has no position. "
            "Give every node a numeric x and y, as OSMnx does."
        )
    points, counts = _edge_points(graph, places[graph.tail], places[graph.head])
    crs = given(graph.attributes.get("crs")) if has_xy else ""
    degrees = _to_wgs84(np.vstack([places, points]), crs, graph.source)
    return degrees[: len(places)], degrees[len(places) :], counts


def _edge_points(graph: Digraph, start: Floats, end: Floats) -> tuple[Floats, Ints]:
    texts, drawn = graph.edges.column("geometry").copy(), graph.edges.has("geometry")
    claimed = texts.astype("U10") == "LINESTRING"
    for row in np.flatnonzero(drawn & ~claimed):
        texts[row] = text = given(texts[row])
        drawn[row], claimed[row] = bool(text), text[:10].upper() == "LINESTRING"
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkt(np.where(claimed, texts, np.array(None)), on_invalid="ignore")
        is_line = np.isfinite(shapely.length(shapes))
    if len(faulty := np.flatnonzero(drawn & ~is_line)):
        raise InputError(
            f"{graph.source}: the geometry of {graph.edge_name(faulty[0])} is not a line. "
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
    backwards = np.where(worse == 0, graph.turned, worse > 0)  # 0 in a loop
    points = points[lines.runs(np.where(backwards, last, first), np.where(backwards, first, last))]
    points[first], points[last] = start, end
    return points, counts


def _to_wgs84(points: Floats, crs: str, source: str) -> Floats:
    remedy = "Set the graph's `crs` to its code, such as EPSG:32610."
    if crs and crs.lower() not in ("epsg:4326", "+init=epsg:4326"):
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
