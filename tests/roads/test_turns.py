import pytest

from routeplan.progress import Notes
from tests.roads.osm import Town
from tests.roads.towns import network_of, segment

CENTRE, NORTH, EAST, SOUTH, WEST = (0, 0), (0, 300), (300, 0), (0, -300), (-300, 0)


@pytest.fixture
def cross():
    town = Town()
    return town, {end: town.way(end, CENTRE) for end in (NORTH, EAST, SOUTH, WEST)}


def runs(network, *paths):
    return {
        tuple(segment(network, *path[i : i + 2]) for i in range(len(path) - 1)) for path in paths
    }


def assert_bans(town, folder, *paths):
    notes = Notes()
    network = network_of(town, folder, notes=notes)
    assert set(network.banned_turns) == runs(network, *paths)
    assert notes == []


@pytest.mark.parametrize(
    ("restriction", "tags", "applies"),
    [
        ("no_left_turn", {}, True),
        ("no_left_turn", {"except_": "bicycle;psv"}, True),
        ("no_left_turn", {"except_": "psv; motorcar"}, False),
        (None, {"restriction__hgv": "no_left_turn"}, False),
        (None, {"restriction__motorcar": "no_left_turn"}, True),
        (None, {"restriction__conditional": "no_left_turn @ (Mo-Fr 07:00-09:00; Sa)"}, True),
        ("no_left_turn", {"type": "restriction:hgv"}, False),
        ("no_right_turn_on_red", {}, False),
    ],
)
def test_a_ban_holds_if_it_is_meant_for_cars(cross, tmp_path, restriction, tags, applies):
    town, way = cross
    town.restrict(restriction, way[SOUTH], CENTRE, way[WEST], **tags)
    assert_bans(town, tmp_path, *[(SOUTH, CENTRE, WEST)] * applies)


def test_an_only_rule_bans_every_other_turn(cross, tmp_path):
    town, way = cross
    town.restrict("only_straight_on", way[SOUTH], CENTRE, way[NORTH])
    assert_bans(town, tmp_path, *[(SOUTH, CENTRE, end) for end in (WEST, EAST, SOUTH)])


def test_a_u_turn_ban_on_an_unsplit_way_leaves_straight_on_alone(tmp_path):
    town = Town()
    through = town.way(SOUTH, CENTRE, NORTH)
    town.way(CENTRE, EAST)
    town.restrict("no_u_turn", through, CENTRE, through)
    assert_bans(town, tmp_path, (SOUTH, CENTRE, SOUTH), (NORTH, CENTRE, NORTH))


@pytest.fixture
def dogleg():
    """South to the centre, east over two ways past a side street, and then north or south."""
    town = Town()
    start = town.way(SOUTH, CENTRE)
    town.way(CENTRE, NORTH)
    via = [town.way((100, 0), CENTRE), town.way((100, 0), (200, 0), EAST)]
    town.way((200, 0), (200, 100))
    town.way(EAST, (300, 300))
    return town, start, via, town.way(EAST, (300, -300))


def test_a_ban_via_ways_is_one_long_run(dogleg, tmp_path):
    town, *members = dogleg
    town.restrict("no_u_turn", *members)
    assert_bans(town, tmp_path, (SOUTH, CENTRE, (200, 0), EAST, (300, -300)))


def test_an_only_rule_via_ways_bans_leaving_them_at_any_junction(dogleg, tmp_path):
    town, *members = dogleg
    town.restrict("only_u_turn", *members)
    assert_bans(
        town,
        tmp_path,
        *[(SOUTH, CENTRE, end) for end in (NORTH, SOUTH)],
        *[(SOUTH, CENTRE, (200, 0), end) for end in ((200, 100), CENTRE)],
        *[(SOUTH, CENTRE, (200, 0), EAST, end) for end in ((300, 300), (200, 0))],
    )


def test_a_ban_where_only_two_roads_meet_survives_merging(tmp_path):
    town = Town()
    town.restrict("no_entry", town.way(SOUTH, CENTRE), CENTRE, town.way(CENTRE, NORTH))
    assert_bans(town, tmp_path, (SOUTH, CENTRE, NORTH))


def test_a_u_turn_ban_in_mid_street_adds_no_junction_and_bans_nothing(tmp_path):
    town = Town()
    south = town.way(SOUTH, CENTRE)
    town.way(CENTRE, NORTH)
    town.restrict("no_u_turn", south, CENTRE, south)
    network = network_of(town, tmp_path)
    assert (len(network.segments), network.banned_turns) == (2, ())


def test_a_restriction_whose_roads_do_not_meet_is_reported(cross, tmp_path):
    town, way = cross
    notes = Notes()
    town.restrict("only_left_turn", way[SOUTH], CENTRE, town.way(WEST, (-600, 0)))
    assert network_of(town, tmp_path, notes=notes).banned_turns == ()
    assert "could not be applied (1 in all)" in notes[0]


def test_walkers_may_turn_as_they_like(cross, tmp_path):
    town, way = cross
    town.restrict("no_left_turn", way[SOUTH], CENTRE, way[WEST])
    assert network_of(town, tmp_path, mode="walk").banned_turns == ()


def test_an_extract_with_no_restrictions_does_not_claim_to_know_them(cross, tmp_path):
    assert network_of(cross[0], tmp_path).banned_turns is None
