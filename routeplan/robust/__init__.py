"""Min-max-min robust optimisation: arrays in, arrays out. See docs/solver.md."""

from routeplan.robust.budgeted import Budgeted
from routeplan.robust.linear_program import SOLVERS
from routeplan.robust.methods import METHODS, evaluate, solve, solve_each_k
from routeplan.robust.problem import Problem
from routeplan.robust.result import Evaluation, Result
from routeplan.robust.shortest_path import ShortestPath

__all__ = [
    "METHODS",
    "SOLVERS",
    "Budgeted",
    "Evaluation",
    "Problem",
    "Result",
    "ShortestPath",
    "evaluate",
    "solve",
    "solve_each_k",
]
