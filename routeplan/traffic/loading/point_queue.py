"""Vickrey's point queues: the quick model, in which a queue takes up no room.

Vehicles move as a fluid, in small batches. A queue passes one batch at a time at capacity, and
no vehicle passes a queue before it has arrived there. The result is thus a schedule that could
really be kept under the model, which is why it can never beat the lower bound.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.compiled import compiled
from routeplan.traffic.loading.arrivals import Arrivals
from routeplan.traffic.paths import Paths

PASSAGES = 200_000  # of batches through queues: the work that one run aims at
SMALLEST_BATCH = 0.25  # vehicles, on average
FEWEST_BATCHES, MOST_BATCHES = 16, 1000  # a path


class PointQueues:
    """Some paths, each cut into batches, ready to be run with any flow."""

    def __init__(self, paths: Paths, batches: Callable[[Ints], Ints]) -> None:
        """`batches` gives how many each path has, from the number of queues that it may meet."""
        used, queues = np.unique(paths.queues, return_inverse=True)
        headway_s = paths.model.headway_s[used]
        kept = _can_queue(queues, paths.first, 1 / headway_s)
        first = np.append(0, kept.cumsum())[paths.first]
        at_s = np.concatenate([path.at_s for path in paths.each])[kept]
        self._drive_s = np.diff(at_s, append=0.0)
        self._drive_s[first[1:] - 1] = paths.time_s - at_s[first[1:] - 1]
        self._queues, self._queue_count = queues[kept], len(used)
        self._headway_s = headway_s[self._queues]

        cut = [paths.model.departures.batches(count) for count in batches(np.diff(first)).tolist()]
        turns, *columns = np.hstack(cut)
        # Those who are ready at the same moment take turns, so that their paths advance together.
        order = np.argsort(turns, kind="stable")
        self._path = np.repeat(np.arange(len(paths)), [one.shape[1] for one in cut])[order]
        self._first, self._stop = first[self._path], first[self._path + 1]
        self._shares, head_s, tail_s = (column[order] for column in columns)
        self._head_s, self._tail_s = head_s + at_s[self._first], tail_s + at_s[self._first]
        self.passages = int((self._stop - self._first).sum())

    def run(self, flow: Floats) -> Arrivals:
        vehicles, headway_s = self._shares * flow[self._path], self._headway_s
        ready_s = np.maximum(self._head_s, self._tail_s - vehicles * headway_s[self._first])
        heap, first_s = np.argsort(ready_s, kind="stable"), np.empty(len(vehicles))
        _serve(
            heap,
            ready_s[heap],
            self._first.copy(),
            self._stop,
            vehicles,
            self._queues,
            headway_s,
            self._drive_s,
            np.zeros(self._queue_count),
            first_s,
        )
        last_s = first_s + vehicles * headway_s[self._stop - 1]
        return Arrivals(self._path, vehicles, first_s, last_s)


def run_queues(paths: Paths, flow: Floats) -> Arrivals:
    """In batches as small as the work allows."""
    used = np.flatnonzero(flow)

    def batches(queues: Ints) -> Ints:
        size = max(SMALLEST_BATCH, float(flow[used] @ queues) / PASSAGES)
        return (FEWEST_BATCHES + flow[used] / size).clip(0, MOST_BATCHES).astype(np.int64)

    arrivals = PointQueues(paths.take(flow > 0), batches).run(flow[used])
    return replace(arrivals, path=used[arrivals.path])


def _can_queue(queues: Ints, first: Ints, rate: Floats) -> Flags:
    """The passages through queues at which more can arrive than can pass. The rest never delay."""
    count, before = len(rate), np.roll(queues, 1)
    before[first[:-1]] = count
    feeder, fed = np.divmod(np.unique(before * count + queues), count)
    most = np.append(rate, np.inf)  # that can come out of each queue, and out of a zone
    while True:
        inflow = np.bincount(fed, most[feeder], count)
        if (inflow >= most[:count]).all():
            return np.asarray((inflow > rate)[queues])
        most[:count] = np.minimum(most[:count], inflow)


@compiled
def _serve(
    heap: Ints,
    ready_s: Floats,
    passage: Ints,
    stop: Ints,
    vehicles: Floats,
    queues: Ints,
    headway_s: Floats,
    drive_s: Floats,
    free_s: Floats,
    arrival_s: Floats,
) -> None:
    """Pass the batches through their queues, the earliest first. `ready_s` goes with `heap`.

    The heap is written out since Numba's `heapq` needs a list of tuples, which is slow to fill.
    """
    size = len(heap)
    while size:
        batch, time_s = heap[0], ready_s[0]
        here = passage[batch]
        if time_s < free_s[queues[here]]:
            time_s = free_s[queues[here]]
        free_s[queues[here]] = time_s + vehicles[batch] * headway_s[here]
        time_s += drive_s[here]
        if here + 1 == stop[batch]:
            arrival_s[batch] = time_s
            size -= 1
            batch, time_s = heap[size], ready_s[size]
        else:
            passage[batch] = here + 1
            if headway_s[here + 1] < headway_s[here]:  # A wider queue waits for the batch's tail.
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
