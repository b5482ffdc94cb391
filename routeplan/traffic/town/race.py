"""The deadlines that a search plans against."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from routeplan.graphs.arrays import Flags, Floats
from routeplan.graphs.reach import reachable
from routeplan.hazard.clock import HomesReached
from routeplan.traffic.flow_graph import FlowGraph

QUANTILES = np.array([0.0, 0.375, 0.625, 0.875])  # the first home, and one from each later quarter
GUARD_S = 10.0  # kept in hand, since the careful loading moves vehicles in packets


@dataclass(frozen=True)
class Race:
    futures: tuple[int, ...]  # none without a clock; of several, the earliest times count
    lost_s: Floats  # by segment
    homes_s: Floats  # by zone, when each of QUANTILES of its homes is reached
    # By zone: the hazard comes to its homes, or to all its ways out. Only such a zone gains by a
    # margin. Any other could wait for ever, and so it uses a road until that is lost.
    racing: Flags

    @classmethod
    def against(cls, graph: FlowGraph, futures: Sequence[int] = ()) -> Self:
        clock, zones = graph.model.evacuation.clock, len(graph.model.vehicles)
        lost_s = np.full(len(graph.model.headway_s), np.inf)
        homes_s, racing = np.full((zones, len(QUANTILES)), np.inf), np.zeros(zones, dtype=bool)
        if clock and futures:
            lost_s = clock.lost_s[list(futures)].min(axis=0) - GUARD_S
            by_future = [[_quantiles_s(homes) for homes in clock.homes[f]] for f in futures]
            homes_s = np.min(by_future, axis=0) - GUARD_S
            lasting, safe = np.isinf(lost_s[graph.segment]), np.zeros(graph.nodes, dtype=bool)
            safe[graph.targets] = True
            can_wait = reachable(graph.heads[lasting], graph.tails[lasting], safe)[graph.sources]
            racing[graph.zones] = ~can_wait | np.isfinite(homes_s[graph.zones, 0])
        return cls(tuple(futures), lost_s, homes_s, racing)


def _quantiles_s(homes: HomesReached) -> Floats:
    places = homes.shares.cumsum().searchsorted(QUANTILES, side="right")
    return np.asarray(np.append(homes.times_s, np.inf)[places])
