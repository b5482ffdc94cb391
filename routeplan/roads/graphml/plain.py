"""The nodes and edges of GraphML as NetworkX writes it, read by array operations on its bytes.

An XML parser calls Python three times for each of a county's millions of values, which takes four
times as long. Whatever departs from this one plain form is left to the parser.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from routeplan.graphs.arrays import Flags, Ints, Objects
from routeplan.roads import limits
from routeplan.roads.graphml.attributes import WANTED, Attributes
from routeplan.roads.network import objects

_PIECE_BYTES = 1 << 20  # so that the arrays stay in the processor's cache
_ID = r'"([^"<&\t\r\n]*)"'
_OPENING = {
    "node": re.compile(rf"node id={_ID} ?/?>\s*<"),
    "edge": re.compile(rf'edge source={_ID} target={_ID}(?: id="[^"<]*")? ?/?>\s*<'),
}
_NEXT_ELEMENT = re.compile(rb"<(?:node|edge) ")
_WORD = 8  # bytes


class NotPlainError(Exception):
    pass


@dataclass
class Elements:
    """Nodes or edges."""

    # A node's, or an edge's source and target, in turn.
    ids: list[str] = field(default_factory=list)
    count: int = 0
    values: dict[str, list[tuple[Ints, Objects]]] = field(default_factory=lambda: defaultdict(list))

    def attributes(self, defaults: dict[str, str]) -> Attributes:
        columns = {}
        for name in WANTED & {*self.values, *defaults}:
            columns[name] = np.full(self.count, defaults.get(name), dtype=object)
            for rows, texts in self.values[name]:
                columns[name][rows] = texts
        return Attributes(self.count, columns)


def body_of(content: bytes) -> tuple[int, int]:
    """From the first node to the end of the last edge."""
    start, end = content.find(b"<node "), content.rfind(b"</edge>") + len(b"</edge>")
    head = content[: max(start, 0)]
    declared = re.search(rb"encoding=.([\w-]+)", head)
    if not 0 < start < end or b"<!" in head or (declared and declared[1].lower() != b"utf-8"):
        raise NotPlainError
    return start, end


def read_body(content: bytes, names: dict[str, str]) -> tuple[Elements, Elements]:
    """`names` are those of the attributes, by key."""
    found = {"node": Elements(), "edge": Elements()}
    for piece in _whole_elements(content):
        tags = _Tags(piece)
        data = tags.starting('<data key="')
        opens = {kind: tags.starting(f"<{kind} ") for kind in found}
        in_edge = _check_nesting(tags, opens, data)
        unread = np.flatnonzero(data)
        for key, name in names.items():
            opening = f'<data key="{key}">'
            matching = tags.starting(opening, unread, known=_WORD)
            rows, unread = unread[matching], unread[~matching]
            for kind, own in found.items():
                if name in WANTED and len(theirs := rows[in_edge[rows] == (kind == "edge")]):
                    text = tags.text(theirs, skip=len(opening.encode()))
                    texts = text.split("<")[:-1]
                    element = np.searchsorted(np.flatnonzero(opens[kind]), theirs) - 1
                    values = objects(map(html.unescape, texts) if "&" in text else texts)
                    own.values[name].append((own.count + element, values))
        if len(unread):
            raise NotPlainError
        for kind, own in found.items():
            rows, pattern = np.flatnonzero(opens[kind]), _OPENING[kind]
            parts = pattern.split(tags.text(rows, skip=1))
            if any(parts[:: pattern.groups + 1]):  # something lies between the matches
                raise NotPlainError
            del parts[:: pattern.groups + 1]
            own.ids += parts
            own.count += len(rows)
    return found["node"], found["edge"]


def _whole_elements(content: bytes) -> Iterator[bytes]:
    start, end = body_of(content)
    while found := _NEXT_ELEMENT.search(content, start + _PIECE_BYTES, end):
        yield content[start : found.start()]
        start = found.start()
    yield content[start:end]


class _Tags:
    """In XML a "<" begins a tag and nothing else, once comments and CDATA are ruled out."""

    def __init__(self, piece: bytes) -> None:
        padded = piece + b"<" + bytes(_WORD)
        self.bytes = np.frombuffer(padded, np.uint8)
        # The eight bytes from each place on, as one number.
        self.words = np.ndarray(len(piece) + 1, "<u8", padded, strides=(1,))
        marks = np.flatnonzero(self.bytes == ord("<"))
        self.start, self.end = marks[:-1], marks[1:]  # of each tag with the text after it
        self.first_words = self.words[self.start]
        if (self.end - self.start).max() > limits.VALUE_CHARACTERS:
            raise NotPlainError

    def starting(self, opening: str, among: Ints | None = None, known: int = 0) -> Flags:
        """Which tags begin so, given that their first `known` bytes do."""
        literal, start = opening.encode(), self.start if among is None else self.start[among]
        same = np.ones(len(start), dtype=bool)
        for at in range(known, len(literal), _WORD):
            word = literal[at : at + _WORD]
            whole = among is None and at == 0
            own = (
                self.first_words
                if whole
                else self.words[np.minimum(start + at, len(self.words) - 1)]
            )
            same &= own & np.uint64(256 ** len(word) - 1) == np.uint64(
                int.from_bytes(word, "little")
            )
        return same

    def text(self, rows: Ints, skip: int) -> str:
        """Of these tags, each from `skip` bytes on and up to the next "<", which is included."""
        first, sizes = self.start[rows] + skip, self.end[rows] - self.start[rows] - skip + 1
        places = np.arange(sizes.sum()) + np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
        try:
            return bytes(self.bytes[places].data).decode()
        except UnicodeDecodeError as error:
            raise NotPlainError from error

    def empty(self, rows: Flags) -> Flags:
        """The tags among these that close themselves."""
        ends = np.flatnonzero((self.bytes[:-1] == ord("/")) & (self.bytes[1:] == ord(">")))
        return rows & np.isin(np.arange(len(rows)), np.searchsorted(self.start, ends) - 1)


def _check_nesting(tags: _Tags, opens: dict[str, Flags], data: Flags) -> Flags:
    """Each node and edge must hold values and nothing else. Gives the tags that lie in an edge."""
    data_end, in_kind = tags.starting("</data>"), {}
    known = data | data_end
    empty = tags.empty(opens["node"] | opens["edge"])
    for kind, opened in opens.items():
        closed = tags.starting(f"</{kind}>")
        in_kind[kind] = np.cumsum((opened & ~empty).astype(np.int32) - closed)
        known |= opened | closed
    depth = in_kind["node"] + in_kind["edge"]
    if not (
        known.all()
        and np.array_equal(np.append(False, data), np.append(data_end, False))
        and min(in_kind["node"].min(), in_kind["edge"].min()) == depth[-1] == 0
        and depth.max() <= 1
        and depth[data].all()
        and not depth[empty].any()
    ):
        raise NotPlainError
    return np.asarray(in_kind["edge"] > 0)
