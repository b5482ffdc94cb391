"""Min-max-min robust optimisation: arrays in, arrays out. See docs/solver.md."""

from routeplan.robust import guarantees
from routeplan.robust.budgeted import Budgeted
from routeplan.robust.ellipsoid import Ellipsoid
from routeplan.robust.evaluation import evaluate
from routeplan.robust.knapsack import MinKnapsack
from routeplan.robust.linear_program import SOLVERS
from routeplan.robust.methods import METHODS, solve, solve_each_k
from routeplan.robust.polyhedron import Polyhedron
from routeplan.robust.problem import Formulation, Problem
from routeplan.robust.result import Evaluation, Result
from routeplan.robust.shortest_path import ShortestPath
from routeplan.robust.two_stage import (
    LinearTwoStage,
    NetworkConstruction,
    TwoStageResult,
    solve_two_stage,
)

__all__ = [
    "METHODS",
    "SOLVERS",
    "Budgeted",
    "Ellipsoid",
    "Evaluation",
    "Formulation",
    "LinearTwoStage",
    "MinKnapsack",
    "NetworkConstruction",
    "Polyhedron",
    "Problem",
    "Result",
    "ShortestPath",
    "TwoStageResult",
    "evaluate",
    "guarantees",
    "solve",
    "solve_each_k",
    "solve_two_stage",
]
