"""Which roads to prepare or build. See docs/construct.md."""

from routeplan.construction.choice import construct

__all__ = ["construct"]
