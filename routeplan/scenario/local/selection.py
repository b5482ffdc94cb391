"""From a street's name or a drawing to the pieces of the network that it means."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags, Ints
from routeplan.progress import Notes
from routeplan.roads.editing import tracing
from routeplan.roads.editing.roadmap import RoadMap
from routeplan.roads.editing.streets import Stretch, find_stretch, separate_parts, stretch_between
from routeplan.roads.network import Access
from routeplan.roads.rules.barriers import REACH_M
from routeplan.roads.snapping import SnapPoint
from routeplan.roads.splitting import split_roads
from routeplan.scenario.local.stretches import along_its_road
from routeplan.scenario.reading.dataset import Dataset, Row, blaming
from routeplan.scenario.reading.features import shapes_of

_BLOCKAGE_M = 2.0  # the length of road that a point closes


@dataclass(frozen=True)
class Selection:
    description: str
    rows: Ints  # of the network, in both directions
    forward: Flags | None = None  # of each row, where the choice has a direction
    origin: Row | None = None


def select_stretch(roadmap: RoadMap, stretch: Stretch, notes: Notes) -> Selection:
    if stretch.line is None:
        if (parts := separate_parts(roadmap, stretch.roads)) > 1:
            notes.add(f"{parts} separate streets are called {stretch.description}; all are taken.")
        roads = stretch.roads
        if roadmap.network.mode == "walk":
            blocks, merged = roadmap.blocks(), shapely.multilinestrings(roadmap.lines[roads])
            for line in shapely.get_parts(shapely.line_merge(merged)):
                beside = tracing.follow(roadmap, line, blocks).roads
                roads = np.union1d(roads, beside[roadmap.pieces.kind[beside] == "footway"])
        return _selection(roadmap, stretch.description, roads)
    trace = tracing.follow(roadmap, stretch.line, roadmap.blocks(stretch.ends))
    # Where the street jogs along another, that one is left alone.
    own = np.isin(trace.roads, stretch.roads) | (roadmap.pieces.kind[trace.roads] == "footway")
    forward = trace.forward[own] if stretch.directed else None
    return _selection(roadmap, stretch.description, trace.roads[own], forward)


def select_features(
    roadmap: RoadMap, dataset: Dataset, notes: Notes, *, closing: bool
) -> tuple[RoadMap, list[Selection]]:
    """The roads of each row, which gives a geometry or a street. They are cut to fit it."""
    rows = [along_its_road(roadmap, dataset, row, notes) for row in dataset.rows]
    drawn = [
        (row, roadmap.project_drawing(s)) for row in rows if row.geometry for s in shapes_of(row)
    ]
    extent = roadmap.project_drawing(roadmap.extent).buffer(tracing.TOLERANCE_M)
    near = [(row, shape) for row, shape in drawn if extent.intersects(shape)]
    if drawn and not near:
        raise InputError(f"{dataset.label} touches no road. {misplaced(roadmap, drawn[0][1])}")
    if len(near) < len(drawn):
        notes.add(f"{dataset.label}: {len(drawn) - len(near):,} shapes lie beyond the roads.")
    if closing:
        near = [(row, _blockage(roadmap, s) if s.geom_type == "Point" else s) for row, s in near]
    cuts = [cut for _, shape in near for cut in _cuts(roadmap, shape)]
    network, breaks = split_roads(roadmap, cuts, "cut")
    roadmap = roadmap.showing(network)
    blocks = roadmap.blocks(breaks)
    selections = [_select_shape(roadmap, row, shape, blocks, notes) for row, shape in near]
    selections += [_select_named(roadmap, dataset, r, notes) for r in rows if not r.geometry]
    return roadmap, selections


def select_area(roadmap: RoadMap, area: BaseGeometry, name: str) -> tuple[RoadMap, Selection]:
    area = roadmap.area(area)
    cuts = tracing.cuts_at_outline(roadmap, area)
    roadmap = roadmap.showing(split_roads(roadmap, cuts, "cut")[0])
    return roadmap, _selection(roadmap, name, tracing.inside(roadmap, area))


def misplaced(roadmap: RoadMap, shape: BaseGeometry) -> str:
    """The likeliest reason why a projected shape is not on the roads."""
    swapped = shapely.transform(roadmap.degrees(shape), lambda points: points[:, ::-1])
    if roadmap.extent.intersects(swapped.envelope):
        return "Its latitude and longitude seem to be swapped."
    distance_m = roadmap.line_tree.query_nearest(shape, return_distance=True)[1][0]
    return f"The nearest is {distance_m:,.0f} m away. Check where it lies, and the file's crs."


def _cuts(roadmap: RoadMap, shape: BaseGeometry) -> list[SnapPoint]:
    if shape.area:
        return tracing.cuts_at_outline(roadmap, shape)
    return tracing.cuts_at_ends(roadmap, shape) if shape.length else []


def _blockage(roadmap: RoadMap, point: Point) -> BaseGeometry:
    """A small area on the road nearest to a point, or on a junction all but at it."""
    near = roadmap.roads_near(point, tracing.TOLERANCE_M)
    if not len(near):
        return point
    remoteness = tracing.remoteness_m(roadmap, near, point)
    shape = roadmap.lines[near[np.argmin(remoteness)]]
    return shape.interpolate(shape.project(point)).buffer(_BLOCKAGE_M)


def _select_shape(
    roadmap: RoadMap, row: Row, shape: BaseGeometry, blocks: Ints, notes: Notes
) -> Selection:
    forward = None
    if isinstance(shape, LineString):
        trace = tracing.follow(roadmap, shape, blocks)
        roads, forward = trace.roads, trace.forward
        if 0 < trace.share < tracing.WELL_FOLLOWED:
            notes.add(f"{row.where}: only {trace.share:.0%} of the line follows a road.")
    elif isinstance(shape, Point):
        near = roadmap.roads_near(shape, tracing.TOLERANCE_M)
        near = near[np.argsort(shapely.distance(roadmap.lines[near], shape), kind="stable")]
        # A gate on a junction has a short piece on each of its roads.
        gates = near[roadmap.pieces.length_m[near] < 2 * REACH_M]
        gates = gates[roadmap.pieces.access[gates] != Access.OPEN]
        roads = np.union1d(np.flatnonzero(np.isin(blocks, blocks[near[:1]])), gates)
    else:
        roads = tracing.inside(roadmap, shape)
    if not len(roads):
        raise InputError(
            f"{row.where} {'follows' if forward is not None else 'is on'} no road. Draw a line "
            f"along a road and within {tracing.TOLERANCE_M:g} m of it, a point on it, "
            "or an area over it."
        )
    return _selection(roadmap, row.where, roads, forward, row)


def _select_named(roadmap: RoadMap, dataset: Dataset, row: Row, notes: Notes) -> Selection:
    street, start, end = (row.text(dataset.column(role)) for role in ("street", "start", "end"))
    with blaming(row.where):
        if not street or bool(start) != bool(end):
            raise InputError(
                'it needs a shape, or a "street" with both or neither of "from" and "to".'
            )
        if start:
            stretch = stretch_between(roadmap, street, start, end, directed=True)
        else:
            stretch = find_stretch(roadmap, street)
    found = select_stretch(roadmap, stretch, notes)
    return Selection(found.description, found.rows, found.forward, row)


def _selection(
    roadmap: RoadMap,
    description: str,
    roads: Ints,
    forward: Flags | None = None,
    origin: Row | None = None,
) -> Selection:
    rows = np.flatnonzero(np.isin(roadmap.road_of, roads))
    if forward is not None:
        road = roadmap.road_of[rows]
        forward = np.isin(road, roads[forward]) == (road == rows)
    return Selection(description, rows, forward, origin)
