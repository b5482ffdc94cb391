"""The whole network in brief: the base map, and the street names that a plan knows."""

from collections import defaultdict

import numpy as np
import shapely

from routeplan.plan.document import Street
from routeplan.plan.polylines import encode_lines
from routeplan.roads.network import Access, Network

DETAIL_DEGREES = 2e-5  # about two metres


def base_streets(network: Network) -> list[Street]:
    roads = network.segments.take(np.unique(network.segments.road, return_index=True)[1])
    rows: dict[tuple[tuple[str, ...], str, bool], list[int]] = defaultdict(list)
    closed = (roads.access == Access.CLOSED).tolist()
    for row, key in enumerate(zip(roads.names, roads.kind, closed, strict=True)):
        rows[key].append(row)
    streets = []
    for (names, kind, is_closed), own in sorted(rows.items()):
        merged = shapely.line_merge(shapely.multilinestrings(roads.shape[own]))
        lines = shapely.get_parts(merged.simplify(DETAIL_DEGREES, preserve_topology=False))
        name, *other_names = names or ("",)
        encoded = encode_lines(shapely.get_coordinates(lines), shapely.get_num_coordinates(lines))
        streets.append(
            Street(name=name, other_names=other_names, kind=kind, closed=is_closed, lines=encoded)
        )
    return streets
