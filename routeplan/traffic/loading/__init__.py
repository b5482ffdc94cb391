"""Network loading: paths, flows and departures in, arrivals out.

`load` is the careful model, which the plan reports. Searches use the quicker `point_queue`.
"""

from routeplan.traffic.loading.planned import Gridlock, Loading, load

__all__ = ["Gridlock", "Loading", "load"]
