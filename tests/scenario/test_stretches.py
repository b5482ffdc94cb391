"""Stretches given by coordinates, and the remedies that are written that way."""

import networkx as nx
import pytest
import shapely

from routeplan.errors import InputError
from routeplan.roads.network import Access
from routeplan.roads.rules.u_turns import motorway_u_turns
from routeplan.scenario.local.remedies import RoadRemedies
from tests.roads.osm import Town
from tests.roads.towns import segment
from tests.scenario.test_roads import divided
from tests.scenario.town import (
    both_ways,
    by_ends,
    closed,
    geojson,
    grid,
    line,
    loaded,
    point,
    typed,
)

ON_THE_BEND = both_ways(((0, -300), (800, -300)))


def with_a_bend():
    """Bend Road leaves First Avenue's south end and comes back at Third Avenue's."""
    town = grid()
    town.way((0, -200), (0, -900), (800, -900), (800, -200), name="Bend Road")
    return town


@pytest.mark.parametrize("street", ["", "Bend Road "])
def test_a_stretch_is_given_by_its_ends(tmp_path, street):
    via = "" if street else f"via {typed(400, -900)} "
    words = f"{street}from {typed(0, -300)} {via}to {typed(800, -300)}"
    assert closed(loaded(tmp_path, with_a_bend(), closed=words)) == ON_THE_BEND


def test_a_table_may_give_a_stretch_s_ends_as_coordinates(tmp_path):
    table = tmp_path / "closed.csv"
    table.write_text(f'street,from,to\nBend Road,"{typed(0, -300)}","{typed(800, -300)}"\n')
    assert closed(loaded(tmp_path, with_a_bend(), closed=table)) == ON_THE_BEND


def test_ends_that_are_off_the_street_are_refused(tmp_path):
    with pytest.raises(InputError, match="within 20 m of Oak Street"):
        loaded(tmp_path, closed=f"Oak Street from {typed(0, 0)} to {typed(100, 400)}")


@pytest.mark.parametrize("kind", [shapely.MultiPoint, shapely.LineString])
def test_two_points_on_one_street_close_all_between_them(tmp_path, kind):
    works = geojson(tmp_path / "works.geojson", kind([point(0, -300), point(800, -300)]))
    inputs = loaded(tmp_path, with_a_bend(), closed=works)
    assert closed(inputs) == ON_THE_BEND
    assert any("all of Bend Road between them" in note for note in inputs.notes)


@pytest.mark.parametrize(("properties", "length_m"), [({}, 8), ({"core_details": {}}, 200)])
def test_two_points_on_two_streets_are_a_stretch_only_in_a_feed(tmp_path, properties, length_m):
    ends = shapely.MultiPoint([point(100, 0), point(0, 100)])
    works = geojson(tmp_path / "works.geojson", (ends, properties))
    segments = loaded(tmp_path, closed=works).network.segments
    closed_m = segments.length_m[segments.access == Access.CLOSED].sum() / 2
    assert closed_m == pytest.approx(length_m, abs=0.2)


def test_contraflow_on_some_segments_gains_their_opposites_less_the_discount(tmp_path):
    network = loaded(tmp_path).network
    turning = [((0, 0), (400, 0)), ((400, 0), (400, 400))]
    remedy = RoadRemedies(network).contraflow([segment(network, *ends) for ends in turning])
    before = by_ends(loaded(tmp_path), "capacity_vph")
    after = by_ends(loaded(tmp_path, roads=remedy.entry), "capacity_vph")
    assert before.keys() - after.keys() == {ends[::-1] for ends in turning}
    changed = {ends: capacity for ends, capacity in after.items() if capacity != before[ends]}
    assert changed == pytest.approx(dict.fromkeys(turning, 600 + 420))


def test_contraflow_on_a_carriageway_turns_the_other_one_round(tmp_path):
    network = loaded(tmp_path, divided()).network
    remedy = RoadRemedies(network).contraflow([segment(network, (0, 1000), (400, 1000))])
    assert remedy.entry["street"].startswith(f"{remedy.name} from ")
    before = by_ends(loaded(tmp_path, divided()), "capacity_vph")
    after = by_ends(loaded(tmp_path, divided(), roads=remedy.entry), "capacity_vph")
    assert after[(0, 1000), (400, 1000)] == before[(0, 1000), (400, 1000)]
    assert after[(0, 1030), (400, 1030)] == pytest.approx(0.7 * before[(400, 1030), (0, 1030)])


def test_a_motorway_s_reversed_carriageway_is_reached_by_crossovers(tmp_path):
    town = Town()
    town.way((0, 0), (3000, 0), highway="motorway", ref="M 1")
    town.way((3000, 30), (0, 30), highway="motorway", ref="M 1")
    entry = {"street": f"M 1 from {typed(500, 0)} to {typed(2500, 0)}", "direction": "contraflow"}
    inputs = loaded(tmp_path, town, roads=entry | {"discount": 0.3})
    graph = nx.DiGraph(
        (*ends, {"capacity": c}) for ends, c in by_ends(inputs, "capacity_vph").items()
    )
    assert nx.maximum_flow_value(graph, (500, 0), (2500, 0)) == pytest.approx(4000 + 2800)
    assert not motorway_u_turns(inputs.network)
    assert "crossover" in inputs.notes[-1]


def test_the_links_worth_opening_are_listed_and_their_entries_open_them(tmp_path):
    town = grid()
    town.way((-200, 400), (-300, 400), highway="track")  # leads nowhere
    town.way((0, 0), (200, 200), (400, 400), access="private")  # saves little
    town.way((1000, 400), (1000, 800), access="no", width=1.5)  # too narrow
    town.way((0, -200), (0, -900), (400, -900), (400, -200))
    town.way((0, 1000), (0, 1500), (200, 1500), (400, 1500), (400, 1000))
    town.node((200, 1500), barrier="gate", locked="yes")
    town.way((-200, 0), (-200, -3000))
    town.way(
        (-200, -3000), (-100, -3000), (0, -3000), highway="service", service="emergency_access"
    )
    town.way((0, -3000), (0, -900))
    remedies = RoadRemedies(loaded(tmp_path, town).network)
    found = [remedies.opening(link) for link in remedies.blocked_links()]
    expected = [line((-200, -3000), (0, -3000)), line((199, 1500), (201, 1500))]
    assert len(found) == len(expected)
    open_m = []
    for remedy, where in zip([None, *found], [None, *expected], strict=True):
        assert remedy is None or remedy.line.hausdorff_distance(where) < 1e-6
        segments = loaded(tmp_path, town, roads=remedy.entry if remedy else []).network.segments
        open_m.append(segments.length_m[segments.access == Access.OPEN].sum() / 2)
    assert [length - open_m[0] for length in open_m[1:]] == pytest.approx([200, 2], abs=0.1)
