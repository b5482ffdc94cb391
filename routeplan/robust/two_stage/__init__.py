"""Two stages: commit to something now, and take the best of k prepared solutions later."""

from routeplan.robust.two_stage.linear import LinearTwoStage
from routeplan.robust.two_stage.methods import TWO_STAGE_METHODS, solve_two_stage
from routeplan.robust.two_stage.network import NetworkConstruction
from routeplan.robust.two_stage.result import TwoStageResult

__all__ = [
    "TWO_STAGE_METHODS",
    "LinearTwoStage",
    "NetworkConstruction",
    "TwoStageResult",
    "solve_two_stage",
]
