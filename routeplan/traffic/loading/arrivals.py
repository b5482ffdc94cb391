"""When the vehicles are safe, whichever model drove them."""

from dataclasses import dataclass, replace

import numpy as np

from routeplan.graphs.arrays import Floats, Ints

MOST = 0.9  # evacuation studies quote the time until 90% are out, beside that for all


@dataclass(frozen=True)
class Arrivals:
    """Each batch reaches safety evenly between two times."""

    path: Ints
    vehicles: Floats
    first_s: Floats
    last_s: Floats

    @property
    def time_s(self) -> float:
        return float(self.last_s.max())

    def take(self, batches: Ints) -> "Arrivals":
        return Arrivals(
            self.path[batches], self.vehicles[batches], self.first_s[batches], self.last_s[batches]
        )

    def by_path_s(self, paths: int) -> Floats:
        """When each path's last vehicle is safe."""
        finish_s = np.zeros(paths)
        np.maximum.at(finish_s, self.path, self.last_s)
        return finish_s

    def by_zone_s(self, zone_of_path: Ints, zones: int) -> Floats:
        """When each zone's last vehicle is safe; 0 for one that sends none."""
        return replace(self, path=zone_of_path[self.path]).by_path_s(zones)

    def curve(self) -> tuple[Floats, Floats]:
        """Times, and how many are safe by each; it is straight in between."""
        times_s = np.unique(np.r_[self.first_s, self.last_s])
        begins, ends = times_s.searchsorted(self.first_s), times_s.searchsorted(self.last_s)
        # The rates are those of queues, but rounding spoils that for the briefest batches.
        rate = self.vehicles / np.maximum(self.last_s - self.first_s, 1e-9)
        change = np.bincount(begins, rate, len(times_s)) - np.bincount(ends, rate, len(times_s))
        safe = np.r_[0.0, (change.cumsum()[:-1].clip(0) * np.diff(times_s)).cumsum()]
        return times_s, safe

    def count_by(self, times_s: Floats) -> Floats:
        """How many have arrived by each time."""
        return np.asarray(np.interp(times_s, *self.curve()))

    def time_for(self, share: float) -> float:
        times_s, safe = self.curve()
        return float(np.interp(share * (1 - 1e-12) * safe[-1], safe, times_s))
