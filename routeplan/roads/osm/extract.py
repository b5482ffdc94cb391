"""Reading OpenStreetMap extracts, with pyosmium."""

from array import array
from pathlib import Path

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter, TagFilter

from routeplan.errors import InputError
from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads import limits
from routeplan.roads.osm.elements import NODE_KEYS, Member, OsmData, Relation
from routeplan.roads.rules.access import Tags
from routeplan.roads.rules.classes import PATHS, ROADS
from routeplan.roads.rules.tags import KEYS

_UNITS_PER_DEGREE = 10_000_000


def read_extract(path: Path, file_format: str) -> OsmData:
    # The path is absolute, since libosmium would fetch a name that looks like a URL.
    file = osmium.io.File(str(path.resolve()), file_format)
    try:
        return _read(file, str(path))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path} cannot be read as OpenStreetMap data ({error}). Download or export it again."
        ) from error


def _read(file: osmium.io.File, source: str) -> OsmData:
    # Nodes have a pass of their own, since some files list them after the ways.
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    nodes = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(locations)
    header = nodes.header
    node_tags: dict[int, Tags] = {
        node.id: dict(node.tags) for node in nodes.with_filter(KeyFilter(*NODE_KEYS))
    }

    wanted = [("highway", kind) for kind in (*ROADS, *PATHS)] + [("route", "ferry")]
    roads, typed = TagFilter(*wanted), KeyFilter("type")
    roads.enable_for(osmium.osm.WAY)
    typed.enable_for(osmium.osm.RELATION)
    rest = osmium.FileProcessor(file, osmium.osm.WAY | osmium.osm.RELATION)
    rest.with_filter(roads).with_filter(typed).with_filter(locations)
    ids, sizes, restrictions, stops = [], [], [], array("q")
    tags: list[Tags] = []
    for item in rest:
        if isinstance(item, osmium.osm.OSMObject) and item.deleted:
            continue
        if isinstance(item, osmium.osm.Way):
            ids.append(item.id)
            tags.append({key: value for key, value in item.tags if key in KEYS})
            sizes.append(len(item.nodes))
            for node in item.nodes:
                location = node.location
                stops.extend((node.ref, location.x, location.y))
            limits.check(len(ids), limits.ROADS, source, "ways")
            limits.check(len(stops) // 3, limits.POINTS, source, "points along roads")
        elif isinstance(item, osmium.osm.Relation) and item.tags["type"].startswith("restriction"):
            members = [Member(member.type, member.ref, member.role) for member in item.members]
            restrictions.append(Relation(dict(item.tags), members))

    table = np.array(stops, dtype=np.int64).reshape(-1, 3)
    refs, points = table[:, 0], table[:, 1:] / _UNITS_PER_DEGREE
    points[(np.abs(points) > (180, 90)).any(axis=1)] = np.nan
    _locate_new_nodes(file, refs, points)
    box, area = header.box(), None
    if box.valid():
        area = shapely.box(
            box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat
        )
    date = header.get("osmosis_replication_timestamp")[:10] or None
    return OsmData(
        ids,
        tags,
        np.array(sizes, dtype=np.int64),
        refs,
        points,
        node_tags,
        restrictions or None,
        area,
        date,
    )


def _locate_new_nodes(file: osmium.io.File, refs: Ints, points: Floats) -> None:
    """Editors give negative ids to what is not uploaded yet, and pyosmium's index omits those."""
    new = refs < 0
    if new.any():
        places = {
            node.id: (node.lon, node.lat)
            for node in osmium.FileProcessor(file, osmium.osm.NODE)
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }
        points[new] = [places.get(ref, (np.nan, np.nan)) for ref in refs[new].tolist()]
