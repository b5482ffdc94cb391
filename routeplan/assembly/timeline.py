"""Where the vehicles are as time passes, for the page's slider."""

import numpy as np

from routeplan.plan.clock import Timeline
from routeplan.plan.zones import segment_id
from routeplan.traffic.loading import Loading
from routeplan.traffic.verdict import Verdict

MOST_TIMES = 60
STEPS_MIN = (1, 2, 5, 10, 15, 30, 60)
MOST_QUEUES = 300  # those that hold vehicles up the longest


def timeline(loading: Loading, verdict: Verdict | None = None) -> Timeline:
    """At round times, from the order until all are safe or caught."""
    arrivals = verdict.arrivals if verdict else loading.arrivals
    lost = verdict.fates.take(verdict.fates.caught > 0) if verdict else None
    last_s = max(arrivals.last_s.max(initial=1), lost.caught_s.max(initial=0) if lost else 0)
    least_min = last_s / 60 / MOST_TIMES
    step_s = 60 * next((one for one in STEPS_MIN if one >= least_min), 60 * np.ceil(least_min / 60))
    times_s = step_s * np.arange(np.ceil(last_s / step_s) + 1)

    vehicles, saved = float(loading.arrivals.vehicles.sum()), float(arrivals.vehicles.sum())
    safe = arrivals.count_by(times_s).clip(max=saved) if saved else np.zeros(len(times_s))
    safe[-1] = saved
    caught, at_home = np.zeros(len(times_s)), vehicles - loading.leaving_home.count_by(times_s)
    if lost:
        overtaken = lost.caught_s <= times_s[:, None]
        caught = overtaken @ lost.caught
        at_home -= (overtaken & (times_s[:, None] < lost.home_s)) @ lost.caught
    under_way = (vehicles - safe - caught).clip(min=0)
    at_home = at_home.clip(0, under_way)

    segments, waiting = loading.waiting(times_s)
    if verdict and (clock := loading.paths.model.evacuation.clock):
        waiting = waiting * (times_s < clock.lost_s[verdict.future, segments, None])
    waiting = waiting.round().astype(int)
    longest = np.argsort(-waiting.sum(axis=1), kind="stable")[:MOST_QUEUES]
    return Timeline(
        times_s=times_s.tolist(),
        at_home=at_home.tolist(),
        on_road=(under_way - at_home).tolist(),
        safe=safe.tolist(),
        caught=caught.tolist() if verdict else [],
        queues={
            segment_id(segments[row]): waiting[row].tolist()
            for row in np.sort(longest)
            if waiting[row].any()
        },
    )
