"""The shares of a plan without --balance, by simulated annealing on the point-queue model.

The linear program takes each stream to be steady. In truth all crowd the first roads at once, and
where streams merge and part again, one can starve the road that another needs. Only running the
queues shows that.
"""

import numpy as np

from routeplan.traffic.assignment.candidates import Candidate

# These were tuned on real towns, and stay as released so that the shares do.
OVERHEAD = 2_000  # of one candidate, in passages
FEWEST_LEVELLINGS, MOST_LEVELLINGS = 4, 30
LATENESS = 3  # the higher, the more the last paths are singled out
WARMTH = 0.004  # the setback that is accepted at first, as a share of the score


def improved(
    candidate: Candidate,
    passages: float,
    enough_s: float,
    random: np.random.Generator,
) -> Candidate:
    """The best candidate met in about so many passages, or the first to take `enough_s` or less."""
    count, best = int(passages / (candidate.loader.passages + OVERHEAD)), candidate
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
        offer = _shift(candidate, random)
        setback = WARMTH * (1 - done / count) * random.exponential()
        if offer.fits_as_well_as(best) and offer.score_s < candidate.score_s * (1 + setback):
            candidate, best = offer, min(best, offer, key=lambda one: one.time_s)
    return best


def _shift(candidate: Candidate, random: np.random.Generator) -> Candidate:
    """Move some of a late path's vehicles to another of its zone's."""
    late = _late_path(candidate, random)
    others = np.flatnonzero(candidate.paths.zone == candidate.paths.zone[late])
    if len(others) == 1:
        return candidate
    onto = random.choice(others[others != late])
    return candidate.moved(late, candidate.flow[late] * random.exponential(0.12), onto)


def _late_path(candidate: Candidate, random: np.random.Generator) -> int:
    odds = ((candidate.finish_s / candidate.time_s) ** LATENESS * (candidate.flow > 0)).cumsum()
    return int(odds.searchsorted(random.random() * odds[-1], side="right"))
