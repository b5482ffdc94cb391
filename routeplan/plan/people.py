"""What became of everyone whom the planner counted."""

from routeplan.plan.record import Count, Record


class Accounts(Record):
    """In vehicles; on foot, in people. Those kept are safe already, stranded or routed."""

    given: Count
    outside_area: Count = 0
    """Left out, because they live outside the area to evacuate."""
    beyond_roads: Count = 0
    """Left out, because they live beyond the road data."""
    kept: Count
    already_safe: Count = 0
    stranded: Count = 0
    routed: Count
