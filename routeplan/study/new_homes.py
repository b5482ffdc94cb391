"""What proposed homes do to the time to get out: their own, their neighbours' and the town's."""

from collections.abc import Sequence

from pyproj import Geod

from routeplan.errors import InputError
from routeplan.plan.record import Position
from routeplan.plan.study import NewHomes
from routeplan.scenario.settings import Scenario
from routeplan.scenario.study import ProposedHomes
from routeplan.study.changes import changed
from routeplan.study.runs import PlanFigures, Runner, ZoneTime

NEIGHBOURHOOD_M = 1000.0  # between the places where two zones' routes start


def new_homes(scenario: Scenario, base: PlanFigures, runner: Runner) -> list[NewHomes]:
    """With none proposed, it tries some in the zone that is the last to get out."""
    last = max(base.zones, key=lambda zone: zone.time_s)
    lon, lat = last.position
    proposals = scenario.study.homes or [ProposedHomes(place=f"{lat},{lon}", name=last.name)]
    zone_name = "Proposed homes"
    entries = ({"name": zone_name, "place": p.place, "households": p.households} for p in proposals)
    results = runner.results([changed(scenario, {"extra": [e]}) for e in entries], "Adding homes")
    rows = []
    for proposal, after in zip(proposals, results, strict=True):
        if not after.times:
            raise InputError(f"study.homes, {proposal.place}: {after.refusal}")
        own = next((zone for zone in after.zones if zone.name == zone_name), None)
        others = [zone for zone in after.zones if zone is not own]
        before, since = (
            _near(own.position, zones) if own else [] for zones in (base.zones, others)
        )
        rows.append(
            NewHomes(
                name=proposal.name or proposal.place,
                homes=proposal.households,
                own_time_s=own.time_s if own else None,
                neighbours=[zone.name for zone in before],
                neighbours_before_s=max((zone.time_s for zone in before), default=None),
                neighbours_after_s=max((zone.time_s for zone in since), default=None),
                town_after_s=after.times.time_s,
            )
        )
    return rows


def _near(place: Position, zones: Sequence[ZoneTime]) -> list[ZoneTime]:
    """Those in the neighbourhood, or else the nearest."""
    distances_m = [Geod(ellps="WGS84").inv(*place, *zone.position)[2] for zone in zones]
    reach_m = max(NEIGHBOURHOOD_M, min(distances_m, default=0))
    return [zone for zone, metres in zip(zones, distances_m, strict=True) if metres <= reach_m]
