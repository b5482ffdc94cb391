"""Which lanes meet at a junction, who gives way to whom, and a signal's phases, as SUMO wants them.

SUMO's own netconvert does this job, but an export should need nothing installed.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

CYCLE_S, YELLOW_S = 90, 3  # netconvert's defaults
MAIN_GREEN = 2 / 3  # for the greater road, as in the plan's own model
LANE_OFFSET = 1e-3  # radians between the two directions of a road, with traffic on the right


@dataclass(frozen=True)
class Arm:
    """An edge, as seen from the junction at one of its ends."""

    edge: str
    lanes: int
    bearing: float  # from the junction along it, anticlockwise from east
    priority: int
    control: str | None = None


@dataclass(frozen=True)
class Connection:
    source: Arm
    target: Arm
    source_lane: int
    target_lane: int

    @property
    def turning(self) -> float:
        """In radians; positive to the left."""
        return (self.target.bearing - self.source.bearing - 2 * LANE_OFFSET) % math.tau - math.pi

    @property
    def direction(self) -> str:
        return "s" if abs(self.turning) < math.pi / 4 else "l" if self.turning > 0 else "r"

    @property
    def precedence(self) -> tuple[bool, int, float, str]:
        """A strict order, so that no two wait for each other."""
        source = self.source
        unsigned = source.control not in ("stop", "give_way")
        return unsigned, source.priority, -abs(self.turning), source.edge

    def crosses(self, other: "Connection") -> bool:
        if self.source == other.source or self.target == other.target:
            return False
        start = self.source.bearing + LANE_OFFSET
        sweep = (self.target.bearing - LANE_OFFSET - start) % math.tau
        comes = (other.source.bearing + LANE_OFFSET - start) % math.tau
        goes = (other.target.bearing - LANE_OFFSET - start) % math.tau
        return (comes < sweep) != (goes < sweep)

    def conflicts(self, other: "Connection") -> bool:
        same_lane = (self.target, self.target_lane) == (other.target, other.target_lane)
        return self.crosses(other) or (same_lane and self.source != other.source)

    def yields_to(self, other: "Connection") -> bool:
        return self.conflicts(other) and self.precedence < other.precedence


class Junction:
    def __init__(self, arriving: list[Arm], turns: Iterable[tuple[Arm, Arm]]) -> None:
        self.arriving, self._turns = arriving, list(turns)

    @cached_property
    def connections(self) -> list[Connection]:
        """In the order by which SUMO numbers them: by edge, and then by lane."""
        found = []
        for source, target in self._turns:
            feeders = [one for one, other in self._turns if other == target]
            fit = sum(one.lanes for one in feeders) <= target.lanes
            first = sum(one.lanes for one in feeders[: feeders.index(source)]) if fit else 0
            lanes = range(min(source.lanes, target.lanes))
            found += [Connection(source, target, lane, first + lane) for lane in lanes]
        return sorted(found, key=lambda one: (self.arriving.index(one.source), one.source_lane))

    @cached_property
    def kind(self) -> str:
        """An officer who has streams to let cross in turn is shown as a signal."""
        controls, all_ = {arm.control for arm in self.arriving}, self.connections
        if not all_:
            return "dead_end"
        crossing = any(one.crosses(other) for one in all_ for other in all_)
        if "signal" in controls or ("officer" in controls and crossing):
            return "traffic_light"
        return "priority_stop" if "stop" in controls else "priority"

    def state(self, connection: Connection) -> str:
        minor = any(map(connection.yields_to, self.connections))
        if self.kind == "traffic_light":
            return "o" if minor else "O"
        return "s" if connection.source.control == "stop" else "m" if minor else "M"

    def phases(self) -> list[tuple[int, str]]:
        """Seconds and lights: the main road has green, and then the roads across it."""
        main = max(self.connections, key=lambda one: one.precedence).source
        along = [
            c for c in self.connections if abs(math.sin(c.source.bearing - main.bearing)) < 0.5
        ]
        across = [one for one in self.connections if one not in along]
        equal = any(one.source.priority == main.priority for one in across)
        main_s = round(CYCLE_S * (0.5 if equal else MAIN_GREEN))
        phases = []
        for moving, time_s in ((along, main_s), (across, CYCLE_S - main_s)):
            green = "".join(
                "r" if one not in moving else "g" if any(map(one.yields_to, moving)) else "G"
                for one in self.connections
            )
            phases += [(time_s - YELLOW_S, green), (YELLOW_S, green.lower().replace("g", "y"))]
        return phases
