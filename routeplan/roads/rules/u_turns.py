"""Nobody turns round on a motorway, whether or not a mapper has said so."""

import numpy as np
import shapely

from routeplan.graphs.arrays import Floats, Objects
from routeplan.roads.network import Network
from routeplan.roads.rules.classes import MOTORWAYS

# Our own limits, in degrees off straight ahead. Carriageways part at a shallow angle, so doubling
# back from one to the other is near 180; a ramp that is drawn roughly may leave at more than 120.
SHARPEST_TURN = 120.0
SHARPEST_RAMP_TURN = 150.0


def motorway_u_turns(network: Network) -> set[tuple[int, ...]]:
    """Pairs of segments. Where ramps end at an ordinary road, one may turn from one to another."""
    segments = network.segments
    mainline, ramp = (segments.kind == kind for kind in MOTORWAYS)
    if network.mode == "walk" or not (mainline | ramp).any():
        return set()
    ordinary = ~(mainline | ramp)
    at_grade = np.union1d(segments.tail[ordinary], segments.head[ordinary])
    rows = np.flatnonzero(~ordinary)
    before, after = (rows[side] for side in segments.take(rows).turns())
    arriving, leaving = _heading(segments.shape[before], -2), _heading(segments.shape[after], 0)
    degrees = np.abs((leaving - arriving + 180) % 360 - 180)
    limit = np.where(mainline[before] & mainline[after], SHARPEST_TURN, SHARPEST_RAMP_TURN)
    free = ramp[before] & ramp[after] & np.isin(segments.head[before], at_grade)
    banned = (degrees > limit) & ~free
    return set(zip(before[banned].tolist(), after[banned].tolist(), strict=True))


def _heading(shapes: Objects, point: int) -> Floats:
    """In degrees, from this point of each shape to the next."""
    start, end = (shapely.get_coordinates(shapely.get_point(shapes, n)) for n in (point, point + 1))
    east, north = (end - start).T
    return np.asarray(np.degrees(np.arctan2(east * np.cos(np.radians(start[:, 1])), north)))
