"""Which roads to prepare or build. See docs/construct.md."""

from routeplan.planning.construction.choice import construct

__all__ = ["construct"]
