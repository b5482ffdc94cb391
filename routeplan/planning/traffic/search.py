"""A local search on the queue model itself.

The linear program takes each stream to be steady. In truth all crowd the first roads at once, and
where streams merge and part again, one can starve the road that another needs. Only running the
queues shows that.
"""

from collections.abc import Callable

import numpy as np

from routeplan.planning.traffic.flow_graph import FlowGraph
from routeplan.planning.traffic.trials import LEAST_SHARE, PARTING, Trial
from routeplan.roads.network import Floats

Move = Callable[[Trial, np.random.Generator], Trial]

OVERHEAD = 2_000  # of one trial, in passages
FEWEST_LEVELLINGS, MOST_LEVELLINGS = 4, 30
LATENESS = 3  # the higher, the more the last trips are singled out
WARMTH = 0.004  # the setback that is accepted at first, as a share of the score


def improved(
    trial: Trial, moves: list[Move], work: float, enough_s: float, random: np.random.Generator
) -> Trial:
    """The best trial met in about `work` passages, or the first to take `enough_s` or less."""
    count, best = int(work / (trial.queues.passages + OVERHEAD)), trial
    for done in range(int(np.clip(count, FEWEST_LEVELLINGS, MOST_LEVELLINGS))):
        if best.time_s <= enough_s:
            break
        trial = trial.levelled(1 / (1 + done / 10))
        if not trial.fits_as_well_as(best):
            break
        best = min(best, trial, key=lambda one: one.time_s)

    trial = best
    for done in range(MOST_LEVELLINGS, count):
        if best.time_s <= enough_s:
            break
        offer = moves[random.integers(len(moves))](trial, random)
        setback = WARMTH * (1 - done / count) * random.exponential()
        if offer.fits_as_well_as(best) and offer.score_s < trial.score_s * (1 + setback):
            trial, best = offer, min(best, offer, key=lambda one: one.time_s)
    return best


def shift(trial: Trial, random: np.random.Generator) -> Trial:
    """Move some of a late trip's vehicles to another of its zone's."""
    late = _late_trip(trial, random)
    others = np.flatnonzero(trial.trips.zone == trial.trips.zone[late])
    if len(others) == 1:
        return trial
    onto = random.choice(others[others != late])
    return trial.moved(late, trial.flow[late] * random.exponential(0.12), onto)


def reroute(graph: FlowGraph, trial: Trial, random: np.random.Generator) -> Trial:
    """Send a late trip's vehicles, or some of them if a slot is free, the least crowded way."""
    trips, model, late = trial.trips, graph.model, _late_trip(trial, random)
    old, vehicles = trips.each[late], trial.flow[late]
    used = np.count_nonzero(trial.flow[trips.zone == old.zone])
    if used < model.evacuation.scenario.max_routes and random.random() < 0.7:
        vehicles *= random.uniform(0.2, 0.6)
        if vehicles < LEAST_SHARE * model.vehicles[old.zone]:
            return trial
    rest = trial.flow.copy()
    rest[late] -= vehicles

    full = trips.arrivals(rest) + vehicles > model.room
    full[old.refuge] = False
    new = graph.cheapest_trip(old.zone, _tolls_s(trial, rest, vehicles, random), full)
    if new is None or new.key == old.key:
        return trial

    offer = trial.changed([(old, -vehicles), (new, vehicles)])
    for _ in range(2):
        level = offer.levelled(0.8)
        hopeless = offer.score_s > 1.15 * trial.score_s
        if hopeless or not level.fits_as_well_as(offer) or level.score_s >= offer.score_s:
            break
        offer = level
    return offer


def _tolls_s(trial: Trial, rest: Floats, vehicles: float, random: np.random.Generator) -> Floats:
    """What these vehicles add to a convex cost at each gate. Chance varies the routes found."""
    model, loads = trial.trips.model, trial.trips.loads(rest)
    pace = model.headway_s / trial.time_s
    without, both, power = loads * pace, (loads + vehicles) * pace, 1
    for _ in range(random.integers(1, 4)):
        without, both, power = without * without, both * both, 2 * power
    tolls = (both - without) / (power * vehicles * pace) * random.choice([0.1, 1])

    segments, passed = model.evacuation.network.segments, np.zeros(len(model.refuge_at), bool)
    passed[segments.head[loads > 0]] = True
    tolls += (passed[segments.tail] & (loads == 0)) * PARTING * random.choice([0, 0.2, 1])
    return np.asarray(tolls * trial.time_s * random.uniform(0.3, 1.7, len(tolls)))


def _late_trip(trial: Trial, random: np.random.Generator) -> int:
    odds = ((trial.finish_s / trial.time_s) ** LATENESS * (trial.flow > 0)).cumsum()
    return int(odds.searchsorted(random.random() * odds[-1], side="right"))
