"""Cutting segments into sub-segments at snap points, and leading connectors from them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from routeplan.graphs.arrays import Flags, Floats, Ints, Objects
from routeplan.roads import lines
from routeplan.roads.network import Control, Junctions, Network, Portion, Profile, Segments, objects
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.snapping import SnapPoint, junction_at

# The new junctions on each road, by its first direction and then by how far along that they lie.
Cuts = dict[int, dict[float, int]]


class SubSegment(NamedTuple):
    """A stretch of a parent segment, between two fractions of its projected length."""

    parent: int
    start: float
    end: float
    tail: int
    head: int


@dataclass(frozen=True)
class Connectors:
    """A network in which point zones have sub-segments of their own to the ends of their roads."""

    network: Network
    junctions: list[int]  # of each snap point
    parent: Ints  # of each segment; itself, unless it is a connector
    span: Floats  # the fractions of its road's first direction that each segment covers


def split_roads(
    projected: ProjectedNetwork, snaps: list[SnapPoint], prefix: str
) -> tuple[Network, list[int]]:
    """Cut the roads at these snap points; also gives each snap point's junction."""
    network, junctions, cuts = _add_junctions(projected, snaps, prefix)
    if not cuts:
        return network, junctions
    segments = network.segments
    subs: list[SubSegment] = []
    roads: list[int] = []
    road = int(segments.road.max())
    for first, midway in cuts.items():
        marks = [(0.0, segments.tail[first]), *sorted(midway.items()), (1.0, segments.head[first])]
        for (start, tail), (end, head) in pairwise(marks):
            subs.append(SubSegment(first, start, end, tail, head))
            if (back := projected.opposite[first]) >= 0:
                subs.append(SubSegment(back, 1 - end, 1 - start, head, tail))
            road += 1
            roads += [road] * (len(subs) - len(roads))

    dropped = np.isin(np.arange(len(segments)), [sub.parent for sub in subs])
    added = replace(_sub_segments(projected, network.junctions, subs), road=np.array(roads))
    rows_of: dict[int, list[int]] = defaultdict(list)
    for row, sub in sorted(enumerate(subs), key=lambda pair: pair[1].start):
        rows_of[sub.parent].append(row)
    profile = _profile_after(projected, np.flatnonzero(~dropped), subs)
    return replace(exchanged(network, dropped, added, rows_of), profile=profile), junctions


def add_connectors(projected: ProjectedNetwork, snaps: list[SnapPoint]) -> Connectors:
    """Lead from each snap point to the ends of its road, which stays whole for passers-by."""
    network, junctions, cuts = _add_junctions(projected, snaps, "from")
    segments, count = network.segments, len(network.segments)
    subs, spans = [], []
    for first, midway in cuts.items():
        for along, junction in midway.items():
            subs.append(SubSegment(first, along, 1.0, junction, segments.head[first]))
            spans.append((along, 1.0))
            if (back := projected.opposite[first]) >= 0:
                subs.append(SubSegment(back, 1 - along, 1.0, junction, segments.head[back]))
                spans.append((0.0, along))
    if subs:
        connectors_of = defaultdict(list)
        for row, sub in enumerate(subs, count):
            connectors_of[sub.parent].append(row)
        banned = network.banned_turns and network.banned_turns + tuple(
            (row, *rest) for first, *rest in network.banned_turns for row in connectors_of[first]
        )
        segments = segments.extended(_sub_segments(projected, network.junctions, subs))
        profile = _profile_after(projected, np.arange(count), subs)
        network = replace(network, segments=segments, banned_turns=banned, profile=profile)
    parent = np.r_[np.arange(count), [sub.parent for sub in subs]].astype(np.int64)
    span = np.vstack([np.tile([0.0, 1.0], (count, 1)), *spans])
    return Connectors(network, junctions, parent, span)


def exchanged(
    network: Network, dropped: Flags, added: Segments, rows_of: dict[int, list[int]]
) -> Network:
    """Drop some segments and add others, while the turn restrictions keep their meaning.

    `rows_of` gives the rows of `added`, in order of travel, that take a dropped segment's place.
    A restriction on a segment that has none goes with it.
    """
    new_row, kept = np.cumsum(~dropped) - 1, int((~dropped).sum())

    def rows(old: int) -> list[int]:
        return [kept + row for row in rows_of.get(old, ())] if dropped[old] else [int(new_row[old])]

    runs = ([rows(old) for old in ban] for ban in network.banned_turns or ())
    banned = network.banned_turns and tuple(
        (run[0][-1], *(row for via in run[1:-1] for row in via), run[-1][0])
        for run in runs
        if all(run)
    )
    segments = network.segments.take(~dropped).extended(added)
    return replace(network, segments=segments, banned_turns=banned)


