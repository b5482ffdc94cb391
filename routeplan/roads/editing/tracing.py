"""Which roads a drawn line follows, an area covers, or a point lies on. All on the flat map."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from routeplan.graphs.arrays import Flags, Floats, Ints, Objects
from routeplan.roads.editing.roadmap import RoadMap
from routeplan.roads.network import Access

TOLERANCE_M = 20.0  # between a drawing and its road
_MEDIAN_M = 45.0  # between the carriageways of a divided road
_SNAP_M = 15.0  # a line that ends this near a junction is meant to end there
_STRAY_M = 50.0  # for this long a rough line may stray from its road, or graze another
_STEP_M = 2.0
_MOST_SAMPLES = 50_000
_ALIGNED = np.cos(np.radians(35))

Cut = tuple[int, float]  # a row of the network, and a fraction of its shape


@dataclass(frozen=True)
class Trace:
    roads: Ints
    forward: Flags  # the road's shape runs the way that the line was drawn
    share: float  # of the line that follows them


def follow(roadmap: RoadMap, line: LineString, blocks: Ints) -> Trace:
    """Whole blocks, so that neither a crossing street nor a slight overshoot counts."""
    samples, sample, road = _matches(roadmap, line)
    size = blocks.max() + 1
    covered_m = np.bincount(blocks[road], minlength=size) * line.length / len(samples)
    block_m = np.bincount(blocks, weights=shapely.length(roadmap.shapes), minlength=size)
    followed = covered_m >= 0.5 * np.clip(block_m, 1e-9, line.length)
    # A block too short for a sample must not leave a gap.
    tail, head = roadmap.roads.tail, roadmap.roads.head
    reached = np.union1d(tail[followed[blocks]], head[followed[blocks]])
    tiny = np.flatnonzero(block_m[blocks] < 2 * _STEP_M)
    followed[blocks[tiny[np.isin(tail[tiny], reached) & np.isin(head[tiny], reached)]]] = True
    roads = np.flatnonzero(followed[blocks])
    shapes = roadmap.shapes[roads]
    early, late = (
        line.project(shapely.line_interpolate_point(shapes, fraction, normalized=True))
        for fraction in (0.25, 0.75)
    )
    forward = early < late
    # A piece beyond the line's end has no place along it, so its heading decides.
    for i in np.flatnonzero(early == late):
        heading = _headings(shapes[i], np.array([shapes[i].length / 2]))[0]
        forward[i] = heading @ _headings(line, early[i : i + 1])[0] > 0
    return Trace(roads, forward, len(np.unique(sample[followed[blocks[road]]])) / len(samples))


def cuts_at_ends(roadmap: RoadMap, line: LineString) -> list[Cut]:
    """Where a line begins or ceases to follow the roads in the middle of a block."""
    samples, sample, road = _matches(roadmap, line)
    step_m = line.length / len(samples)
    matched = np.unique(sample)
    runs = np.split(matched, np.flatnonzero(np.diff(matched) * step_m > _STRAY_M) + 1)
    runs = [run for run in runs if len(run) * step_m >= min(_STRAY_M, line.length / 2)]
    cuts = []
    for end, side in [end for run in runs for end in ((run[0], 0), (run[-1], 1))]:
        point = line.interpolate((end + side) * step_m)
        for near in road[sample == end]:
            fraction = roadmap.shapes[near].project(point, normalized=True)
            at = roadmap.shapes[near].interpolate(fraction, normalized=True)
            around = roadmap.roads.take(roadmap.tree.query(at, "dwithin", _SNAP_M))
            ends = np.union1d(around.tail, around.head)
            junctions = roadmap.points[ends[roadmap.is_junction[ends]]]
            if not shapely.dwithin(junctions, at, min(_SNAP_M, line.length / 2)).any():
                cuts.append((int(roadmap.rows[near]), float(fraction)))
    return cuts


def cuts_at_outline(roadmap: RoadMap, area: BaseGeometry) -> list[Cut]:
    shapely.prepare(area)
    touched = roadmap.tree.query(area, "intersects")
    cuts = []
    for road in touched[~shapely.covers(area, roadmap.shapes[touched])]:
        shape = roadmap.shapes[road]
        nearby = shapely.clip_by_rect(area, *np.add(shape.bounds, (-1, -1, 1, 1)))
        crossings = shapely.points(shapely.get_coordinates(shape & nearby.boundary))
        fractions = shapely.line_locate_point(shape, crossings, normalized=True)
        cuts += [(int(roadmap.rows[road]), float(fraction)) for fraction in fractions]
    return cuts


def inside(roadmap: RoadMap, area: BaseGeometry) -> Ints:
    shapely.prepare(area)
    touched = roadmap.tree.query(area, "intersects")
    middles = shapely.line_interpolate_point(roadmap.shapes[touched], 0.5, normalized=True)
    return np.asarray(touched[shapely.intersects(area, middles)])


def handicap_m(roadmap: RoadMap, roads: Ints) -> Floats:
    """A rough drawing more likely means the street than the car park's aisle beside it."""
    return np.where(roadmap.roads.access[roads] == Access.BARRED, TOLERANCE_M / 2, 0.0)


