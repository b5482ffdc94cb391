import pytest

from routeplan.errors import InputError
from routeplan.plan.choosing.incidents import choose
from tests.report.plans import document, segment, village

# Centre: A is Marin Avenue (120 s), and B is Oak Street and Ridge Road (190 s).
# Canyon has the same two after Canyon Lane (80 s).
UNTROUBLED = [("A", 120), ("A", 200)]


def best(plan=None, **incidents):
    outcome = choose(document(plan or village()), **incidents)
    return [(choice.route, choice.time_s) for choice in outcome.choices[:2]]


@pytest.mark.parametrize(
    ("incidents", "expected"),
    [
        ({}, UNTROUBLED),
        ({"closed": ["Marin Avenue"]}, [("B", 190), ("B", 270)]),
        ({"closed": ["s2"]}, [("B", 190), ("B", 270)]),
        ({"closed": ["Canyon Lane"]}, [("A", 120), (None, None)]),
        ({"closed": ["s1", "Ridge Road"]}, [(None, None), (None, None)]),
        ({"slowed": [("Marin Avenue", 60)]}, [("A", 180), ("A", 260)]),  # once, not per segment
        ({"slowed": [("Marin Avenue", 60), ("s1", 11)]}, [("B", 190), ("B", 270)]),
        ({"slowed": [("s1", 30), ("s1", 30)]}, [("A", 180), ("A", 260)]),
        ({"slowed": [("s1", 70.0004)]}, [("A", 190), ("A", 270)]),  # a tie, to the millisecond
        ({"slowed": [("s1", 70.001)]}, [("B", 190), ("B", 270)]),
        ({"closed": ["Oak Street"], "slowed": [("s1", 600)]}, [("A", 720), ("A", 800)]),
    ],
)
def test_each_zone_takes_its_quickest_open_route(incidents, expected):
    assert best(**incidents) == expected


def test_a_cut_zone_is_told_from_those_that_never_had_a_route():
    outcome = choose(document(village()), ["Canyon Lane"])
    assert [c.status for c in outcome.choices] == ["routed", "cut", "no_route", "already_safe"]


@pytest.mark.parametrize("road", ["n4-n5", None])
def test_a_closure_stops_both_directions(road):
    plan = village()
    plan["segments"]["s1"]["road"] = road
    plan["segments"]["s8"] = segment("n5", "n4", "", 60, 880) | {"road": road}
    assert best(plan, closed=["s8"])[0] == ("B", 190)


def test_a_parallel_road_between_the_same_junctions_stays_open():
    plan = village()
    plan["segments"]["s8"] = segment("n5", "n4", "Loop", 90, 990) | {"road": "another"}
    assert best(plan, closed=["s8"]) == UNTROUBLED


@pytest.mark.parametrize(("span", "route"), [((0.4, 1), "B"), ((0.5, 1), "A")])
def test_a_closure_reaches_only_the_parts_of_a_road_that_it_overlaps(span, route):
    plan = village()
    plan["segments"]["s1"]["span"] = (0, 0.5)
    plan["segments"]["s8"] = plan["segments"]["s1"] | {"span": span}
    assert best(plan, closed=["s8"])[0][0] == route


def test_a_street_is_closed_where_it_is_only_another_name_of_a_segment():
    plan = village()
    plan["segments"]["s2"]["other_names"] = ["Fair Bridge"]
    assert best(plan, closed=["Fair Bridge"])[0] == ("B", 190)


def test_a_name_typed_loosely_is_found_and_repeated_back():
    outcome = choose(document(village()), ["marin ave."])
    assert outcome.choices[0].route == "B"
    assert outcome.notes == ["'marin ave.' is taken to be Marin Avenue."]


def test_a_street_of_a_longer_name_that_stays_open_is_pointed_out():
    plan = village()
    plan["segments"]["s4"]["name"] = "North Oak Street"
    outcome = choose(document(plan), ["Oak Street"])
    assert outcome.notes == ["Oak Street does not include 'North Oak Street'."]


@pytest.mark.parametrize("street", ["Pine Street", "Peñasco Way"])
def test_a_real_street_that_no_route_uses_is_said_to_change_nothing(street):
    outcome = choose(document(village()), [street])
    assert outcome.notes == [f"No prepared route uses {street}, so it changes nothing."]


@pytest.mark.parametrize(
    ("typed", "message"),
    [("Marrin Avenue", "Did you mean 'Marin Avenue'"), ("s99", "no segment 's99'"), ("", "No str")],
)
def test_an_unknown_road_is_refused_and_not_ignored(typed, message):
    with pytest.raises(InputError, match=message):
        choose(document(village()), [typed])


@pytest.mark.parametrize("typed", ["Oak Street between A and B", "Oak & Marin", "37.9,-122.26"])
def test_a_stretch_or_a_point_is_refused_with_the_way_to_close_it(typed):
    with pytest.raises(InputError, match="run build with --closed"):
        best(closed=[typed])
