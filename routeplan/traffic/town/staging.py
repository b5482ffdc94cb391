"""Ordering zones out in turn, the earliest deadline first, where that measurably helps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.traffic.town.estimate import Estimate
from routeplan.traffic.town.score import Scored
from routeplan.traffic.town.streams import Traffic
from routeplan.traffic.town.trial import Trial

# Studies find that staging seldom pays, and people may not wait. So it must save one in twenty of
# those caught; or, with none caught, widen the margin by a quarter and by five minutes.
FEWER_CAUGHT = 0.05
WIDER, WIDER_S = 0.25, 300.0
STEP_S = 300.0  # orders are given at round times
WAVES = ((0.25,), (0.5,), (0.75,), (0.33, 0.67))  # the shares of the vehicles after which each ends


def staged(trials: list[Trial]) -> list[Trial]:
    """The futures' plans, worst first, with the same orders in all; as they are if none help."""
    best = trials
    for ordered_s in _schedules(trials[0].plan):
        offer = [replace(trial, ordered_s=ordered_s) for trial in trials]
        # Nobody is told to wait for a hazard that then catches them.
        harmless = not any(trial.by_zone[0][ordered_s > 0].round(3).any() for trial in offer)
        if harmless and _helps(offer, trials) and _worst(offer) < _worst(best):
            best = offer
    return best


def _worst(trials: list[Trial]) -> tuple[float, float]:
    return max((trial.caught, -trial.margin_s) for trial in trials)


def _helps(offer: list[Trial], trials: list[Trial]) -> bool:
    (caught, lack_s), (caught_before, lack_before_s) = _worst(offer), _worst(trials)
    if caught_before:
        return caught <= caught_before - max(1.0, FEWER_CAUGHT * caught_before)
    return not caught and lack_before_s - lack_s >= max(WIDER_S, -WIDER * lack_before_s)


def _schedules(plan: Scored) -> Iterator[Floats]:
    """A zone waits for as long as earlier waves need the roads that it shares with them."""
    estimate, model = plan.estimate, plan.traffic.model
    deadline_s = plan.race.homes_s[:, 0].copy()
    np.minimum.at(deadline_s, estimate.zone, estimate.slack_s)
    order = np.argsort(deadline_s, kind="stable")
    gone = model.vehicles[order].cumsum() / model.vehicles.sum()
    seen = {np.zeros(len(order)).tobytes()}
    for ends in WAVES:
        wave = deadline_s[order[gone.searchsorted(ends)]].searchsorted(deadline_s)
        ordered_s = np.zeros(len(order))
        for later in range(1, len(ends) + 1):
            earlier = Traffic(
                model,
                plan.traffic.headway_s,
                (s for s in estimate.streams if wave[s.route.zone] < later),
            )
            waits_s = Estimate(earlier, estimate.streams).busy_s * (wave[estimate.zone] == later)
            np.maximum.at(ordered_s, estimate.zone, waits_s // STEP_S * STEP_S)
        if ordered_s.tobytes() not in seen:
            seen.add(ordered_s.tobytes())
            yield ordered_s
