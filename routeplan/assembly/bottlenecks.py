"""The busiest roads. closures.py adds what becomes of the clearance time without each."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from routeplan.plan.traffic import Bottleneck
from routeplan.plan.zones import segment_id
from routeplan.traffic.assignment.extra_lane import ExtraLane
from routeplan.traffic.assignment.shares import Assignment

LISTED = 8


def bottlenecks(assignment: Assignment) -> list[Bottleneck]:
    model, loads = assignment.paths.model, assignment.paths.loads(assignment.flow)
    found, extra_lane = [], ExtraLane(assignment)
    for segment in islice(busiest_segments(assignment), LISTED):
        vehicles = loads[model.queues[0][segment]]
        found.append(
            Bottleneck(
                segment=segment_id(segment),
                name=next(iter(model.evacuation.network.segments.names[segment]), ""),
                vehicles=vehicles,
                capacity_vph=model.capacity_vph[segment],
                busy_s=vehicles * model.headway_s[segment],
                extra_lane_time_s=extra_lane.time_s(segment),
            )
        )
    return found


def busiest_segments(assignment: Assignment) -> Iterator[int]:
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
        # The plan may hold only a point zone's sub-segment of the road.
        driven = np.concatenate([paths.each[user].segments for user in users])
        on_queue = driven[model.queues[0][driven] == queue]
        if len(on_queue):
            seen[users] = 1
            yield int(on_queue[model.evacuation.network.segments.length_m[on_queue].argmax()])
