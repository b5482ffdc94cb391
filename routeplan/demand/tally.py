"""The count of those whom the zones do not hold, and how the rest were counted."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Tally:
    """In vehicles. plan/people.py says what each figure means."""

    given: float = 0.0
    outside_area: float = 0.0
    beyond_roads: float = 0.0
    staying: float = 0.0
    left_in_area: float = 0.0
    nearby: float = 0.0
    spread: Literal["counts", "streets", "equally"] | None = None
    shadow_distance_m: float | None = None
