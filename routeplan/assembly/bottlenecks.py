"""The busiest roads, and what becomes of the clearance time without each."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from routeplan.plan.traffic import Bottleneck
from routeplan.plan.zones import segment_id
from routeplan.traffic.assignment.shares import Assignment, assignment_without

LISTED = 8
CLOSED = 3  # of those, how many are tried closed


def bottlenecks(assignment: Assignment) -> list[Bottleneck]:
    model, loads = assignment.paths.model, assignment.paths.loads(assignment.flow)
    found = []
    for rank, segment in enumerate(islice(_busiest(assignment), LISTED)):
        vehicles = loads[model.queues[0][segment]]
        found.append(
            Bottleneck(
                segment=segment_id(segment),
                name=next(iter(model.evacuation.network.segments.names[segment]), ""),
                vehicles=vehicles,
                capacity_vph=model.capacity_vph[segment],
                busy_s=vehicles * model.headway_s[segment],
                **(_when_closed(assignment, segment) if rank < CLOSED else {}),
            )
        )
    return found


def _busiest(assignment: Assignment) -> Iterator[int]:
    """Segments, leaving out those that mostly carry the same stream as one that came before."""
    paths, model = assignment.paths, assignment.paths.model
    loads, passes = paths.loads(assignment.flow), paths.passes.tocsc()
    used = np.flatnonzero(loads)
    busy_s = (loads * model.headway_s)[used].round(3)
    seen = np.zeros(len(paths))
    for queue in used[np.argsort(-busy_s, kind="stable")]:
        users = passes.indices[passes.indptr[queue] : passes.indptr[queue + 1]]
        if assignment.flow[users] @ seen[users] > loads[queue] / 2:
            continue
        # The plan may hold only a point zone's part of the road.
        driven = np.concatenate([paths.each[user].segments for user in users])
        parts = driven[model.queues[0][driven] == queue]
        if len(parts):
            seen[users] = 1
            yield int(parts[model.evacuation.network.segments.length_m[parts].argmax()])


def _when_closed(assignment: Assignment, segment: int) -> dict[str, float | None]:
    """The vehicles are shared out again among the prepared routes that are left."""
    paths, evacuation = assignment.paths, assignment.paths.model.evacuation
    road, (start, end) = evacuation.network.segments.road, evacuation.span.T
    closed = (road == road[segment]) & (start < end[segment]) & (start[segment] < end)
    left = np.array([not closed[path.segments].any() for path in paths.each])
    stranded = paths.model.vehicles[np.setdiff1d(paths.zone, paths.zone[left])].sum()
    after = assignment_without(assignment, left) if left.any() else None
    return {
        "closed_time_s": after.loading.time_s if after else None,
        "closed_shortfall": after.shortfall if after else None,
        "closed_stranded": stranded,
    }
