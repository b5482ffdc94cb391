"""The quick reader of NetworkX's own form must agree with the XML parser, or leave it the file."""

import io
import random

import networkx as nx
import pytest

from routeplan.errors import InputError
from routeplan.roads.graphml import plain, stream

NAMES = ["A & B <3", "Peñasco 東", 'x="1"/>', "</data>", "&amp;", " spaced ", "7"]


def random_graph(seed):
    rng, graph = random.Random(seed), nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((f"n{n}", {"x": n, "y": -n} if n % 5 else {}) for n in range(30))
    for _ in range(60):
        values = {"name": rng.choice(NAMES), "length": rng.random(), "colour": "red", "lanes": "2"}
        kept = dict(rng.sample(sorted(values.items()), rng.randint(0, 4)))
        graph.add_edge(*rng.choices(list(graph), k=2), **kept)
    graph.add_edge("n29", "n29", name="Last Street")
    return graph


def saved(graph, **options):
    file = io.BytesIO()
    nx.write_graphml(graph, file, **options)
    return file.getvalue()


def read(content):
    data = stream.read_graphml(io.BytesIO(content), "roads")
    columns = map(data.edges.column, ("name", "length", "lanes"))
    nodes = zip(data.ids, data.nodes.column("x"), strict=True)
    return data.attributes, list(nodes), list(zip(data.tails, data.heads, *columns, strict=True))


def expected(graph):
    def text(values, key):
        return str(values[key]) if key in values else None

    edges = [
        (tail, head, *(text(values, key) for key in ("name", "length", "lanes")))
        for tail, head, values in graph.edges(data=True)
    ]
    return graph.graph, [(node, text(own, "x")) for node, own in graph.nodes(data=True)], edges


@pytest.mark.parametrize("options", [{}, {"prettyprint": False}, {"named_key_ids": True}])
def test_the_plain_form_is_read_without_the_parser(monkeypatch, options):
    monkeypatch.setattr(plain, "_PIECE_BYTES", 500)
    graph = random_graph(len(options))
    content = saved(graph, **options)
    assert plain.read_body(content, stream._parsed(content, "roads").names)[1].count == 61
    assert read(content) == expected(graph)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<edge ", b'<!-- <edge source="n1" target="n2"></edge> --><edge '),
        (b">Last Street<", b"><![CDATA[Last]]> Street<"),
        (b'source="n3"', b"source = 'n3'"),
        (b'"n4"', b'"n&#52;"'),
        (b"<edge ", b'<edge directed="true" '),
        (b"</node>", b"<port name='a'/></node>"),
        (b"\n", b"\r\n"),
    ],
)
def test_any_other_spelling_gives_the_same_graph(old, new):
    graph = random_graph(3)
    assert old in saved(graph)
    assert read(saved(graph).replace(old, new)) == expected(graph)


def test_a_file_that_was_saved_again_as_utf_16_is_read():
    graph = random_graph(3)
    assert read(saved(graph).decode().encode("utf-16")) == expected(graph)


@pytest.mark.parametrize("lost", [b"</data>", b"</edge>", b"</node>", b"</graphml>", b"\xb1"])
def test_a_damaged_file_is_refused(lost):
    with pytest.raises(InputError, match="not valid GraphML"):
        read(saved(random_graph(4)).replace(lost, b"", 1))
