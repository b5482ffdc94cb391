"""What a plan says of the rule that routes keep out of the hazard."""

from routeplan.plan.record import Record, Seconds


class NoEntry(Record):
    """What the rule takes away, and the times with the rule lifted."""

    destinations: list[str] = []
    """Given ones that the zones can reach only by entering the hazard."""
    streets: list[str] = []
    """Main roads that it bars to some zone, those of most use first."""
    zone: str
    """The one whose fastest route it lengthens most."""
    time_s: Seconds
    lifted_time_s: Seconds
    lifted_lower_bound_s: Seconds | None = None
    """No routing clears the area sooner, even through the hazard."""
