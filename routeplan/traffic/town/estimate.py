"""When each stream is out, estimated from the loads alone so that a search can ask often.

A stream leaves at the pace of the busiest queue on its route, since that queue backs up to it.
"""

from functools import cached_property

import numpy as np

from routeplan.graphs.arrays import Floats, Ints
from routeplan.graphs.compiled import compiled
from routeplan.traffic.town.streams import Stream, Traffic

# A narrow road's vehicles that also pass a wider, busier road wait for the others there, and the
# narrow road stands partly idle meanwhile. These are the shares of that wait which it loses, by
# where it lies. They were fitted to the careful loading on real towns.
BEFORE_MERGE, AFTER_FORK = 0.35, 0.8


class Estimate:
    """Each array has an entry for each of these streams, which are among those of the traffic."""

    def __init__(self, traffic: Traffic, streams: list[Stream]) -> None:
        self.model, self.streams = traffic.model, streams
        routes, vehicles = zip(*streams, strict=True)
        zone, _, _, queues, destination, *times_s = zip(*routes, strict=True)
        self.zone, self.destination = np.array(zone), np.array(destination)
        self.drive_s, self.effort_s, self.slack_s = np.array(times_s)
        self.vehicles: Floats = np.array(vehicles)
        self.lengths = np.array([len(own) for own in queues])
        self.first: Ints = self.lengths.cumsum() - self.lengths  # in `queues`
        self.queues: Ints = np.concatenate(queues)
        self.busy_s = self.busiest_s(traffic)

    def busiest_s(self, traffic: Traffic) -> Floats:
        load, headway_s = traffic.load[self.queues], traffic.headway_s[self.queues]
        if not traffic.starving:
            return np.maximum.reduceat(load * headway_s, self.first)
        stop, busy_s = self.first + self.lengths, np.zeros(len(self.first))
        _longest_waits(self.first, stop, load, headway_s, busy_s)
        return busy_s

    def last_leaves_s(self, busy_s: Floats) -> Floats:
        """As if vehicles waited at home for their turn at the busiest queue."""
        starts_s, waiting = self.model.departures.waiting
        latest_s = (starts_s + busy_s[:, None] * waiting).max(axis=1)
        return np.asarray(np.maximum(latest_s, self.model.departures.last_s))

    @cached_property
    def gone_s(self) -> Floats:
        return self.last_leaves_s(self.busy_s)

    @cached_property
    def finish_s(self) -> Floats:
        return np.asarray(self.gone_s + self.drive_s)

    @cached_property
    def time_s(self) -> float:
        return float(self.finish_s.max())

    def caught(self, homes_s: Floats) -> Floats:
        """The vehicles still there when their homes are reached, or their route's slack is spent.

        `homes_s` has a row for each zone, with a time for each equal share of its homes.
        """
        departures = self.model.departures
        deadlines_s = np.minimum(homes_s[self.zone], self.slack_s[:, None])
        gone = np.interp(deadlines_s, departures.times_s, departures.gone, left=0)
        for start_s, waiting in zip(*departures.waiting, strict=True):
            passed = 1 - waiting + (deadlines_s - start_s).clip(0) / self.busy_s[:, None]
            gone = np.minimum(gone, passed)
        return np.asarray(self.vehicles * (1 - gone.mean(axis=1)))

    def zones_through(self, queue: int) -> Ints:
        passages = np.flatnonzero(self.queues == queue)
        return np.asarray(self.zone[self.first.searchsorted(passages, side="right") - 1])


@compiled
def _longest_waits(
    first: Ints, stop: Ints, load: Floats, headway_s: Floats, longest_s: Floats
) -> None:
    """Go along each route from either end, remembering the busiest road so far."""
    for stream in range(len(first)):
        for start, end, step, starving in (
            (stop[stream] - 1, first[stream] - 1, -1, BEFORE_MERGE),
            (first[stream], stop[stream], 1, AFTER_FORK),
        ):
            wide = start
            for here in range(start, end, step):
                busy_s = load[here] * headway_s[here]
                others_s = max(0.0, load[wide] - load[here]) * headway_s[wide]
                narrower = max(0.0, 1 - headway_s[wide] / headway_s[here])
                longest_s[stream] = max(longest_s[stream], busy_s + starving * narrower * others_s)
                if busy_s > load[wide] * headway_s[wide]:
                    wide = here
