"""Evacuation routes, prepared in advance, that stay fast when roads are delayed.

The names in `__all__` are the public API. Each is imported on first use, which keeps the command
line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from routeplan.errors import InfeasibleError, InputError, RouteplanError, ServiceError, SolverError
from routeplan.version import __version__

if TYPE_CHECKING:
    from routeplan.api import Plan, build_plan
    from routeplan.robust import Budgeted, Result, ShortestPath, evaluate, solve
    from routeplan.scenario.settings import Scenario

__all__ = [
    "Budgeted",
    "InfeasibleError",
    "InputError",
    "Plan",
    "Result",
    "RouteplanError",
    "Scenario",
    "ServiceError",
    "ShortestPath",
    "SolverError",
    "__version__",
    "build_plan",
    "evaluate",
    "solve",
]

_HOMES = {
    "Plan": "api",
    "build_plan": "api",
    "construct_plan": "api",
    "Scenario": "scenario.settings",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'routeplan' has no attribute {name!r}")
    return getattr(import_module(f"routeplan.{_HOMES.get(name, 'robust')}"), name)


def __dir__() -> list[str]:
    return __all__
