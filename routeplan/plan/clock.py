"""What a plan says of a hazard that moves. Times count from the order."""

from routeplan.plan.record import Count, Geometry, Margin, Metres, Record, Seconds, Shares


class Front(Record):
    time_s: Margin
    geometry: Geometry
    """All the ground reached by then."""


class Timeline(Record):
    """Where the vehicles are. Each list has an entry for each time."""

    times_s: list[Seconds]
    at_home: list[Count]
    on_road: list[Count]
    safe: list[Count]
    caught: list[Count] = []
    queues: dict[str, list[int]] = {}
    """The vehicles waiting on each segment that ever has a queue."""


class Future(Record):
    """One way that the hazard may come. The plan's other keys are for the worst of them."""

    name: str
    fronts: list[Front] = []
    uncovered: float = 0
    """The share of the evacuated area for which its file has no data, and so is never reached."""
    lost_s: dict[str, Margin] = {}
    """By segment; given if there are several futures."""
    shares: dict[str, Shares] = {}
    """By zone, what it takes in this future where that differs from the plan's own shares."""
    time_s: Seconds | None = None
    caught: Count | None = None
    least_caught: Count | None = None
    nearer_than_start: Count | None = None
    """Of both counts, those who are too late from their zone's start but not from their homes."""
    latest_order_s: Margin | None = None
    caught_by_zone: dict[str, Count] = {}
    leave_by_s: dict[str, Margin] = {}
    """By zone. Like `caught_by_zone` and `timeline`, it is given if there are several futures."""
    timeline: Timeline | None = None


class Refuge(Record):
    """Ground to consider for those who cannot get out. It has not been checked."""

    name: str
    lat: float
    lon: float
    distance_m: Metres
    reached_s: Margin | None = None
    """Null if the hazard never reaches it."""
