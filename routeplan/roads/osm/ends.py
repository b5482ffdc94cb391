"""Telling a road that leaves the data from one that really stops."""

from dataclasses import replace

import numpy as np
import shapely

from routeplan.roads.network import Access, Network
from routeplan.roads.osm.elements import OsmData
from routeplan.roads.rules.access import Tags
from routeplan.roads.rules.barriers import POST_MARK
from routeplan.roads.rules.classes import PATHS

EDGE_DEGREES = 1e-5  # a road that was clipped ends within about a metre of the data's edge
_TRAILS = {*PATHS, "track", "pedestrian"}


def is_marked_end(tags: Tags) -> bool:
    return tags.get("noexit") == "yes" or tags.get("highway") in ("turning_circle", "turning_loop")


def with_ends(network: Network, data: OsmData) -> Network:
    """An end outside the data's area is most likely a cut; one where a trail begins is not."""
    junctions = network.junctions
    pieces = network.segments.take(network.segments.access != Access.BARRED)
    roads = pieces.road_ends(len(junctions))
    leaving = np.bincount(pieces.tail, minlength=len(junctions))
    ends = np.flatnonzero((roads == 1) | ((roads > 1) & (leaving == 0)))

    marked = {str(node) for node, tags in data.node_tags.items() if is_marked_end(tags)}
    certain = np.array(
        [end in marked or POST_MARK in end for end in junctions.id[ends]], dtype=bool
    )
    cut = junctions.cut.copy()
    if data.area is not None:
        inner = data.area.buffer(-EDGE_DEGREES)
        cut[ends] |= ~certain & ~shapely.contains_xy(
            inner, junctions.lon[ends], junctions.lat[ends]
        )

    is_trail = np.array([tags.get("highway") in _TRAILS for tags in data.way_tags])
    trails = data.nodes[np.repeat(is_trail & (network.mode == "drive"), data.way_sizes)]
    nodes = [int(end.partition(POST_MARK)[0]) for end in junctions.id[ends]]
    true_ends = ends[(certain | np.isin(nodes, trails)) & ~cut[ends]]
    junctions = replace(junctions, cut=cut)
    return replace(network, junctions=junctions, true_ends=frozenset(junctions.id[true_ends]))
