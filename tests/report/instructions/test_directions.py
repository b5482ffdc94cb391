import math

import pytest

from routeplan.report.instructions.directions import Guide
from tests.report.plans import document, village


def steps_along(*legs, latitude=0.0):
    """Each leg is a name, metres east, metres north, and perhaps more of the segment's keys."""
    segments, at = {}, (0.0, latitude)
    for number, (name, east, north, *more) in enumerate(legs):
        to = (at[0] + east / 111_195 / math.cos(math.radians(latitude)), at[1] + north / 111_195)
        shape = {"coordinates": [at, to], "length_m": math.hypot(east, north)}
        segments[f"t{number}"] = village()["segments"]["s3"] | {"name": name} | shape | dict(*more)
        at = to
    plan = village()
    plan["segments"] |= segments
    plan["zones"][0]["routes"][0]["segments"] = list(segments)
    plan = document(plan)
    steps = Guide(plan).directions(plan.zones[0].routes[0])
    return [(step.turn, step.street, round(step.length_m)) for step in steps]


@pytest.mark.parametrize(
    ("east", "north", "turn"),
    [
        (10, 100, "straight"),
        (100, 100, "bear_right"),
        (-100, 100, "bear_left"),
        (100, 0, "right"),
        (-100, 0, "left"),
        (50, -100, "sharp_right"),
        (-50, -100, "sharp_left"),
        (0, -100, "back"),
    ],
)
@pytest.mark.parametrize("latitude", [0, 70, -35])
def test_a_turn_is_named_by_its_angle_on_the_ground(east, north, turn, latitude):
    steps = steps_along(("Oak", 0, 100), ("Elm", east, north), latitude=latitude)
    assert [step[0] for step in steps] == ["start_n", turn]


def test_going_straight_through_junctions_is_one_step():
    assert steps_along(("Oak", -100, 0), ("Oak", -50, 0)) == [("start_w", "Oak", 150)]


def test_going_straight_on_under_a_second_name_is_one_step():
    legs = [
        ("Talca", 0, 100),
        ("Avenida Talca", 0, 100),
        ("CG-1", 0, 100, {"other_names": ["Talca"]}),
    ]
    assert steps_along(*legs) == [("start_n", "Talca", 300)]


def test_a_turn_is_told_even_if_the_name_stays():
    assert steps_along(("Oak", 100, 0), ("Oak", 0, 80))[1] == ("stay_left", "Oak", 80)


def test_a_small_roundabout_is_one_turn():
    arcs = [("", 10, 10), ("", -10, 10), ("", -10, -10)]
    assert steps_along(("Oak", 0, 100), *arcs, ("Elm", -200, 0)) == [
        ("start_n", "Oak", 142),
        ("left", "Elm", 200),
    ]


def test_a_short_jog_along_another_street_keeps_both_turns():
    steps = steps_along(("Oak", 0, 100), ("Elm", 20, 0), ("Ash", 0, 100))
    assert steps[1:] == [("right", "Elm", 20), ("left", "Ash", 100)]


def test_going_on_into_an_unnamed_lane_is_told_but_a_main_roads_missing_name_is_not():
    assert steps_along(("Oak", 0, 100), ("", 0, 100))[1] == ("straight", "", 100)
    main = {"kind": "primary"}
    legs = [("Oak", 0, 100, main), ("", 0, 100, main), ("Oak", 0, 100, main)]
    assert steps_along(*legs) == [("start_n", "Oak", 300)]