def _matches(roadmap: RoadMap, line: LineString) -> tuple[Objects, Ints, Ints]:
    """Points along the line, and pairs of a point and a road that the line follows there."""
    count = int(np.clip(line.length / _STEP_M, 3, _MOST_SAMPLES))
    along = (np.arange(count) + 0.5) * line.length / count
    samples = shapely.line_interpolate_point(line, along)
    sample, road = roadmap.tree.query(samples, "dwithin", _MEDIAN_M)
    shapes = roadmap.shapes[road]
    distance = shapely.distance(shapes, samples[sample])
    headings = _headings(shapes, shapely.line_locate_point(shapes, samples[sample]))
    agreement = (headings * _headings(line, along)[sample]).sum(axis=1)
    remoteness = distance + handicap_m(roadmap, road)
    order = np.lexsort((remoteness, distance > TOLERANCE_M, sample))
    order = order[np.abs(agreement[order]) >= _ALIGNED]
    sample, road, distance, agreement = (a[order] for a in (sample, road, distance, agreement))

    _, firsts, group = np.unique(sample, return_index=True, return_inverse=True)
    nearest = firsts[group]
    on_road = distance[nearest] <= TOLERANCE_M
    opposed = roadmap.one_way[road] & roadmap.one_way[road[nearest]]
    opposed &= agreement * agreement[nearest] < 0
    opposed[opposed] = _same_street(roadmap, road[opposed], road[nearest][opposed])
    carriageways = np.flatnonzero(opposed)[np.unique(sample[opposed], return_index=True)[1]]
    # A source may hold one road twice, or its two directions as separate lines.
    chosen = np.abs(distance - distance[nearest]) <= 1e-3
    chosen[carriageways] = True
    if roadmap.network.mode == "walk":  # pavements are mapped apart from their street
        pavement = roadmap.roads.kind[road] == "footway"
        chosen |= (distance <= TOLERANCE_M) & (pavement | pavement[nearest])
    return samples, sample[chosen & on_road], road[chosen & on_road]


def _same_street(roadmap: RoadMap, roads: Ints, others: Ints) -> list[bool]:
    names, kind = roadmap.roads.names, roadmap.roads.kind
    return [
        not {*names[a]}.isdisjoint(names[b])
        or (names[a] == names[b] and kind[a] == kind[b] in ("motorway", "trunk", "primary"))
        for a, b in zip(roads, others, strict=True)
    ]


def _headings(lines: Objects | LineString, along: Floats) -> Floats:
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along + step, 0)))
        for step in (-_STEP_M, _STEP_M)
    )
    return np.asarray((ahead - behind) / (np.hypot(*(ahead - behind).T)[:, None] + 1e-12))
