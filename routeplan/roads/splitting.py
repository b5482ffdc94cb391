"""Making junctions where places join the roads midway."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads.network import Control, Junctions, Network, Profile, Segments, objects
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.snapping import SnapPoint, junction_at


@dataclass(frozen=True)
class SubSegment:
    """A stretch of a segment, between two fractions of its length."""

    segment: int
    start: float
    end: float
    tail: int
    head: int


@dataclass(frozen=True)
class Connectors:
    """A network in which point zones have ways of their own to the ends of their roads."""

    network: Network
    junctions: list[int]  # of each snap point
    parent: Ints
    span: Floats


def split_roads(
    projected: ProjectedNetwork, snaps: list[SnapPoint], prefix: str
) -> tuple[Network, list[int]]:
    """Cut the roads at these snap points; also gives each snap point's junction."""
    network, junctions, stops = _add_junctions(projected, snaps, prefix)
    if not stops:
        return network, junctions
    segments = network.segments
    parts: list[SubSegment] = []
    roads: list[int] = []
    next_road = int(segments.road.max()) + 1
    for first, midway in stops.items():
        marks = [(0.0, segments.tail[first]), *sorted(midway.items()), (1.0, segments.head[first])]
        for (start, tail), (end, head) in pairwise(marks):
            parts.append(SubSegment(first, start, end, tail, head))
            parts += [
                SubSegment(s, 1 - end, 1 - start, head, tail) for s in _opposite(segments, first)
            ]
            roads += [next_road] * (len(parts) - len(roads))
            next_road += 1

    kept = np.setdiff1d(np.arange(len(segments)), [part.segment for part in parts])
    pieces: dict[int, list[int]] = defaultdict(list)
    pieces.update({old: [new] for new, old in enumerate(kept.tolist())})
    for new, part in sorted(enumerate(parts, len(kept)), key=lambda pair: pair[1].start):
        pieces[part.segment].append(new)
    banned = network.banned_turns and tuple(
        (pieces[first][-1], *(new for old in via for new in pieces[old]), pieces[last][0])
        for first, *via, last in network.banned_turns
    )
    cut = replace(_segments_of(projected, parts), road=np.array(roads))
    joined = replace(network, segments=segments.take(kept).extended(cut), banned_turns=banned)
    return replace(joined, profile=_profile_after(projected, kept, parts)), junctions


def add_connectors(projected: ProjectedNetwork, snaps: list[SnapPoint]) -> Connectors:
    """Lead from each snap point to the ends of its road, which stays whole for passers-by."""
    network, junctions, stops = _add_junctions(projected, snaps, "from")
    segments, count = network.segments, len(network.segments)
    parts, spans = [], []
    for first, midway in stops.items():
        for along, junction in midway.items():
            parts.append(SubSegment(first, along, 1.0, junction, segments.head[first]))
            spans.append((along, 1.0))
            for other in _opposite(segments, first):
                parts.append(SubSegment(other, 1 - along, 1.0, junction, segments.head[other]))
                spans.append((0.0, along))
    if parts:
        copies = defaultdict(list)
        for new, part in enumerate(parts, count):
            copies[part.segment].append(new)
        banned = network.banned_turns and network.banned_turns + tuple(
            (new, *rest) for first, *rest in network.banned_turns for new in copies[first]
        )
        segments = segments.extended(_segments_of(projected, parts))
        profile = _profile_after(projected, np.arange(count), parts)
        network = replace(network, segments=segments, banned_turns=banned, profile=profile)
    whole = np.r_[np.arange(count), [part.segment for part in parts]].astype(np.int64)
    span = np.vstack([np.tile([0.0, 1.0], (count, 1)), *spans])
    return Connectors(network, junctions, whole, span)


def with_junctions(network: Network, points: list[shapely.Point], prefix: str) -> Network:
    """Add junctions, with ids that say where they are."""
    if not points:
        return network
    taken, ids = set(network.junctions.id), []
    for point in points:
        name = f"{prefix}@{point.y:.6f},{point.x:.6f}"
        while name in taken:
            name += "+"
        taken.add(name)
        ids.append(name)
    lon, lat = shapely.get_coordinates(points).T
    added = Junctions(np.array(ids, dtype=object), lon, lat, np.zeros(len(ids), dtype=bool))
    return replace(network, junctions=network.junctions.extended(added))


def _add_junctions(
    projected: ProjectedNetwork, snaps: list[SnapPoint], prefix: str
) -> tuple[Network, list[int], dict[int, dict[float, int]]]:
    """Also gives each snap point's junction, and the new ones by road and by how far along it."""
    network = projected.network
    places = [_on_first_direction(network.segments, snap) for snap in snaps]
    midway = sorted({place for place in places if 0 < place[1] < 1})
    stops: dict[int, dict[float, int]] = defaultdict(dict)
    for junction, (segment, along) in enumerate(midway, len(network.junctions)):
        stops[segment][along] = junction
    junctions = [
        stops[segment][along] if (found := junction_at(projected, snap)) is None else found
        for snap, (segment, along) in zip(snaps, places, strict=True)
    ]
    points = [projected.lines[s].interpolate(along, normalized=True) for s, along in midway]
    return with_junctions(network, list(map(projected.degrees, points)), prefix), junctions, stops


def _on_first_direction(segments: Segments, snap: SnapPoint) -> tuple[int, float]:
    first = min([snap.segment, *_opposite(segments, snap.segment)])
    return first, round(snap.along if first == snap.segment else 1 - snap.along, 6)


def _opposite(segments: Segments, segment: int) -> list[int]:
    both = np.flatnonzero(segments.road == segments.road[segment]).tolist()
    return [other for other in both if other != segment]


def _segments_of(projected: ProjectedNetwork, parts: list[SubSegment]) -> Segments:
    whole = projected.network.segments.take(np.array([part.segment for part in parts]))
    found = [
        projected.network.part(p.segment, *projected.on_network(p.segment, p.start, p.end))
        for p in parts
    ]
    lines = [substring(projected.lines[p.segment], p.start, p.end, normalized=True) for p in parts]
    return replace(
        whole,
        tail=np.array([part.tail for part in parts]),
        head=np.array([part.head for part in parts]),
        length_m=np.array([one.length_m for one in found]),
        names=objects(one.names for one in found),
        time_s=np.array([one.time_s for one in found]),
        capacity_vph=np.array([one.capacity_vph for one in found]),
        lanes=np.array([one.lanes for one in found]),
        lanes_assumed=np.array([one.lanes_assumed for one in found]),
        obstacles=np.array([one.obstacles for one in found]),
        control=np.where([part.end == 1 for part in parts], whole.control, Control.NONE),
        shape=projected.degrees(np.array(lines, dtype=object)),
    )


def _profile_after(
    projected: ProjectedNetwork, kept: Ints, parts: list[SubSegment]
) -> Profile | None:
    """The profile of a network whose segments are now those kept, and then these parts."""
    if (profile := projected.network.profile) is None:
        return None
    after = profile.take(np.isin(profile.segment, kept))
    after = replace(after, segment=np.searchsorted(kept, after.segment))
    added = after.take(np.zeros(0, dtype=np.int64))
    for number, part in enumerate(parts, len(kept)):
        own = profile.take(profile.segment == part.segment)
        shares = own.shares_between(*projected.on_network(part.segment, part.start, part.end))
        scaled = {name: getattr(own, name) * shares for name in ("drawn_m", "length_m", "time_s")}
        own = replace(own, segment=np.full(len(own), number), **scaled)
        added = added.extended(own.take(shares > 0))
    return after.extended(added)
