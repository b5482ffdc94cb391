"""The prepared roads as an OSMnx graph."""

import re
from typing import Any

import numpy as np
import shapely

from routeplan.graphs.arrays import Ints, Objects
from routeplan.roads.network import Access, Network


def to_osmnx(network: Network) -> Any:
    """An edge for each segment that is not closed, with the attributes that we read from graphs."""
    import geopandas
    import osmnx

    segments = network.segments.take(network.segments.access <= Access.LOCAL)
    junctions = network.junctions
    node = _whole_numbers(junctions.id)
    nodes = geopandas.GeoDataFrame(
        {
            "osmid": node,
            "x": junctions.lon,
            "y": junctions.lat,
            "junction_id": junctions.id,
            # As in OSMnx's own graphs, a road that leaves the data counts.
            "street_count": segments.road_ends(len(junctions)) + junctions.cut,
        },
        geometry=shapely.points(junctions.lon, junctions.lat),
        crs="epsg:4326",
    ).set_index("osmid")

    road = segments.road
    two_way, first = np.bincount(road)[road] > 1, np.unique(road, return_index=True)[1]
    tagged = ~segments.lanes_assumed & (network.mode == "drive")
    lanes = np.ceil(np.bincount(road, segments.lanes)[road]).astype(int).astype(str)
    allowed = np.where(segments.access == Access.LOCAL, "private", "yes")
    edges = geopandas.GeoDataFrame(
        {
            "u": node[segments.tail],
            "v": node[segments.head],
            "osmid": road,
            "name": [
                list(own) if len(own) > 1 else own[0] if own else None for own in segments.names
            ],
            "highway": segments.kind,
            "route": np.where(segments.kind == "ferry", "ferry", np.array(None)),
            "motorcar" if network.mode == "drive" else "foot": allowed,
            "oneway": ~two_way,
            "reversed": ~np.isin(np.arange(len(road)), first),
            "lanes": np.where(tagged, lanes.astype(object), np.array(None)),
            "length": segments.length_m,
            "travel_time": segments.time_s,
            "speed_kph": 3.6 * segments.length_m.clip(min=1e-3) / segments.time_s.clip(min=1e-3),
            "capacity": segments.capacity_vph,
        },
        geometry=segments.shape,
        crs="epsg:4326",
    )
    edges["key"] = edges.groupby(["u", "v"]).cumcount()
    about = {"crs": "epsg:4326", "simplified": True}
    return osmnx.graph_from_gdfs(nodes, edges.set_index(["u", "v", "key"]), graph_attrs=about)


def _whole_numbers(ids: Objects) -> Ints:
    """OSMnx wants them. A junction whose id is none gets one above all the others."""
    own = np.array(
        [int(text) if re.fullmatch(r"0|-?[1-9]\d{0,17}", text) else None for text in ids]
    )
    lacking = np.equal(own, np.array(None))
    own[lacking] = max(own[~lacking], default=0) + 1 + np.arange(lacking.sum())
    return np.asarray(own, dtype=np.int64)
