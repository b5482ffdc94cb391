"""Where the vehicles are as time passes, for the page's slider."""

import numpy as np

from routeplan.plan.clock import Timeline
from routeplan.plan.zones import segment_id
from routeplan.traffic.loading import Loading

MOST_TIMES = 60
STEPS_MIN = (1, 2, 5, 10, 15, 30, 60)
MOST_QUEUES = 300  # those that hold vehicles up the longest


def timeline(loading: Loading) -> Timeline:
    """At round times, from the order until all are safe."""
    least_min = loading.time_s / 60 / MOST_TIMES
    step_s = 60 * next((one for one in STEPS_MIN if one >= least_min), 60 * np.ceil(least_min / 60))
    times_s = step_s * np.arange(np.ceil(loading.time_s / step_s) + 1)
    vehicles = float(loading.arrivals.vehicles.sum())
    safe = np.where(times_s < loading.time_s, loading.arrivals.count_by(times_s), vehicles)
    safe = safe.clip(max=vehicles)
    gone = loading.leaving_home.count_by(times_s).clip(safe, vehicles)

    segments, waiting = loading.waiting(times_s)
    waiting = waiting.round().astype(int)
    longest = np.argsort(-waiting.sum(axis=1), kind="stable")[:MOST_QUEUES]
    return Timeline(
        times_s=times_s.tolist(),
        at_home=(vehicles - gone).tolist(),
        on_road=(gone - safe).tolist(),
        safe=safe.tolist(),
        queues={
            segment_id(segments[row]): waiting[row].tolist()
            for row in np.sort(longest)
            if waiting[row].any()
        },
    )