def with_junctions(network: Network, points: list[shapely.Point], prefix: str) -> Network:
    """Add junctions, with ids that say where they are."""
    if not points:
        return network
    taken, ids = set(network.junctions.id), []
    lon, lat = shapely.get_coordinates(points).T
    for x, y in zip(lon, lat, strict=True):
        name = f"{prefix}@{y:.6f},{x:.6f}"
        while name in taken:
            name += "+"
        taken.add(name)
        ids.append(name)
    added = Junctions(objects(ids), lon, lat, np.zeros(len(ids), dtype=bool))
    return replace(network, junctions=network.junctions.extended(added))


def _add_junctions(
    projected: ProjectedNetwork, snaps: list[SnapPoint], prefix: str
) -> tuple[Network, list[int], Cuts]:
    """Also gives each snap point's junction, old or new."""
    network = projected.network
    places = [_on_first_direction(projected, snap) for snap in snaps]
    midway = sorted({place for place in places if 0 < place[1] < 1})
    cuts: Cuts = defaultdict(dict)
    for junction, (segment, along) in enumerate(midway, len(network.junctions)):
        cuts[segment][along] = junction
    junctions = [
        cuts[segment][along] if (found := junction_at(projected, snap)) is None else found
        for snap, (segment, along) in zip(snaps, places, strict=True)
    ]
    points = [projected.lines[s].interpolate(along, normalized=True) for s, along in midway]
    return with_junctions(network, list(projected.degrees(points)), prefix), junctions, cuts


def _on_first_direction(projected: ProjectedNetwork, snap: SnapPoint) -> tuple[int, float]:
    """Rounded, so that snap points at one place on the two directions share a junction."""
    if projected.once_per_road[snap.segment]:
        return snap.segment, round(snap.along, 6)
    return int(projected.opposite[snap.segment]), round(1 - snap.along, 6)


def _sub_segments(
    projected: ProjectedNetwork, junctions: Junctions, subs: list[SubSegment]
) -> Segments:
    network = projected.network
    parent, _, end, tail, head = map(np.array, zip(*subs, strict=True))
    parts = [network.part(sub.parent, *projected.on_network(*sub[:3])) for sub in subs]
    own = dict(zip(Portion._fields, zip(*parts, strict=True), strict=True))
    parents = network.segments.take(parent)
    return replace(
        parents,
        tail=tail,
        head=head,
        names=objects(own.pop("names")),
        control=np.where(end == 1, parents.control, Control.NONE),
        shape=_shapes(projected, junctions, subs),
        **{name: np.array(column) for name, column in own.items()},
    )


def _shapes(projected: ProjectedNetwork, junctions: Junctions, subs: list[SubSegment]) -> Objects:
    """They end exactly at their junctions, which projecting there and back would not ensure."""
    cut = [substring(projected.lines[s.parent], s.start, s.end, normalized=True) for s in subs]
    points, counts = lines.from_shapes(projected.degrees(cut))
    for rows, ends in (
        (lines.starts(counts), [sub.tail for sub in subs]),
        (np.cumsum(counts) - 1, [sub.head for sub in subs]),
    ):
        points[rows] = np.column_stack([junctions.lon[ends], junctions.lat[ends]])
    return lines.to_shapes(points, counts)


def _profile_after(
    projected: ProjectedNetwork, kept: Ints, subs: list[SubSegment]
) -> Profile | None:
    """The profile of a network whose segments are now those kept, and then these sub-segments."""
    if (profile := projected.network.profile) is None:
        return None
    after = profile.take(np.isin(profile.segment, kept))
    after = replace(after, segment=np.searchsorted(kept, after.segment))
    rows = [profile.rows_of(sub.parent) for sub in subs]
    shares = np.concatenate(
        [
            profile.take(own).shares_between(*projected.on_network(*sub[:3])) if len(own) else own
            for sub, own in zip(subs, rows, strict=True)
        ]
    )
    added = profile.take(np.concatenate(rows))
    added = replace(
        added,
        segment=len(kept) + np.repeat(np.arange(len(subs)), list(map(len, rows))),
        **{name: getattr(added, name) * shares for name in ("drawn_m", "length_m", "time_s")},
    )
    return after.extended(added.take(shares > 0))
