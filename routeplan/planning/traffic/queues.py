"""The queue model: vehicles wait their turn at each gate, and a queue takes up no room.

Vehicles move as a fluid, in small batches. A gate passes one batch at a time at its full rate, and
no vehicle passes a gate before it has arrived there. The result is thus a schedule that could
really be kept under the model, which is why it can never beat the lower bound.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from routeplan.planning.traffic.trips import Trips
from routeplan.roads.network import Flags, Floats, Ints
from routeplan.robust.compiled import compiled

PASSAGES = 400_000  # of batches through gates: the work that one run aims at
SMALLEST_BATCH = 0.25  # vehicles, on average
FEWEST_BATCHES = 16  # a trip


@dataclass(frozen=True)
class Arrivals:
    """Each batch reaches safety evenly between two times."""

    zone: Ints
    vehicles: Floats
    first_s: Floats
    last_s: Floats

    @property
    def time_s(self) -> float:
        return float(self.last_s.max())

    def take(self, batches: Ints) -> "Arrivals":
        return Arrivals(
            self.zone[batches], self.vehicles[batches], self.first_s[batches], self.last_s[batches]
        )

    def curve(self) -> tuple[Floats, Floats]:
        """Times, and how many are safe by each; it is straight in between."""
        times_s = np.unique(np.r_[self.first_s, self.last_s])
        begins, ends = times_s.searchsorted(self.first_s), times_s.searchsorted(self.last_s)
        # The rates are those of gates, but rounding spoils that for the briefest batches.
        rate = self.vehicles / np.maximum(self.last_s - self.first_s, 1e-9)
        change = np.bincount(begins, rate, len(times_s)) - np.bincount(ends, rate, len(times_s))
        safe = np.r_[0.0, (change.cumsum()[:-1].clip(0) * np.diff(times_s)).cumsum()]
        return times_s, safe

    def time_for(self, share: float) -> float:
        times_s, safe = self.curve()
        return float(np.interp(share * (1 - 1e-12) * safe[-1], safe, times_s))


def run_queues(trips: Trips, flow: Floats, passages: int = PASSAGES) -> Arrivals:
    trips, flow = trips.take(flow > 0), flow[flow > 0]
    kept = _can_queue(trips)
    first = np.r_[0, kept.cumsum()][trips.first]
    at_s = np.concatenate([trip.at_s for trip in trips.each])[kept]
    drive_s = np.diff(at_s, append=0.0)
    drive_s[first[1:] - 1] = trips.time_s - at_s[first[1:] - 1]

    size = max(SMALLEST_BATCH, flow @ np.diff(first) / passages)
    cut = cache(trips.model.departures.batches)
    batches = [cut(FEWEST_BATCHES + int(vehicles / size)) for vehicles in flow]
    trip = np.repeat(np.arange(len(trips)), [len(shares) for shares, _, _ in batches])
    # Those who are ready at the same moment take turns, so that their trips advance together.
    turns = np.concatenate([shares.cumsum() - shares / 2 for shares, _, _ in batches])
    order = np.argsort(turns, kind="stable")
    shares, head_s, tail_s = (
        np.concatenate(column)[order] for column in zip(*batches, strict=True)
    )
    trip = trip[order]

    vehicles, passage, gates = shares * flow[trip], first[trip], trips.gates[kept]
    headway_s = trips.model.headway_s[gates]
    head_s, tail_s = head_s + at_s[passage], tail_s + at_s[passage]
    ready_s = np.maximum(head_s, tail_s - vehicles * headway_s[passage])
    heap = np.argsort(ready_s, kind="stable")
    free_s = np.zeros(len(trips.model.headway_s))
    stop = first[trip + 1]
    _serve(heap, ready_s[heap], passage, stop, vehicles, gates, headway_s, drive_s, free_s, head_s)
    return Arrivals(trips.zone[trip], vehicles, head_s, head_s + vehicles * headway_s[stop - 1])


def _can_queue(trips: Trips) -> Flags:
    """The passages through gates at which more can arrive than can pass. The rest never delay."""
    used, gate = np.unique(trips.gates, return_inverse=True)
    count, rate = len(used), 1 / trips.model.headway_s[used]
    before = np.where(trips.previous < 0, count, used.searchsorted(trips.previous))
    feeder, fed = np.divmod(np.unique(before * count + gate), count)
    most = np.r_[rate, np.inf]  # that can come out of each gate, and out of a zone
    while True:
        inflow = np.bincount(fed, most[feeder], count)
        if (inflow >= most[:count]).all():
            return np.asarray((inflow > rate)[gate])
        most[:count] = np.minimum(most[:count], inflow)


@compiled
def _serve(
    heap: Ints,
    ready_s: Floats,
    passage: Ints,
    stop: Ints,
    vehicles: Floats,
    gates: Ints,
    headway_s: Floats,
    drive_s: Floats,
    free_s: Floats,
    arrival_s: Floats,
) -> None:
    """Pass the batches through their gates, the earliest first. `ready_s` goes with `heap`."""
    size = len(heap)
    while size:
        batch, time_s = heap[0], ready_s[0]
        here = passage[batch]
        if time_s < free_s[gates[here]]:
            time_s = free_s[gates[here]]
        free_s[gates[here]] = time_s + vehicles[batch] * headway_s[here]
        time_s += drive_s[here]
        if here + 1 == stop[batch]:
            arrival_s[batch] = time_s
            size -= 1
            batch, time_s = heap[size], ready_s[size]
        else:
            passage[batch] = here + 1
            if headway_s[here + 1] < headway_s[here]:  # A wider gate waits for the batch's tail.
                time_s += vehicles[batch] * (headway_s[here] - headway_s[here + 1])

        slot = 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size and (
                ready_s[child + 1] < ready_s[child]
                or (ready_s[child + 1] == ready_s[child] and heap[child + 1] < heap[child])
            ):
                child += 1
            if time_s < ready_s[child] or (time_s == ready_s[child] and batch < heap[child]):
                break
            heap[slot], ready_s[slot] = heap[child], ready_s[child]
            slot = child
        heap[slot], ready_s[slot] = batch, time_s
