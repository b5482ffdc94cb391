"""A local search on the queue model itself.

The linear program takes each stream to be steady. In truth all crowd the first roads at once, and
where streams merge and part again, one can starve the road that another needs. Only running the
queues shows that.
"""

from collections.abc import Callable

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.traffic.assignment.candidates import LEAST_SHARE, PARTING, Candidate
from routeplan.traffic.flow_graph import FlowGraph

Move = Callable[[Candidate, np.random.Generator], Candidate]

OVERHEAD = 2_000  # of one candidate, in passages
FEWEST_LEVELLINGS, MOST_LEVELLINGS = 4, 30
LATENESS = 3  # the higher, the more the last paths are singled out
WARMTH = 0.004  # the setback that is accepted at first, as a share of the score


def improved(
    candidate: Candidate,
    moves: list[Move],
    work: float,
    enough_s: float,
    random: np.random.Generator,
) -> Candidate:
    """The best candidate met in about `work` passages, or the first to take `enough_s` or less."""
    count, best = int(work / (candidate.loader.passages + OVERHEAD)), candidate
    for done in range(int(np.clip(count, FEWEST_LEVELLINGS, MOST_LEVELLINGS))):
        if best.time_s <= enough_s:
            break
        candidate = candidate.levelled(1 / (1 + done / 10))
        if not candidate.fits_as_well_as(best):
            break
        best = min(best, candidate, key=lambda one: one.time_s)

    candidate = best
    for done in range(MOST_LEVELLINGS, count):
        if best.time_s <= enough_s:
            break
        offer = moves[random.integers(len(moves))](candidate, random)
        setback = WARMTH * (1 - done / count) * random.exponential()
        if offer.fits_as_well_as(best) and offer.score_s < candidate.score_s * (1 + setback):
            candidate, best = offer, min(best, offer, key=lambda one: one.time_s)
    return best


def shift(candidate: Candidate, random: np.random.Generator) -> Candidate:
    """Move some of a late path's vehicles to another of its zone's."""
    late = _late_path(candidate, random)
    others = np.flatnonzero(candidate.paths.zone == candidate.paths.zone[late])
    if len(others) == 1:
        return candidate
    onto = random.choice(others[others != late])
    return candidate.moved(late, candidate.flow[late] * random.exponential(0.12), onto)


def reroute(graph: FlowGraph, candidate: Candidate, random: np.random.Generator) -> Candidate:
    """Send a late path's vehicles, or some of them if a slot is free, the least crowded way."""
    paths, model, late = candidate.paths, graph.model, _late_path(candidate, random)
    old, vehicles = paths.each[late], candidate.flow[late]
    used = np.count_nonzero(candidate.flow[paths.zone == old.zone])
    if used < model.evacuation.scenario.max_routes and random.random() < 0.7:
        vehicles *= random.uniform(0.2, 0.6)
        if vehicles < LEAST_SHARE * model.vehicles[old.zone]:
            return candidate
    rest = candidate.flow.copy()
    rest[late] -= vehicles

    full = paths.arrivals(rest) + vehicles > model.spare_capacity
    full[old.destination] = False
    new = graph.cheapest_path(old.zone, _tolls_s(candidate, rest, vehicles, random), full)
    if new is None or new.key == old.key:
        return candidate

    offer = candidate.changed([(old, -vehicles), (new, vehicles)])
    for _ in range(2):
        level = offer.levelled(0.8)
        hopeless = offer.score_s > 1.15 * candidate.score_s
        if hopeless or not level.fits_as_well_as(offer) or level.score_s >= offer.score_s:
            break
        offer = level
    return offer


def _tolls_s(
    candidate: Candidate, rest: Floats, vehicles: float, random: np.random.Generator
) -> Floats:
    """What these vehicles add to a convex cost at each queue. Chance varies the routes found."""
    model, loads = candidate.paths.model, candidate.paths.loads(rest)
    pace = model.headway_s / candidate.time_s
    without, both, power = loads * pace, (loads + vehicles) * pace, 1
    for _ in range(random.integers(1, 4)):
        without, both, power = without * without, both * both, 2 * power
    tolls = (both - without) / (power * vehicles * pace) * random.choice([0.1, 1])

    segments, passed = model.evacuation.network.segments, np.zeros(len(model.destination_at), bool)
    passed[segments.head[loads > 0]] = True
    tolls += (passed[segments.tail] & (loads == 0)) * PARTING * random.choice([0, 0.2, 1])
    return np.asarray(tolls * candidate.time_s * random.uniform(0.3, 1.7, len(tolls)))


def _late_path(candidate: Candidate, random: np.random.Generator) -> int:
    odds = ((candidate.finish_s / candidate.time_s) ** LATENESS * (candidate.flow > 0)).cumsum()
    return int(odds.searchsorted(random.random() * odds[-1], side="right"))
