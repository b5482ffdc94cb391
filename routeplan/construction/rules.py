"""What the planner asks of the choice: a price, a limit, or the knee."""

import math
from collections.abc import Iterator
from typing import Literal

from routeplan.errors import InputError
from routeplan.evacuation.problem import Evacuation
from routeplan.robust.two_stage import TWO_STAGE_METHODS, Goal, NetworkDesign, ParetoFront
from routeplan.scenario.settings import Scenario


def rule_of(scenario: Scenario) -> Literal["cost_per_km", "max_km", "knee"]:
    if scenario.construction.max_km is not None:
        return "max_km"
    return "knee" if scenario.construction.cost_per_km is None else "cost_per_km"


def check(evacuation: Evacuation) -> None:
    """Refuse what cannot be done."""
    scenario = evacuation.scenario
    if scenario.method not in TWO_STAGE_METHODS:
        raise InputError(
            f"--method {scenario.method} is for build. Use {', '.join(TWO_STAGE_METHODS)}."
        )
    if scenario.balance:
        raise InputError(
            "--balance is for build: it would move routes off the chosen roads. Leave it out."
        )
    if all(origin.source is None for origin in evacuation.origins):
        raise InputError(
            "There are no roads to choose, since every zone is safe already or has no way out. "
            "Run build to see which, and check --from, --to and --closed."
        )


def notes_on(evacuation: Evacuation, network: NetworkDesign) -> Iterator[str]:
    """The inputs that play no part in the choice, and what the choice assumes."""
    if any(destination.capacity is not None for destination in evacuation.destinations):
        yield "The roads were chosen for travel times alone, whatever room the shelters have."
    costed = any(link.cost is not None for link, _ in evacuation.links)
    if costed and rule_of(evacuation.scenario) != "cost_per_km":
        yield (
            "The links were weighed by their lengths. Their own costs count only under a price "
            "per kilometre with no limit on the length."
        )
    vehicles = [origin.vehicles for origin in evacuation.origins if origin.source is not None]
    if any(vehicles) and None in vehicles:
        yield (
            "In the choice of roads, a zone whose vehicles are not known counts as an average one."
        )
    if stranded := _need_links(evacuation, network):
        yield (
            f"No way out exists for {stranded} until a link is built, "
            "so one is chosen whatever it costs."
        )


def goal_of(evacuation: Evacuation, network: NetworkDesign, front: ParetoFront) -> Goal:
    """In seconds and metres. Every zone that can have a way out gets one, whatever it costs."""
    asked = evacuation.scenario.construction
    if rule_of(evacuation.scenario) == "knee":
        return Goal(limit=front.knee().size)
    limit = math.inf if asked.max_km is None else 1000 * asked.max_km
    goal, shortest_m = Goal((asked.cost_per_km or 0.0) / 1000, limit), front.designs[0].size
    if not goal.allows(shortest_m):
        stranded = _need_links(evacuation, network)
        why = f" ({stranded} can leave only by a new link)" if stranded else ""
        raise InputError(
            f"--max-km {asked.max_km:g} is too little to connect every zone{why}. "
            f"The shortest choice found that does is {math.ceil(shortest_m / 10) / 100:.2f} km: "
            "allow that or more."
        )
    return goal


def _need_links(evacuation: Evacuation, network: NetworkDesign) -> str:
    """The names of the zones that only a candidate can connect."""
    if not evacuation.links:
        return ""
    names = [origin.name for origin in evacuation.origins if origin.source is not None]
    existing = (
        network.paths_on(network.projects_of([]), commodity) for commodity in network.commodities
    )
    cut_off = (paths.detour(network.costs.nominal) is None for paths in existing)
    return ", ".join(name for name, alone in zip(names, cut_off, strict=True) if alone)
