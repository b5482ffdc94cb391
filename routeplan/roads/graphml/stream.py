"""Reading GraphML, in a fraction of the time and memory that NetworkX takes."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from contextlib import suppress
from typing import IO
from xml.parsers import expat

import numpy as np

from routeplan.errors import InputError
from routeplan.roads import limits
from routeplan.roads.graphml.attributes import WANTED, Attributes
from routeplan.roads.graphml.graph import GraphData
from routeplan.roads.graphml.plain import NotPlainError, body_of, read_body
from routeplan.roads.network import objects

_CHUNK_BYTES = 1 << 18

Values = dict[str, str]


def read_graphml(stream: IO[bytes], source: str) -> GraphData:
    content = stream.read()
    # If anything is amiss, the parser says what and where.
    with suppress(NotPlainError, InputError):
        return _plain_graph(content, source)
    reader = _parsed(content, source)
    return GraphData(
        attributes=reader.graph,
        ids=objects(reader.nodes),
        nodes=Attributes.of(reader.nodes.values()),
        tails=objects(tail for tail, _, _ in reader.ends),
        heads=objects(head for _, head, _ in reader.ends),
        directed=np.array([directed for _, _, directed in reader.ends], dtype=bool),
        edges=Attributes.of(reader.edges),
    )


def _plain_graph(content: bytes, source: str) -> GraphData:
    """The parser reads only what lies before the first node and after the last edge."""
    start, end = body_of(content)
    frame = _parsed(content[:start] + content[end:], source)
    if frame.nodes or frame.edges or frame.graphs != 1:
        raise NotPlainError
    nodes, edges = read_body(content, frame.names)
    limits.check(max(nodes.count, edges.count), limits.ROADS, source, "nodes or edges")
    return GraphData(
        attributes=frame.graph,
        ids=objects(nodes.ids),
        nodes=nodes.attributes(frame.defaults["node"]),
        tails=objects(edges.ids[::2]),
        heads=objects(edges.ids[1::2]),
        directed=np.full(edges.count, frame.directed),
        edges=edges.attributes(frame.defaults["edge"]),
    )


def _parsed(content: bytes, source: str) -> "_Reader":
    reader = _Reader(source)
    # Windows saves text as UTF-16 without mending the encoding that it declares.
    parser = expat.ParserCreate("utf-16" if content[:2] in (BOM_UTF16_LE, BOM_UTF16_BE) else None)
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text.append
    parser.EntityDeclHandler = reader.refuse_entity
    try:
        for start in range(0, len(content), _CHUNK_BYTES):
            parser.Parse(chunk := content[start : start + _CHUNK_BYTES])
            pending = sum(map(len, reader.text)) + start + len(chunk) - parser.CurrentByteIndex
            limits.check(pending, limits.VALUE_CHARACTERS, source, "characters in one value")
            limits.check(
                max(len(reader.nodes), len(reader.edges)), limits.ROADS, source, "nodes or edges"
            )
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        cause = (
            f"{error} is missing on line {parser.CurrentLineNumber}"
            if isinstance(error, KeyError)
            else error
        )
        raise InputError(f"{source} is not valid GraphML ({cause}). Save it again.") from error
    return reader


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.graph: Values = {}
        self.nodes: dict[str, Values] = {}
        self.edges: list[Values] = []
        self.ends: list[tuple[str, str, bool]] = []  # each edge's, and whether it is directed
        self.graphs = 0
        self.text: list[str] = []
        self.names: dict[str, str] = {}  # of attributes, by key
        self.defaults: dict[str, Values] = {"node": {}, "edge": {}}
        self.key: dict[str, str] = {}  # the <key> or <data> element in hand
        self.owner = self.graph
        self.directed = True
        self.values: dict[str, str] = {}  # most values recur, and one copy is enough

    def start(self, element: str, given: dict[str, str]) -> None:
        self.text.clear()
        if element == "data":
            self.key = given
        elif element == "edge":
            self.owner = self.defaults["edge"].copy()
            directed = given["directed"] == "true" if "directed" in given else self.directed
            self.ends.append((given["source"], given["target"], directed))
            self.edges.append(self.owner)
        elif element == "node":
            self.owner = self.nodes[given["id"]] = self.defaults["node"].copy()
        elif element == "key":
            self.key = given
            self.names[given["id"]] = given.get("attr.name", given["id"])
        elif element == "graph":
            self.graphs += 1
            self.directed = given.get("edgedefault") != "undirected"

    def end(self, element: str) -> None:
        if element == "data":
            name = self.names.get(self.key["key"], self.key["key"])
            if name in WANTED:
                value = "".join(self.text)
                self.owner[name] = self.values.setdefault(value, value)
        elif element in ("node", "edge"):
            self.owner = self.graph
        elif element == "default":
            for owner, defaults in self.defaults.items():
                if self.key.get("for", "all") in (owner, "all"):
                    defaults[self.names[self.key["id"]]] = "".join(self.text)

    def refuse_entity(self, *_: object) -> None:
        raise InputError(
            f"{self.source} declares XML entities, which could read other files. "
            "Remove its DOCTYPE, or save it again with OSMnx."
        )
