"""Two stages: commit to something now, and take the best of k prepared solutions later.

The first names are public. The rest are the interface on which `routeplan.construction` builds.
"""

from routeplan.robust.algorithm2 import STEP_3
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.designer import Designer
from routeplan.robust.two_stage.design.network import Commodity, Design, Goal, NetworkDesign
from routeplan.robust.two_stage.design.pareto import ParetoFront
from routeplan.robust.two_stage.linear import LinearTwoStage
from routeplan.robust.two_stage.methods import TWO_STAGE_METHODS, solve_two_stage
from routeplan.robust.two_stage.network_construction import NetworkConstruction
from routeplan.robust.two_stage.result import TwoStageResult

__all__ = [  # noqa: RUF022
    "TWO_STAGE_METHODS",
    "LinearTwoStage",
    "NetworkConstruction",
    "TwoStageResult",
    "solve_two_stage",
    "STEP_3",
    "Commodity",
    "Deadline",
    "Design",
    "Designer",
    "Goal",
    "NetworkDesign",
    "ParetoFront",
]
