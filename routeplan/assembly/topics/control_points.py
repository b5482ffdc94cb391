"""A plan's control points: where officers stand, and what they tell each stream."""

from routeplan.assembly.topic import Keys, Topic
from routeplan.graphs.arrays import Floats
from routeplan.graphs.reach import grouped
from routeplan.plan.traffic import ControlPoint, Movement
from routeplan.plan.zones import segment_id
from routeplan.traffic.control_points import Turn, control_points
from routeplan.traffic.paths import Paths


class ControlPoints(Topic):
    def __init__(self, paths: Paths, flow: Floats) -> None:
        self.paths, self.flow, self.evacuation = paths, flow, paths.model.evacuation
        network = self.evacuation.network
        self._leaving = grouped(network.segments.tail, len(network.junctions))

    def clearance(self) -> Keys:
        """The busiest first."""
        found = control_points(self.paths, self.flow)
        points = [self._point(junction, turns) for junction, turns in found.items()]
        points.sort(key=lambda point: -sum(stream.vehicles for stream in point.streams))
        return {"control_points": points}

    def _point(self, junction: int, turns: dict[Turn, list[int]]) -> ControlPoint:
        junctions = self.evacuation.network.junctions
        ranked = sorted(turns, key=lambda turn: -self.flow[turns[turn]].sum())
        return ControlPoint(
            node=junctions.id[junction],
            lat=round(junctions.lat[junction], 7),
            lon=round(junctions.lon[junction], 7),
            name=self._name(junction, ranked),
            streams=[self._stream(turn, turns[turn]) for turn in ranked],
        )

    def _name(self, junction: int, turns: list[Turn]) -> str:
        """Its two busiest streets. Where the streams keep to one, a side street places it."""
        names = self.evacuation.network.segments.names
        roads = [road for turn in turns for road in turn if road is not None]
        streets = (name for road in [*roads, *self._leaving[junction]] for name in names[road][:1])
        return " & ".join(list(dict.fromkeys(streets))[:2])

    def _stream(self, turn: Turn, paths: list[int]) -> Movement:
        origins, destinations = self.evacuation.origins, self.evacuation.destinations
        return Movement(
            from_segment=None if turn.before is None else segment_id(turn.before),
            to_segment=segment_id(turn.after),
            vehicles=self.flow[paths].sum(),
            zones=list(dict.fromkeys(origins[zone].name for zone in self.paths.zone[paths])),
            destinations=list(
                dict.fromkeys(destinations[end].name for end in self.paths.destination[paths])
            ),
        )
