"""The roads of an area, from Overpass."""

import hashlib
import json
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeplan.errors import InputError
from routeplan.progress import Notes, step
from routeplan.roads import limits, lines
from routeplan.roads.cache import cached_network
from routeplan.roads.network import Mode, Network
from routeplan.roads.osm.elements import NODE_KEYS, Member, OsmData, Relation
from routeplan.roads.osm.services import OVERPASS, BadReplyError, ask
from routeplan.roads.osm.ways import network_from_osm
from routeplan.roads.rules.access import Tags
from routeplan.roads.rules.classes import PATHS, ROADS

MARGIN_M = 2000.0  # the ways out lie beyond the area
_OUTLINE_TOLERANCE_M = 200.0
_TIME_ALLOWED_S = OVERPASS.timeout_s - 20


def download_network(
    area: BaseGeometry,
    *,
    mode: Mode = "drive",
    ferries: bool = False,
    notes: Notes,
    margin_m: float = MARGIN_M,
) -> Network:
    """The pieces of every road that touches the area or its margin, each to its far end."""
    outline = _outline(area, margin_m)

    def understand(reply: bytes) -> Network:
        def prepare(notes: Notes) -> Network:
            data = _osm_data(json.loads(reply), outline)
            return network_from_osm(data, "The area", mode=mode, ferries=ferries, notes=notes)

        key = [hashlib.sha256(reply).hexdigest(), outline.wkt, mode, ferries]
        return cached_network(key, prepare, notes)

    step("Downloading the roads")
    return ask(OVERPASS, {"data": _query(outline, mode, ferries)}, understand)


def _outline(area: BaseGeometry, margin_m: float) -> BaseGeometry:
    """Few points and no holes, as Overpass wants."""
    if area.is_empty or not (np.abs(area.bounds) <= (180, 90, 180, 90)).all():
        raise InputError("The area to download is empty, or not in longitude and latitude.")
    scale = lines.metres_per_degree(area)
    near = shapely.get_parts(lines.widened(area.simplify(1e-4), margin_m + _OUTLINE_TOLERANCE_M))
    hulls = shapely.union_all(shapely.convex_hull(near))
    # Take in the roads between the parts too, unless that would be a far larger download.
    whole = hulls.convex_hull
    outline = whole if whole.area * scale.prod() < 1e9 or whole.area < 2 * hulls.area else hulls
    size_km2 = outline.area * scale.prod() / 1e6
    if size_km2 > limits.DOWNLOAD_KM2:
        raise InputError(
            f"The area to download is {size_km2:,.0f} km², and the limit is "
            f"{limits.DOWNLOAD_KM2:,} km². Name a smaller place, or give an extract with --network."
        )
    outline = outline.simplify(0.9 * _OUTLINE_TOLERANCE_M / scale[1])
    return shapely.clip_by_rect(outline, -180, -90, 180, 90)


def _query(outline: BaseGeometry, mode: Mode, ferries: bool) -> str:
    kinds = sorted({*ROADS, *PATHS} if mode == "walk" else ROADS)
    filters = [f'["highway"~"^({"|".join(kinds)})$"]'] + ['["route"="ferry"]'] * ferries
    rings = [
        " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in part.exterior.coords)
        for part in shapely.get_parts(outline)
    ]
    ways = "".join(f'way{tags}(poly:"{ring}");' for ring in rings for tags in filters)
    return (
        f"[out:json][timeout:{_TIME_ALLOWED_S}];({ways})->.roads;"
        '(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];);out;'
    )


def _osm_data(reply: dict[str, Any], area: BaseGeometry) -> OsmData:
    if "remark" in reply:
        raise BadReplyError(f"answered only in part ({str(reply['remark'])[:200]!r})")
    found: dict[str, dict[int, Any]] = {"node": {}, "way": {}, "relation": {}}
    for element in reply["elements"]:
        found.get(element["type"], {})[element["id"]] = element
    nodes, ways = found["node"], list(found["way"].values())
    if not ways:
        raise BadReplyError("sent no roads for this area", passing=False)
    refs = [ref for way in ways for ref in way["nodes"]]
    if not nodes.keys() >= set(refs):
        raise BadReplyError("answered only in part (some roads lack their points)")

    def tags(element: dict[str, Any]) -> Tags:
        return dict(element.get("tags", {}))

    def members(relation: dict[str, Any]) -> list[Member]:
        return [Member(one["type"][0], one["ref"], one["role"]) for one in relation["members"]]

    return OsmData(
        way_ids=[way["id"] for way in ways],
        way_tags=[tags(way) for way in ways],
        way_sizes=np.array([len(way["nodes"]) for way in ways]),
        nodes=np.array(refs, dtype=np.int64),
        points=np.array([(nodes[ref]["lon"], nodes[ref]["lat"]) for ref in refs], dtype=float),
        node_tags={ref: tags(node) for ref, node in nodes.items() if tags(node).keys() & NODE_KEYS},
        restrictions=[Relation(tags(one), members(one)) for one in found["relation"].values()],
        area=area,
        date=reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10] or None,
    )
