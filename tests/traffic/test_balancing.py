import pytest
from pytest import approx

from benchmarks.clearance import berkeley
from routeplan import Scenario, build_plan
from tests.traffic.sketches import HOME, SAFETY, Sketch, shares, two_roads


def lanes_and_bypass():
    """The bypass is too slow to help against delays, but it is wide."""
    sketch = two_roads()
    for end in (HOME, SAFETY):
        sketch.road(end, (1000, 3000), 600, 1800, name="Bypass")
    return sketch


def test_balancing_shows_what_it_gains_and_what_it_costs():
    before = lanes_and_bypass().plan({HOME: 3600}, k=2, budget=1)
    plan = lanes_and_bypass().plan({HOME: 3600}, k=2, budget=1, balance=True)
    assert set(shares(before)) == {"Wide Road", "Narrow Road"}
    assert set(shares(plan)) == {"Wide Road", "Bypass"}
    # 600 (T - 120) + 1800 (T - 1200) = 3600 * 3600
    assert plan.clearance.time_s == approx(6330, rel=0.002)
    trade = plan.clearance.balance
    assert trade.time_before_s == before.clearance.time_s == 4 * 3600 + 120
    # A delay of 360 s is shared between the two lanes before, and falls on one lane after.
    assert (trade.mean_worst_case_before_s, trade.mean_worst_case_s) == (300, 480)
    assert plan.zones[0].worst_case_s == 480


def test_routes_stay_as_they_are_when_no_others_clear_sooner():
    before, plan = (two_roads().plan({HOME: 500}, k=2, balance=b) for b in (False, True))
    assert plan.zones == before.zones
    assert plan.clearance.balance.time_before_s == plan.clearance.time_s


def test_a_small_zone_keeps_its_routes_while_a_large_one_changes():
    sketch = lanes_and_bypass().road((3000, 0), SAFETY).road((3000, 0), (3000, 500))
    sketch.road((3000, 500), SAFETY)
    zones = {HOME: 3600, (3000, 0): 10}
    before, plan = (sketch.plan(zones, k=2, balance=b) for b in (False, True))
    assert plan.zones[0].routes != before.zones[0].routes
    assert plan.zones[1] == before.zones[1]


def test_with_one_route_each_zones_take_different_roads():
    sketch = Sketch().road((-500, 0), HOME, 10, 2000)
    for end in (HOME, SAFETY):
        sketch.road(end, (1000, 500), 60).road(end, (1000, -500), 90)
    plan = sketch.plan({HOME: 600, (-500, 0): 600}, k=1, balance=True)
    assert plan.clearance.balance.time_before_s == approx(7200 + 120, abs=1)
    assert plan.clearance.time_s == approx(3600 + 190, abs=15)


@pytest.mark.data
def test_berkeleys_hills_clear_within_a_fifth_of_the_bound(data, tmp_path):
    plan = build_plan(Scenario.load(berkeley(data / "berkeley", tmp_path), balance=True))
    clearance = plan.clearance
    assert clearance.lower_bound_s <= clearance.time_s <= 1.2 * clearance.lower_bound_s
    # Panoramic Hill is the city's best-known neighbourhood with one way out.
    assert plan.one_way_out[0].choke_street == "Panoramic Way"
