"""The assignment by linear programming: the soonest deadline, then the least driving and waiting.

To meet a deadline, a path must send its vehicles in the time that its drive leaves. The rates of
the paths through a queue add up to no more than its capacity. For one deadline that is linear.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from routeplan.graphs.arrays import Floats, Ints
from routeplan.traffic.assignment.program import Program
from routeplan.traffic.paths import Paths

PRECISION = 1e-8  # of a deadline: under a millisecond in a day
# Entries of the programs solved in search of one deadline; Newton's method seldom needs five.
MOST_ENTRIES = 500_000
SHORT_WAIT_S = 120.0  # is no reason for a detour; our judgement


@dataclass(frozen=True)
class Schedule:
    paths: Paths

    @cached_property
    def program(self) -> Program:
        return Program(self.paths)

    @cached_property
    def queues(self) -> Ints:
        return self.paths.deciding_queues

    @cached_property
    def busy_s(self) -> sparse.csr_array:
        """Queues by paths: the time that one vehicle takes."""
        headways = sparse.diags_array(self.paths.model.headway_s[self.queues])
        return sparse.csr_array(headways @ self.paths.passes[:, self.queues].T)

    @cached_property
    def soonest(self) -> tuple[float, Floats]:
        """A deadline and its flow, by Newton's method, or by bisection where that stalls."""
        best = self.program.plainest
        early_s, late_s = self._driven_s(self.paths.fastest()), self._deadline_s(best)
        # With a slow start the roads may never be full, so the last to leave decide.
        guess_s = early_s * (1 + PRECISION) if self.paths.model.departures.last_s else late_s
        for _ in range(int(np.clip(MOST_ENTRIES / self.busy_s.nnz, 3, 20))):
            if late_s - early_s <= 2 * PRECISION * late_s:
                break
            flow, passed_s = self._least_busy(guess_s), np.inf
            if flow is not None:
                passed_s = self._passed_s(flow)
                if (deadline_s := max(passed_s, self._driven_s(flow))) < late_s:
                    late_s, best = deadline_s, flow
            if passed_s >= guess_s * (1 - PRECISION):
                early_s = guess_s
            newton = passed_s == late_s != guess_s
            guess_s = late_s if newton else (early_s + late_s) / 2
        return late_s, best

    def easiest(self) -> Floats:
        """Of the flows that meet the soonest deadline, the one with the least driving and waiting.

        One more vehicle at a queue adds as much waiting as the queue is busy already.
        """
        deadline_s, soonest = self.soonest
        rows, most, window_s = self._rates(deadline_s * (1 + PRECISION))
        # The cost of waiting is convex, and is drawn in straight pieces, each half as long again.
        steps = max(1, int(np.log(window_s / SHORT_WAIT_S) / np.log(1.5)) + 2)
        marks = np.r_[0, np.minimum(SHORT_WAIT_S * 1.5 ** np.arange(steps), window_s)]
        fullest = rows @ self.paths.model.vehicles[self.paths.zone]
        queue, step = np.nonzero(fullest[:, None] > marks[:-1])
        waits = sparse.csr_array(
            (-np.ones(len(queue)), (queue, np.arange(len(queue)))), (len(fullest), len(queue))
        )
        headway_s = self.paths.model.headway_s[self.queues[queue]]
        flow = self.program.minimise(
            np.r_[self.paths.time_s, marks[step] / headway_s],
            np.r_[most, np.diff(marks)[step]],
            sparse.hstack([rows, waits]),
        )
        return soonest if flow is None else flow

    def _least_busy(self, deadline_s: float) -> Floats | None:
        rows, most, _ = self._rates(deadline_s)
        busiest = sparse.csr_array(-np.ones((rows.shape[0], 1)))
        costs = np.r_[np.zeros(len(most)), 1.0]
        return self.program.minimise(costs, np.r_[most, np.inf], sparse.hstack([rows, busiest]))

    def _rates(self, deadline_s: float) -> tuple[sparse.csr_array, Floats, float]:
        """Rows that must be within a window to meet the deadline; each path's limit; the window."""
        departures, left_s = self.paths.model.departures, deadline_s - self.paths.time_s
        in_time, windows_s = left_s > departures.last_s, departures.window_s(left_s)
        haste = np.divide(windows_s.max(), windows_s, out=np.zeros(len(left_s)), where=in_time)
        rows = self.busy_s @ sparse.diags_array(haste)
        return rows, np.where(in_time, np.inf, 0.0), float(windows_s.max())

    def _deadline_s(self, flow: Floats) -> float:
        return max(self._passed_s(flow), self._driven_s(flow))

    def _driven_s(self, flow: Floats) -> float:
        return float(self.paths.time_s[flow > 0].max()) + self.paths.model.departures.last_s

    def _passed_s(self, flow: Floats) -> float:
        """The soonest deadline at which no queue is asked for more than its capacity."""
        departures, used = self.paths.model.departures, np.flatnonzero(flow)
        busy_s, time_s, flow = self.busy_s[:, used], self.paths.time_s[used], flow[used]
        early_s = float(time_s.max() + departures.waiting[0].max())
        late_s = early_s + float((busy_s @ flow).max())
        while late_s - early_s > 0.01 * PRECISION * late_s:
            middle_s = (early_s + late_s) / 2
            if (busy_s @ (flow / departures.window_s(middle_s - time_s))).max() > 1:
                early_s = middle_s
            else:
                late_s = middle_s
        return late_s
