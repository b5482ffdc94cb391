"""The plan checker passes the example, and finds each kind of fault that is put into a plan."""

import json

import numpy as np
import pytest
from pytest import approx

from routeplan import Scenario, build_plan
from tests.checker import faults, unlimited_routes_s
from tests.traffic.sketches import HOME, two_roads


def test_the_example_has_no_fault():
    plan = build_plan(Scenario(example="coquimbo"))
    assert faults(plan) == []
    assert len(plan.zones) >= 10
    assert np.mean([len(zone.routes) for zone in plan.zones]) >= 2.5


@pytest.fixture(scope="module")
def saved():
    return two_roads().plan({HOME: 900}).model_dump_json(exclude_none=True)


@pytest.mark.parametrize(
    ("part", "change", "told"),
    [
        ("zone", {"worst_case_s": 400}, "worst case is 480.0"),
        ("zone", {"lower_bound_s": 500}, "beat its lower bound"),
        ("zone", {"fastest_route_worst_case_s": 400}, "fastest route alone"),
        ("zone", {"worst_case_delays_s": {}}, "do not give its worst case"),
        ("zone", {"closures_to_cut": 1}, "2 closures"),
        ("zone", {"origin": {"node": "elsewhere"}}, "starts elsewhere"),
        ("zone", {"vehicles": 800}, "800 vehicles"),
        ("route", {"time_s": 119}, "wrong time_s"),
        ("route", {"destination": "Nowhere"}, "does not end"),
        ("route", {"share": 0.1}, "shares"),
        ("settings", {"k": 1}, "more than k"),
        ("settings", {"budget": 1}, "exceed the budget"),
        ("clearance", {"lower_bound_s": 9000}, "beats its lower bound"),
    ],
)
def test_a_wrong_figure_is_found(saved, part, change, told):
    plan = json.loads(saved)
    assert faults(plan) == []
    zone = plan["zones"][0]
    {"zone": zone, "route": zone["routes"][0], **plan}[part].update(change)
    assert told in " ".join(faults(plan))


def test_two_equal_roads_share_one_incident():
    ends, time_s, most_s = np.array([[0, 0], [1, 1]]), np.full(2, 100.0), np.full(2, 60.0)
    assert unlimited_routes_s(*ends, 0, 1, time_s, most_s, budget=1) == approx(130)
