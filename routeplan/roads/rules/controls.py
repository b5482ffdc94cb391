"""Traffic signals, stop signs and give-way signs, and which approaches they face."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routeplan.graphs.arrays import Flags
from routeplan.roads.network import Access, Control, Network
from routeplan.roads.rules.access import Tags
from routeplan.roads.rules.classes import ROADS

_SIGNS = {"traffic_signals": Control.SIGNAL, "stop": Control.STOP, "give_way": Control.GIVE_WAY}
# Values of `traffic_signals` for lights that do not share a junction out between its approaches.
_NO_CYCLE = {"blinker", "continuous_green", "emergency", "pedestrian_crossing", "ramp_meter"}
_RANK = {kind: rank for rank, kind in enumerate(ROADS)}  # 0 is the most important
CONTROL_KEYS = ("direction", "stop", "traffic_signals", *(f"{sign}:direction" for sign in _SIGNS))


def control_of(tags: Tags) -> Control:
    if tags.get("traffic_signals") in _NO_CYCLE:
        return Control.NONE
    return _SIGNS.get(tags.get("highway", ""), Control.NONE)


def add_controls(network: Network, signs: Mapping[int, Tags], backward: Flags) -> Network:
    """Give each piece the sign at its head, if that faces it. `simplify` then finds its junction.

    `signs` are by junction. `backward` pieces run against the way that they were drawn from.
    """
    if network.mode == "walk" or not signs:
        return network
    pieces, size = network.segments, len(network.junctions)
    usable = pieces.access != Access.BARRED
    at_junction = pieces.take(usable).road_ends(size) > 2
    rank = np.array([_RANK.get(kind, len(_RANK)) for kind in pieces.kind])
    best, worst = np.full(size, len(_RANK)), np.zeros(size, dtype=np.int64)
    np.minimum.at(best, pieces.head[usable], rank[usable])
    np.maximum.at(worst, pieces.head[usable], rank[usable])

    control = pieces.control.copy()
    for piece in np.flatnonzero(np.isin(pieces.head, list(signs))).tolist():
        at = pieces.head[piece]
        tags = signs[at]
        if at_junction[at]:
            has_priority = rank[piece] == best[at] < worst[at]
            spared = has_priority and (tags["highway"] == "give_way" or tags.get("stop") == "minor")
        else:
            facing = tags.get(f"{tags['highway']}:direction") or tags.get("direction")
            spared = facing == ("forward" if backward[piece] else "backward")
        if not spared:
            control[piece] = control_of(tags)
    return replace(network, segments=replace(pieces, control=control))
