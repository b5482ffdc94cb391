"""Overpass's JSON, as its server sends it and as its users save it."""

from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from routeplan.roads.osm.elements import NODE_KEYS, Member, OsmData, Relation
from routeplan.roads.rules.access import Tags

Element = dict[str, Any]
_NOWHERE = {"lon": np.nan, "lat": np.nan}


def osm_data(reply: dict[str, Any], area: BaseGeometry | None = None) -> OsmData:
    """Ways may carry their own points, as `out geom` gives them."""
    nodes, ways, relations = (_newest(reply, kind) for kind in ("node", "way", "relation"))
    refs = [ref for way in ways.values() for ref in way["nodes"]]
    places = {
        ref: point
        for way in ways.values()
        for ref, point in zip(way["nodes"], way.get("geometry", ()), strict=False)
        if point
    } | {ref: node for ref, node in nodes.items() if "lat" in node}
    found = (places.get(ref, _NOWHERE) for ref in refs)
    points = np.array([(place["lon"], place["lat"]) for place in found], dtype=float).reshape(-1, 2)
    if (np.abs(points) > (180, 90)).any():
        raise ValueError("a node is not on Earth")
    restrictions = [
        Relation(_tags(one), [Member(m["type"][0], m["ref"], m["role"]) for m in one["members"]])
        for one in relations.values()
        if _tags(one).get("type", "").startswith("restriction")
    ]
    return OsmData(
        way_ids=list(ways),
        way_tags=[_tags(way) for way in ways.values()],
        way_sizes=np.array([len(way["nodes"]) for way in ways.values()], dtype=np.int64),
        nodes=np.array(refs, dtype=np.int64),
        points=points,
        node_tags={
            ref: _tags(node) for ref, node in nodes.items() if _tags(node).keys() & NODE_KEYS
        },
        restrictions=restrictions,
        area=area,
        date=reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10] or None,
    )


def _newest(reply: dict[str, Any], kind: str) -> dict[int, Element]:
    """By id. `out skel` lists an element a second time, without its tags."""
    elements = (element for element in reply["elements"] if element["type"] == kind)
    by_age = sorted(elements, key=lambda one: (one.get("version", 0), "tags" in one))
    return {element["id"]: element for element in by_age}


def _tags(element: Element) -> Tags:
    return {key: str(value) for key, value in element.get("tags", {}).items()}
