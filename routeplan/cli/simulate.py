"""`simulate`: a second opinion on the clearance time."""

import dataclasses
import json
from enum import StrEnum
from typing import Annotated

from routeplan.cli.help import examples
from routeplan.cli.options import PlanFile, flag

SIMULATE_EXAMPLES = examples(
    "simulate maps/coquimbo/plan.json",
    "simulate maps/coquimbo/plan.json --engine sumo",
    after='Each needs an extra. In a clone of routeplan: pip install ".[simulate]", or ".[sumo]"',
)


class Engine(StrEnum):
    UXsim = "uxsim"
    SUMO = "sumo"


def simulate(
    plan_file: PlanFile,
    as_json: Annotated[bool, flag("--json", None, "Print JSON, not a table.")] = False,
    engine: Annotated[Engine, flag("--engine", "NAME", "uxsim or sumo.")] = Engine.UXsim,
) -> None:
    """Check a plan's clearance time in the traffic simulator UXsim or SUMO.

    It drives the plan's routes and shares. Only SUMO has right of way at junctions.
    """
    from routeplan import simulation
    from routeplan.cli import console
    from routeplan.plan.storage import read_plan
    from routeplan.report.text import literal, minutes, table

    plan = read_plan(plan_file)
    with console.working():
        result = simulation.simulate(plan, engine=engine.value)
    if result.stuck:
        console.tell(
            "Warning",
            f"{result.stuck:,} of {result.vehicles:,} vehicles were still stuck long after the "
            "plan's clearance time. Do not rely on that time.",
        )
    if plan.clearance and plan.clearance.stranded:
        console.tell(
            "Warning",
            f"Both times leave out {plan.clearance.stranded:,.0f} vehicles with no route.",
        )
    if as_json:
        console.show_json(json.dumps(dataclasses.asdict(result)) + "\n")
        return
    comparable = not (plan.clearance and plan.clearance.caught)
    rows = table("Safe", figures=("Plan", engine.name, "Difference"))
    for label, estimate_s, simulated_s in (
        ("90%", result.estimate_90_s, result.simulated_90_s),
        ("All", result.estimate_s, result.simulated_s),
    ):
        difference = f"{simulated_s / estimate_s - 1:+z.0%}" if simulated_s and comparable else ""
        rows.add_row(label, minutes(estimate_s), minutes(simulated_s) or "not reached", difference)
    console.show(literal(f"{result.vehicles:,} vehicles, with no incidents.", "bold"), rows)
