"""How a topic, such as traffic, adds its keys to the parts of a plan."""

from collections.abc import Iterable
from typing import Any

Keys = dict[str, Any]


class Topic:
    """Each method gives keys for one record, which goes by its number in the evacuation.

    Where two topics give the same key, the later one's value holds.
    """

    def segments_mentioned(self) -> Iterable[int]:
        """Those that the plan must describe, though no route uses them."""
        return ()

    def plan(self) -> Keys:
        return {}

    def clearance(self) -> Keys:
        return {}

    def zone(self, zone: int) -> Keys:
        return {}

    def route(self, zone: int, route: int) -> Keys:
        return {}

    def segment(self, segment: int) -> Keys:
        return {}

    def destination(self, destination: int) -> Keys:
        return {}
