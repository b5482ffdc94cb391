"""Which roads to prepare or build. See docs/construct.md."""

from routeplan.construction.choice import construct
from routeplan.construction.unbuilt import without_unbuilt

__all__ = ["construct", "without_unbuilt"]
