"""Making junctions where places join the roads midway."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from routeplan.planning.atlas import Atlas
from routeplan.planning.spots import Spot, junction_at
from routeplan.roads.network import Floats, Ints, Junctions, Network, Profile, Segments, objects


@dataclass(frozen=True)
class Part:
    """A stretch of a segment, between two fractions of its length."""

    segment: int
    start: float
    end: float
    tail: int
    head: int


@dataclass(frozen=True)
class Driveways:
    """A network in which point zones have ways of their own to the ends of their roads."""

    network: Network
    junctions: list[int]  # of each spot
    whole: Ints
    span: Floats


def split_roads(atlas: Atlas, spots: list[Spot], prefix: str) -> tuple[Network, list[int]]:
    """Cut the roads at these spots; also gives each spot's junction."""
    network, junctions, stops = _add_junctions(atlas, spots, prefix)
    if not stops:
        return network, junctions
    segments = network.segments
    parts: list[Part] = []
    roads: list[int] = []
    next_road = int(segments.road.max()) + 1
    for first, midway in stops.items():
        marks = [(0.0, segments.tail[first]), *sorted(midway.items()), (1.0, segments.head[first])]
        for (start, tail), (end, head) in pairwise(marks):
            parts.append(Part(first, start, end, tail, head))
            parts += [Part(s, 1 - end, 1 - start, head, tail) for s in _opposite(segments, first)]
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
    cut = replace(_segments_of(atlas, parts), road=np.array(roads))
    joined = replace(network, segments=segments.take(kept).extended(cut), banned_turns=banned)
    return replace(joined, profile=_profile_after(atlas, kept, parts)), junctions


def add_driveways(atlas: Atlas, spots: list[Spot]) -> Driveways:
    """Lead from each spot to the ends of its road, which stays whole for those who pass by."""
    network, junctions, stops = _add_junctions(atlas, spots, "from")
    segments, count = network.segments, len(network.segments)
    parts, spans = [], []
    for first, midway in stops.items():
        for along, junction in midway.items():
            parts.append(Part(first, along, 1.0, junction, segments.head[first]))
            spans.append((along, 1.0))
            for other in _opposite(segments, first):
                parts.append(Part(other, 1 - along, 1.0, junction, segments.head[other]))
                spans.append((0.0, along))
    if parts:
        copies = defaultdict(list)
        for new, part in enumerate(parts, count):
            copies[part.segment].append(new)
        banned = network.banned_turns and network.banned_turns + tuple(
            (new, *rest) for first, *rest in network.banned_turns for new in copies[first]
        )
        segments = segments.extended(_segments_of(atlas, parts))
        profile = _profile_after(atlas, np.arange(count), parts)
        network = replace(network, segments=segments, banned_turns=banned, profile=profile)
    whole = np.r_[np.arange(count), [part.segment for part in parts]].astype(np.int64)
    span = np.vstack([np.tile([0.0, 1.0], (count, 1)), *spans])
    return Driveways(network, junctions, whole, span)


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
    atlas: Atlas, spots: list[Spot], prefix: str
) -> tuple[Network, list[int], dict[int, dict[float, int]]]:
    """Also gives each spot's junction, and the new ones by road and by how far along it."""
    network = atlas.network
    places = [_on_first_direction(network.segments, spot) for spot in spots]
    midway = sorted({place for place in places if 0 < place[1] < 1})
    stops: dict[int, dict[float, int]] = defaultdict(dict)
    for junction, (segment, along) in enumerate(midway, len(network.junctions)):
        stops[segment][along] = junction
    junctions = [
        stops[segment][along] if (found := junction_at(atlas, spot)) is None else found
        for spot, (segment, along) in zip(spots, places, strict=True)
    ]
    points = [atlas.lines[s].interpolate(along, normalized=True) for s, along in midway]
    return with_junctions(network, list(map(atlas.degrees, points)), prefix), junctions, stops


def _on_first_direction(segments: Segments, spot: Spot) -> tuple[int, float]:
    first = min([spot.segment, *_opposite(segments, spot.segment)])
    return first, round(spot.along if first == spot.segment else 1 - spot.along, 6)


def _opposite(segments: Segments, segment: int) -> list[int]:
    both = np.flatnonzero(segments.road == segments.road[segment]).tolist()
    return [other for other in both if other != segment]


def _segments_of(atlas: Atlas, parts: list[Part]) -> Segments:
    whole = atlas.network.segments.take(np.array([part.segment for part in parts]))
    found = [
        atlas.network.part(p.segment, *atlas.on_network(p.segment, p.start, p.end)) for p in parts
    ]
    lines = [substring(atlas.lines[p.segment], p.start, p.end, normalized=True) for p in parts]
    return replace(
        whole,
        tail=np.array([part.tail for part in parts]),
        head=np.array([part.head for part in parts]),
        length_m=np.array([one.length_m for one in found]),
        names=objects(one.names for one in found),
        time_s=np.array([one.time_s for one in found]),
        capacity_vph=np.array([one.capacity_vph for one in found]),
        shape=atlas.degrees(np.array(lines, dtype=object)),
    )


def _profile_after(atlas: Atlas, kept: Ints, parts: list[Part]) -> Profile | None:
    """The profile of a network whose segments are now those kept, and then these parts."""
    if (profile := atlas.network.profile) is None:
        return None
    after = profile.take(np.isin(profile.segment, kept))
    after = replace(after, segment=np.searchsorted(kept, after.segment))
    added = after.take(np.zeros(0, dtype=np.int64))
    for number, part in enumerate(parts, len(kept)):
        own = profile.take(profile.segment == part.segment)
        shares = own.shares_between(*atlas.on_network(part.segment, part.start, part.end))
        scaled = {name: getattr(own, name) * shares for name in ("drawn_m", "length_m", "time_s")}
        own = replace(own, segment=np.full(len(own), number), **scaled)
        added = added.extended(own.take(shares > 0))
    return after.extended(added)
