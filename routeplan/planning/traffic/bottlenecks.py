"""The busiest roads, and what becomes of the clearance time without each."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from routeplan.plan.traffic import Bottleneck
from routeplan.planning.assembly import segment_id
from routeplan.planning.traffic.split import Split, split_without

LISTED = 8
CLOSED = 3  # of those, how many are tried closed


def bottlenecks(split: Split) -> list[Bottleneck]:
    model, loads = split.trips.model, split.trips.loads(split.flow)
    found = []
    for rank, segment in enumerate(islice(_busiest(split), LISTED)):
        vehicles = loads[model.gates[0][segment]]
        found.append(
            Bottleneck(
                segment=segment_id(segment),
                name=next(iter(model.evacuation.network.segments.names[segment]), ""),
                vehicles=vehicles,
                capacity_vph=model.capacity_vph[segment],
                busy_s=vehicles * model.headway_s[segment],
                **(_when_closed(split, segment) if rank < CLOSED else {}),
            )
        )
    return found


def _busiest(split: Split) -> Iterator[int]:
    """Segments, leaving out those that mostly carry the same stream as one that came before."""
    trips, model = split.trips, split.trips.model
    loads, passes = trips.loads(split.flow), trips.passes.tocsc()
    used = np.flatnonzero(loads)
    busy_s = (loads * model.headway_s)[used].round(3)
    seen = np.zeros(len(trips))
    for gate in used[np.argsort(-busy_s, kind="stable")]:
        users = passes.indices[passes.indptr[gate] : passes.indptr[gate + 1]]
        if split.flow[users] @ seen[users] > loads[gate] / 2:
            continue
        # The plan may hold only a point zone's part of the road.
        driven = np.concatenate([trips.each[user].segments for user in users])
        parts = driven[model.gates[0][driven] == gate]
        if len(parts):
            seen[users] = 1
            yield int(parts[model.evacuation.network.segments.length_m[parts].argmax()])


def _when_closed(split: Split, segment: int) -> dict[str, float | None]:
    """The vehicles are shared out again among the prepared routes that are left."""
    trips, evacuation = split.trips, split.trips.model.evacuation
    road, (start, end) = evacuation.network.segments.road, evacuation.span.T
    closed = (road == road[segment]) & (start < end[segment]) & (start[segment] < end)
    left = np.array([not closed[trip.segments].any() for trip in trips.each])
    stranded = trips.model.vehicles[np.setdiff1d(trips.zone, trips.zone[left])].sum()
    after = split_without(split, left) if left.any() else None
    return {
        "closed_time_s": after.time_s if after else None,
        "closed_shortfall": after.shortfall if after else None,
        "closed_stranded": stranded,
    }
