"""The names and descriptions that exports give to a plan and its parts, in its language."""

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Destination, Route, Zone
from routeplan.report.figures import partly_cut_off
from routeplan.report.findings import assumptions, caveats
from routeplan.report.layers import unbuilt
from routeplan.report.wording import Words


class Captions:
    def __init__(self, plan: PlanDocument) -> None:
        self.plan, self.words = plan, Words.of(plan)
        self.title = plan.about.title or f"{self.words('label.title')}: {plan.about.name}"
        self.caveats = list(caveats(plan, self.words))

    def credits(self) -> list[str]:
        return [self.words("label.credit"), *filter(None, [self.plan.about.credit])]

    def plan_description(self) -> str:
        return " ".join([*assumptions(self.plan), ". ".join(self.credits())])

    def zone_description(self, zone: Zone) -> str:
        if zone.worst_case_s is None:
            return self.words(f"label.{zone.status}")
        worst = self.words("export.zone_figures", time=self.words.duration(zone.worst_case_s))
        length = self.words.distance(zone.cut_off_street_m)
        warning = [self.words("zone.cut_off", length=length)] * partly_cut_off(zone)
        return " ".join([*warning, worst, *self.caveats])

    def zone_name(self, zone: Zone) -> str:
        """A phone shows names alone, and a zone with no way out must not look like the rest."""
        stranded = zone.status == "no_route"
        return f"{zone.name}: {self.words('label.no_route')}" if stranded else zone.name

    def route_name(self, zone: Zone, route: Route) -> str:
        destination = self.route_end(route)
        return self.words(
            "export.route", zone=zone.name, label=route.label, destination=destination
        )

    def route_end(self, route: Route) -> str:
        """Where it leads, with what must be known before taking it."""
        end = self._marked(route.destination, self.plan.exits_assumed)
        return f"{end} ({self.words('export.unbuilt')})" if unbuilt(self.plan, route) else end

    def route_description(self, route: Route) -> str:
        """Phones show a route by itself, so each carries the caveats."""
        distance, time = self.words.distance(route.length_m), self.words.duration(route.time_s)
        figures = self.words("export.route_figures", distance=distance, time=time)
        warning = [self.words("export.enters_hazard")] if route.enters_hazard else []
        return " ".join([figures, *warning, *self.caveats])

    def destination_name(self, place: Destination) -> str:
        return self._marked(place.name, place.assumed)

    def destination_description(self, place: Destination) -> str:
        faults = {"export.unreachable": not place.reachable, "export.in_hazard": place.in_hazard}
        return " ".join(self.words(key) for key, found in faults.items() if found)

    def _marked(self, name: str, assumed: bool) -> str:
        return f"{name} ({self.words('label.to_be_confirmed')})" if assumed else name
