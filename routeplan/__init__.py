"""Evacuation routes, prepared in advance, that stay fast when roads are delayed.

The names in `__all__` are the public API. Each is imported on first use, which keeps the command
line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from routeplan.errors import InfeasibleError, InputError, RouteplanError, ServiceError, SolverError
from routeplan.version import __version__

if TYPE_CHECKING:
    from routeplan.api import Plan, build_plan, construct_plan, road_graph
    from routeplan.robust import (
        Budgeted,
        Ellipsoid,
        Evaluation,
        Formulation,
        LinearTwoStage,
        MinKnapsack,
        NetworkConstruction,
        Polyhedron,
        Problem,
        Result,
        ShortestPath,
        TwoStageResult,
        evaluate,
        guarantees,
        solve,
        solve_each_k,
        solve_two_stage,
    )
    from routeplan.scenario.settings import Scenario
    from routeplan.simulation import Simulation, simulate

__all__ = [
    "Budgeted",
    "Ellipsoid",
    "Evaluation",
    "Formulation",
    "InfeasibleError",
    "InputError",
    "LinearTwoStage",
    "MinKnapsack",
    "NetworkConstruction",
    "Plan",
    "Polyhedron",
    "Problem",
    "Result",
    "RouteplanError",
    "Scenario",
    "ServiceError",
    "ShortestPath",
    "Simulation",
    "SolverError",
    "TwoStageResult",
    "__version__",
    "build_plan",
    "construct_plan",
    "evaluate",
    "guarantees",
    "road_graph",
    "simulate",
    "solve",
    "solve_each_k",
    "solve_two_stage",
]

_HOMES = {
    "Plan": "api",
    "build_plan": "api",
    "construct_plan": "api",
    "road_graph": "api",
    "Scenario": "scenario.settings",
    "Simulation": "simulation",
    "simulate": "simulation",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'routeplan' has no attribute {name!r}")
    return getattr(import_module(f"routeplan.{_HOMES.get(name, 'robust')}"), name)


def __dir__() -> list[str]:
    return __all__
