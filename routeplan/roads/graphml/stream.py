"""Reading GraphML as a stream, which takes a fraction of the time and memory of NetworkX."""

from typing import IO
from xml.parsers import expat

from routeplan.errors import InputError
from routeplan.roads import limits
from routeplan.roads.graphml.graph import ATTRIBUTES, Attributes, Edge, GraphData

_CHUNK_BYTES = 1 << 18


def read_graphml(stream: IO[bytes], source: str) -> GraphData:
    reader = _Reader(source)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text.append
    parser.EntityDeclHandler = reader.refuse_entity
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            parser.Parse(chunk)
            pending = sum(map(len, reader.text)) + stream.tell() - parser.CurrentByteIndex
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
    return GraphData(reader.graph, reader.nodes, reader.edges)


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.graph: Attributes = {}
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self.text: list[str] = []
        self.names: dict[str, str] = {}  # of attributes, by key
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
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
            self.edges.append(Edge(given["source"], given["target"], directed, self.owner))
        elif element == "node":
            self.owner = self.nodes[given["id"]] = self.defaults["node"].copy()
        elif element == "key":
            self.key = given
            self.names[given["id"]] = given.get("attr.name", given["id"])
        elif element == "graph":
            self.directed = given.get("edgedefault") != "undirected"

    def end(self, element: str) -> None:
        if element == "data":
            name = self.names.get(self.key["key"], self.key["key"])
            if name in ATTRIBUTES:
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
