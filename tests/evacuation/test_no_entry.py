"""What the no-entry rule takes away is told, and the rule can be lifted."""

from pytest import approx

from tests.towns import box
from tests.traffic.sketches import HOME, SAFETY, Sketch

WEST = (-3000, 0)
SPOT = {"data": box(-1510, -10, -1490, 10)}


def town(highway_s=360):
    sketch = Sketch().road(HOME, WEST, highway_s, 3000, name="State Road", highway="primary")
    return sketch.road(HOME, SAFETY, 240, 600, name="Back Lane")


def about_the_rule(plan):
    return [text for text in plan.findings if "no-entry rule" in text]


def test_a_destination_that_the_rule_takes_away_is_named_with_the_time_that_it_costs():
    plan = town().plan({HOME: 3600}, [WEST, SAFETY], hazard=SPOT)
    (text,) = about_the_rule(plan)
    assert "the destination -3000_0 and the main road State Road" in text
    # Both roads pass 3,600 an hour, after (3,000 × 6 + 600 × 4) / 3,600 minutes on average.
    assert plan.no_entry.lifted_lower_bound_s == approx(3600 + 340, abs=1)
    assert "1 h 6 min at best, against 6 h 4 min" in text
    assert "Nobody is sent to the destination -3000_0." in plan.findings
    assert not any("Every way out" in text for text in plan.findings)


def test_the_setting_lifts_the_rule_and_the_plan_says_so():
    plan = town().plan({HOME: 3600}, [WEST, SAFETY], hazard=SPOT, enter_hazard=True)
    assert plan.clearance.time_s == approx(3940, rel=0.01)
    (text,) = about_the_rule(plan)
    assert "enters the hazard, since the no-entry rule is lifted" in text
    assert not any("Nobody is sent" in text for text in plan.findings)


def test_a_barred_main_road_is_named_if_it_costs_time():
    def findings(highway_s):
        sketch = town(highway_s).road(WEST, (0, 3000), 10).road((0, 3000), SAFETY, 10)
        return about_the_rule(sketch.plan({HOME: None}, hazard=SPOT))

    (text,) = findings(100)
    assert "the main road State Road" in text and "2 min from the zone 0_0, against 4 min" in text
    assert findings(360) == []
