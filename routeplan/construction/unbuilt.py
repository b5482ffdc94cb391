"""A candidate link that is not built changes nothing.

Links are weighed on one network, which has a junction wherever any of them meets a road. But a
junction makes two segments of one, and an incident can delay each. A link also seems to give the
homes beside it a way out. So once the choice is made, the zones and their routes are found again
on a network that knows only the links that were chosen.
"""

from dataclasses import replace

import numpy as np

from routeplan.construction.choice import RoadChoice
from routeplan.construction.problem import zone_weights
from routeplan.evacuation.prepare import prepare
from routeplan.evacuation.problem import Evacuation
from routeplan.plan.construction import Construction, TradeOff
from routeplan.plan.zones import segment_id
from routeplan.robust.two_stage import STEP_3
from routeplan.routing.zone_routes import route_zones


def without_unbuilt(evacuation: Evacuation, choice: RoadChoice) -> tuple[Evacuation, RoadChoice]:
    chosen, scenario = set(choice.segments), evacuation.scenario
    built = [(link, own) for link, own in evacuation.links if own[0] in chosen]
    if len(built) == len(evacuation.links):
        return evacuation, choice

    links = [link for link, _ in built]
    after = prepare(scenario, replace(evacuation.inputs, candidates=links, notes=evacuation.notes))
    routings = route_zones(
        replace(after, scenario=scenario.replace(method=STEP_3[scenario.method]))
    )
    mean_s = float(zone_weights(after) @ [own.worst_case_s for own in routings if own])
    renumbered = {
        segment_id(old): int(new)
        for (_, before), (_, now) in zip(built, after.links, strict=True)
        for old, new in zip(before, now, strict=True)
    }
    construction = _restated(choice.construction, mean_s, renumbered)
    if not np.isclose(mean_s, choice.construction.mean_worst_case_s, atol=0.5, rtol=0):
        choice.notes.add(
            "The links were weighed with a junction at the ends of every candidate. The routes and "
            "their worst cases are without those of the links that are not built, so the links' "
            "savings, the bound and the rest of the curve are approximate."
        )
    return after, RoadChoice(routings, sorted(renumbered.values()), construction, choice.notes)


def _restated(chosen: Construction, mean_s: float, renumbered: dict[str, int]) -> Construction:
    def ids(segments: list[str]) -> list[str]:
        return [segment_id(renumbered[segment]) for segment in segments]

    # The whole curve moves with its chosen point, so that it still passes through it.
    shift_s = mean_s - chosen.mean_worst_case_s
    changes = {
        "segments": ids(chosen.segments),
        "links": [
            own.model_copy(update={"segments": ids(own.segments)}) for own in chosen.links or ()
        ],
        "mean_worst_case_s": mean_s,
        "objective_s": chosen.objective_s + shift_s,
        "lower_bound_s": max(0.0, chosen.lower_bound_s + shift_s),
        "curve": [
            TradeOff(
                length_m=at.length_m, mean_worst_case_s=max(0.0, at.mean_worst_case_s + shift_s)
            )
            for at in chosen.curve
        ],
    }
    return Construction.model_validate(dict(chosen) | changes)
