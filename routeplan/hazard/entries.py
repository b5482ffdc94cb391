"""How often a route enters the hazard, counted along each segment and not only at junctions."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.roads.projected import ProjectedNetwork

# A driver who starts in the hazard, or enters it, is escaping until well clear of it. Until then,
# a road that winds in and out along its border is no new entry.
ESCAPING, CLEAR = range(2)
GRAZE_M = 1.0  # less than this is a road that ends on the hazard's border, and rounding


@dataclass(frozen=True)
class Entries:
    """An automaton that reads a route. Its tables are by the state before, and by segment."""

    first: Ints  # the state in which a route from each junction begins
    after: Ints
    count: Ints

    @classmethod
    def into(
        cls,
        projected: ProjectedNetwork,
        area: shapely.Geometry,
        inside: Flags,
        exposed: Flags,
        safe_distance_m: float,
    ) -> Self:
        """`inside` marks the junctions in the projected area, and `exposed` the segments."""
        lines, margin = projected.lines, area.buffer(max(safe_distance_m, GRAZE_M))
        shapely.prepare(margin)
        never_clear = shapely.covers(margin, lines)
        after = np.full((2, len(lines)), CLEAR)
        after[ESCAPING, never_clear] = after[CLEAR, never_clear & exposed] = ESCAPING
        count = np.outer([0, 1], exposed)
        for segment in np.flatnonzero(exposed & ~never_clear):
            met = _states_along(lines[segment], area, margin)
            after[:, segment] = met[-1]
            for before in (ESCAPING, CLEAR):
                count[before, segment] = (np.diff(met, prepend=before) == ESCAPING - CLEAR).sum()
        return cls(np.where(inside, ESCAPING, CLEAR), after, count)

    def along(self, origin: int, route: Ints) -> Ints:
        """The entries on each of a route's segments."""
        state, states = self.first[origin], []
        for after in self.after[:, route].T.tolist():
            states.append(state)
            state = after[state]
        return self.count[states, route]

    def except_on(self, segments: Flags) -> Self:
        return replace(self, count=np.where(segments, 0, self.count))

    def shunning(self, segments: Flags) -> Self:
        """With these segments worse than any number of entries that a route could make."""
        return replace(self, count=self.count + segments * (1 + self.count.sum()))


def stretches(line: shapely.LineString, within: shapely.Geometry) -> Floats:
    """Where each stretch of a line begins and ends, in metres from its start. `within` has them."""
    parts = shapely.get_parts(within)
    parts = parts[shapely.length(parts) > 0]
    # By its middle, since a loop's two ends lie at one place.
    middles_m = line.project(shapely.line_interpolate_point(parts, 0.5, normalized=True))
    return np.asarray(middles_m[:, None] + np.outer(shapely.length(parts), (-0.5, 0.5)))


def _states_along(
    line: shapely.LineString, area: shapely.Geometry, margin: shapely.Geometry
) -> Ints:
    """In order: ESCAPING for each stretch in the area, and CLEAR for each beyond its margin."""
    inside_m, clear_m = stretches(line, line & area), stretches(line, line - margin)
    states = np.repeat([ESCAPING, CLEAR], [len(inside_m), len(clear_m)])
    return states[np.append(inside_m[:, 0], clear_m[:, 0]).argsort()]
