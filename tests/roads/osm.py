"""Small OpenStreetMap files of our own, drawn in metres east and north of a point in the ocean."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax.saxutils import quoteattr

LON, LAT = -30.0, 10.0
METRES_PER_DEGREE = 6_371_009 * math.pi / 180


def lon_lat(east, north):
    lon = LON + east / (METRES_PER_DEGREE * math.cos(math.radians(LAT)))
    return round(lon, 7), round(LAT + north / METRES_PER_DEGREE, 7)


def _tags(tags):
    """A keyword's double underscore stands for a colon, and a last underscore for nothing."""
    return {
        key.removesuffix("_").replace("__", ":"): str(value)
        for key, value in tags.items()
        if value is not None
    }


@dataclass
class Town:
    """Ways that pass through the same (east, north) share a node there."""

    nodes: dict = field(default_factory=dict)
    ways: list = field(default_factory=list)
    relations: list = field(default_factory=list)

    def node(self, at, **tags):
        lon, lat = lon_lat(*at)
        new = {"type": "node", "id": len(self.nodes) + 1, "lat": lat, "lon": lon, "tags": {}}
        node = self.nodes.setdefault(at, new)
        node["tags"] |= _tags(tags)
        return node["id"]

    def way(self, *points, highway="residential", **tags):
        nodes, tags = [self.node(at) for at in points], _tags({"highway": highway, **tags})
        self.ways.append({"type": "way", "id": len(self.ways) + 1, "nodes": nodes, "tags": tags})
        return len(self.ways)

    def restrict(self, restriction, source, via, target, **tags):
        """`source` and `target` are ways' ids; `via` is a point, or a list of ways' ids."""
        through = (
            [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        )
        members = [
            ("way", source, "from"),
            *((*one, "via") for one in through),
            ("way", target, "to"),
        ]
        self.relations.append(
            {
                "type": "relation",
                "id": len(self.relations) + 1,
                "members": [
                    {"type": kind, "ref": ref, "role": role} for kind, ref, role in members
                ],
                "tags": _tags({"type": "restriction", "restriction": restriction, **tags}),
            }
        )

    def elements(self):
        return [*self.nodes.values(), *self.ways, *self.relations]

    def overpass_reply(self):
        return {
            "osm3s": {"timestamp_osm_base": "2024-05-06T07:08:09Z"},
            "elements": self.elements(),
        }

    def write(self, path: Path, bounds=None) -> Path:
        """`bounds` are the south-west and north-east corners."""
        return write_osm(path, self.elements(), bounds and [lon_lat(*corner) for corner in bounds])


def write_osm(path: Path, elements, bounds=None) -> Path:
    """OSM XML, from elements in the form of an Overpass reply."""

    def attributes(values):
        return " ".join(f"{key}={quoteattr(str(value))}" for key, value in values.items())

    text = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    if bounds:
        (west, south), (east, north) = bounds
        text.append(f'<bounds minlon="{west}" minlat="{south}" maxlon="{east}" maxlat="{north}"/>')
    for element in elements:
        own = {key: element[key] for key in ("id", "version", "lat", "lon") if key in element}
        text.append(f"<{element['type']} {attributes(own)}>")
        text += [f'<nd ref="{node}"/>' for node in element.get("nodes", ())]
        text += [f"<member {attributes(member)}/>" for member in element.get("members", ())]
        text += [f"<tag {attributes({'k': k, 'v': v})}/>" for k, v in element["tags"].items()]
        text.append(f"</{element['type']}>")
    path.write_text("\n".join([*text, "</osm>"]), encoding="utf-8")
    return path
