"""OpenStreetMap's ways, barriers and restrictions, from an extract or a download alike."""

from dataclasses import dataclass
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads.rules.access import Tags

NODE_KEYS = (
    "barrier",
    "highway",
    "noexit",
    "ford",
    "flood_prone",
    "ladder",
    "maxheight",
    "maxwidth",
)


class Member(NamedTuple):
    type: str  # "n", "w" or "r"
    ref: int
    role: str


class Relation(NamedTuple):
    tags: Tags
    members: list[Member]


@dataclass(frozen=True)
class OsmData:
    way_ids: list[int]
    way_tags: list[Tags]
    way_sizes: Ints
    nodes: Ints  # the ids along each way, one way after another
    points: Floats  # their longitudes and latitudes; NaN where the source lacks the node
    node_tags: dict[int, Tags]  # by id, of the nodes that have any of NODE_KEYS
    restrictions: list[Relation] | None  # None if they may have been left out
    area: BaseGeometry | None  # within which the data are complete
    date: str | None
    has_node_tags: bool = True  # False if they may have been left out
