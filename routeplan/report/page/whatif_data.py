"""What the page's what-if needs in order to give the same answers as `choose`."""

from typing import Any

from routeplan.plan.choosing.incidents import junction_factor
from routeplan.plan.choosing.streams import Streams, driving_zones
from routeplan.plan.document import PlanDocument


def whatif_data(plan: PlanDocument) -> dict[str, Any] | None:
    """None if nobody drives, so that there are no queues to keep in mind."""
    if not (plan.clearance and (zones := driving_zones(plan))):
        return None
    traffic = Streams.of(plan)
    number = {place.name: n for n, place in enumerate(plan.destinations)}
    return vars(traffic) | {
        "streams": [vars(stream) for stream in traffic.streams],
        "zones": [zone.name for zone in zones],
        "destinations": [[number[route.destination] for route in zone.routes] for zone in zones],
        "time_s": plan.clearance.time_s,
        "closures": [
            closure.model_dump(include={"segment", "time_s", "switches", "caught"})
            for closure in plan.clearance.closures
        ],
        "junction_factor": junction_factor(plan, traffic),
        "has_clock": plan.clearance.caught is not None,
    }
