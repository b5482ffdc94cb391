import pytest
from pytest import approx

from tests.traffic.sketches import HOME, NORTH, SAFETY, SOUTH, Sketch, two_roads

FAR = (9000, 0)
both_ways = pytest.mark.parametrize("balance", [False, True])


def arrivals(plan):
    return [destination.vehicles for destination in plan.destinations]


@both_ways
def test_a_shelter_takes_no_more_than_it_holds(balance):
    sketch = Sketch().road(HOME, NORTH, 60).road(HOME, SOUTH, 120)
    plan = sketch.plan({HOME: 700}, {NORTH: 100, SOUTH: 1000}, balance=balance)
    assert arrivals(plan) == [100, 600]
    assert plan.clearance.shelter_shortfall == 0
    assert plan.clearance.time_s == plan.clearance.lower_bound_s == 3600 + 120


@both_ways
def test_a_shortfall_is_reported_and_no_vehicle_is_lost(balance):
    sketch = Sketch().road(HOME, NORTH).road(HOME, SOUTH)
    plan = sketch.plan({HOME: 700}, {NORTH: 100, SOUTH: 200}, balance=balance)
    assert plan.clearance.shelter_shortfall == 400
    assert sum(arrivals(plan)) == plan.clearance.curve[-1][1] == 700
    assert plan.clearance.time_s == plan.clearance.lower_bound_s == 350 * 6 + 60


@both_ways
@pytest.mark.parametrize("room", [0, 100])
def test_a_route_leads_past_a_full_shelter_to_one_with_room(balance, room):
    sketch = two_roads().road(SAFETY, FAR, 900, 2000)
    plan = sketch.plan({HOME: 600}, {SAFETY: room, FAR: None}, balance=balance)
    assert plan.clearance.shelter_shortfall == 0
    assert arrivals(plan)[0] <= room and sum(arrivals(plan)) == approx(600)
    zone = plan.zones[0]
    assert balance or zone.worst_case_s <= zone.fastest_route_worst_case_s


def test_only_as_many_zones_change_their_routes_as_must():
    sketch = two_roads().road(SAFETY, FAR, 900)
    plan = sketch.plan({HOME: 300, NORTH: 300, SOUTH: 300}, {SAFETY: 800, FAR: 500})
    sent_on = [any(r.destination == "9000_0" for r in zone.routes) for zone in plan.zones]
    assert (sum(sent_on), plan.clearance.shelter_shortfall) == (1, 0)


def test_a_single_route_stays_the_best_one_unless_balancing_is_asked_for():
    sketch, shelters = Sketch().road(HOME, SAFETY).road(SAFETY, FAR, 900), {SAFETY: 100, FAR: 600}
    assert sketch.plan({HOME: 600}, shelters, k=1).clearance.shelter_shortfall == 500
    assert arrivals(sketch.plan({HOME: 600}, shelters, k=1, balance=True)) == [0, 600]


def test_closing_the_road_to_a_shelter_shows_the_shortfall_that_follows():
    sketch = Sketch().road(HOME, NORTH).road(HOME, SOUTH, 120)
    worst = sketch.plan({HOME: 700}, {NORTH: 100, SOUTH: 1000}).clearance.bottlenecks[0]
    assert (worst.vehicles, worst.closed_shortfall, worst.closed_stranded) == (600, 600, 0)


@pytest.mark.parametrize(("there", "shortfall"), [(60, 0), (130, 30)])
def test_a_zone_at_a_shelter_takes_up_its_room(there, shortfall):
    sketch = Sketch().road(HOME, NORTH, 60).road(HOME, SOUTH, 120)
    plan = sketch.plan({HOME: 100, NORTH: there}, {NORTH: 100, SOUTH: 1000})
    assert arrivals(plan) == [max(there, 100), min(there, 100)]
    assert plan.clearance.shelter_shortfall == shortfall
