"""Traffic: shares, queues, the clearance time and areas with one way out. See docs/clearance.md."""

from routeplan.planning.traffic.balancing import balance
from routeplan.planning.traffic.clearance import add_traffic
from routeplan.planning.traffic.shelters import reach_shelters

__all__ = ["add_traffic", "balance", "reach_shelters"]
