"""The accounts of a plan's people, and how they were counted."""

from routeplan.assembly.topic import Keys, Topic
from routeplan.evacuation.problem import Evacuation
from routeplan.plan.people import Accounts, Basis
from routeplan.progress import CountNote
from routeplan.scenario.population.curves import name_of
from routeplan.traffic.solution import Solution


class People(Topic):
    def __init__(self, evacuation: Evacuation, solution: Solution) -> None:
        self.evacuation, self.routings = evacuation, solution.routings

    def zone(self, zone: int) -> Keys:
        origin = self.evacuation.origins[zone]
        return {
            "bus_seats": origin.bus_seats,
            "beyond_roads": round(origin.beyond_roads, 6),
            "added": origin.kind if origin.kind in ("extra", "shadow") else None,
        }

    def plan(self) -> Keys:
        origins, tally = self.evacuation.origins, self.evacuation.tally
        if all(origin.vehicles is None for origin in origins):
            return {}
        by_status = dict.fromkeys(("already_safe", "stranded", "routed"), 0.0)
        for origin, routing in zip(origins, self.routings, strict=True):
            status = "already_safe" if origin.safe else "routed" if routing else "stranded"
            by_status[status] += origin.vehicles or 0
        accounts = Accounts(
            given=tally.given,
            outside_area=tally.outside_area,
            beyond_roads=tally.beyond_roads,
            staying=tally.staying,
            kept=sum(by_status.values()),
            left_in_area=tally.left_in_area,
            nearby=tally.nearby,
            extra=sum(one.vehicles or 0 for one in origins if one.kind == "extra"),
            shadow=sum(one.vehicles or 0 for one in origins if one.kind == "shadow"),
            basis=self._basis(),
            **by_status,
        )
        return {"accounts": accounts}

    def _basis(self) -> Basis:
        """Only the factors that changed a figure."""
        scenario, inputs = self.evacuation.scenario, self.evacuation.inputs
        traffic, tally = scenario.traffic, self.evacuation.tally
        places = [*inputs.extra, *inputs.destinations, *([] if inputs.population else inputs.zones)]
        counted_as = {place.counted_as for place in places}
        counted_as.update(*(residents.counted_as for residents in inputs.population))
        seats = any(origin.bus_seats is not None for origin in self.evacuation.origins)
        factors = {
            "vehicles_per_household": "households" in counted_as,
            "vehicles_per_person": "people" in counted_as,
            "share_leaving": traffic.share_leaving < 1,
            "shadow": tally.shadow_distance_m is not None,
            **dict.fromkeys(("no_car_share", "lift_share", "people_per_household"), seats),
        }
        return Basis(
            population=[residents.label for residents in inputs.population],
            one_home_each=any(residents.one_home_each for residents in inputs.population),
            spread=tally.spread,
            shadow_distance_m=tally.shadow_distance_m,
            departures=name_of(traffic.departures),
            notes=[note for note in self.evacuation.notes if isinstance(note, CountNote)],
            **{key: getattr(traffic, key) for key, used in factors.items() if used},
        )
