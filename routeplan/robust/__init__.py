"""Min-max-min robust optimisation: arrays in, arrays out. See docs/solver.md."""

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

__all__ = [
    "METHODS",
    "SOLVERS",
    "Budgeted",
    "Ellipsoid",
    "Evaluation",
    "Formulation",
    "MinKnapsack",
    "Polyhedron",
    "Problem",
    "Result",
    "ShortestPath",
    "evaluate",
    "solve",
    "solve_each_k",
]
