import shapely
from pytest import approx

from routeplan.report.exports.captions import Captions
from routeplan.report.findings import graded_findings
from tests.demand.towns import comb, frame
from tests.towns import Town, at, box, plan_for, street, with_stubs


def grave(plan):
    return [finding.text for finding in graded_findings(plan) if finding.gravity == "grave"]


def test_every_vehicle_is_safe_stranded_or_routed(tmp_path):
    zones = [
        {"place": at(east, north), "vehicles": count}
        for east, north, count in ((0, 0, 7), (1000, 600, 20), (2000, 600, 300))
    ]
    plan = plan_for(comb(), tmp_path, zones=zones, destinations=at(0, 0), closed=at(1000, 100))
    accounts = plan.accounts
    assert (accounts.given, accounts.kept) == (327, 327)
    assert (accounts.already_safe, accounts.stranded, accounts.routed) == (7, 20, 300)


def test_a_plan_without_counts_has_no_accounts(tmp_path):
    assert plan_for(comb(), tmp_path, zones=at(1000, 600), destinations=at(0, 0)).accounts is None


def test_a_patchy_hazard_that_cuts_away_most_of_a_zone_is_a_grave_finding(tmp_path):
    zone = {"data": box(500, 100, 4500, 600), "households": 4000, "cut_to_hazard": True}
    spots = shapely.union_all([box(east - 50, 200, east + 50, 700) for east in (1000, 2000)])
    plan = plan_for(comb(), tmp_path, zones=zone, hazard=spots, destinations=at(0, 0))
    assert (plan.accounts.given, plan.accounts.kept) == approx((6000, 240), abs=0.1)
    assert plan.accounts.outside_area == approx(5760, abs=0.1)
    assert any("240 of the 6,000 vehicles" in text for text in grave(plan))
    plan.write(tmp_path / "out")
    assert "Vehicles for each household: 1.5." in (tmp_path / "out/map.html").read_text("utf-8")


def test_zones_beyond_the_road_data_are_named_and_nobody_is_stranded(tmp_path):
    zones = [
        {"data": box(900, 100, 1100, 700), "name": "Village", "vehicles": 260},
        {"data": box(3900, 100, 40_000, 30_000), "name": "County", "vehicles": 5000},
        {"data": box(-30_000, 0, -28_000, 2000), "name": "Next town", "vehicles": 9000},
    ]
    plan = plan_for(comb(), tmp_path, zones=zones, destinations=at(0, 0))
    # The county's one lane holds as many as the village's.
    assert [zone.vehicles for zone in plan.zones] == approx([260, 260, 0], abs=1)
    assert plan.accounts.beyond_roads == approx(13_740, abs=1)
    assert plan.accounts.stranded == plan.clearance.stranded == 0
    for name in ("County", "Next town"):
        (text,) = (text for text in grave(plan) if name in text)
        assert "outside the road data" in text
    assert Captions(plan).zone_name(plan.zones[2]) == "Next town: Outside the road data"


def test_the_summary_repeats_a_note_that_puts_a_count_in_doubt(tmp_path):
    zones = frame([box(900, 100, 1100, 700)], households=[900], households_in_city=[30])
    plan = plan_for(comb(), tmp_path, zones=zones, destinations=at(0, 0))
    assert any("not used, in 'households_in_city'" in text for text in plan.assumptions)


def test_a_zone_that_is_mostly_sea_keeps_the_people_that_its_streets_can_hold(tmp_path):
    zone = {"data": box(900, 100, 4100, 20_000), "name": "Shore", "vehicles": 400}
    plan = plan_for(comb(), tmp_path, zones=zone, destinations=at(0, 0))
    assert plan.accounts.routed == 400
    assert not grave(plan)


def test_a_total_is_spread_by_one_measure_whatever_the_kind_of_street(tmp_path):
    town = Town()
    street(town, "Main Road", (0, 0), (1000, 0), (2000, 0), (3000, 0), highway="trunk")
    street(town, "Works Road", (1000, 0), (1000, 500), highway="unclassified")
    street(town, "Long Lane", (2000, 0), (2000, 1900))
    zones = [box(900, 100, 1100, 600), box(1900, 100, 2100, 2000)]
    plan = plan_for(town, tmp_path, zones=zones, destinations=at(0, 0), vehicles=1000)
    assert [zone.vehicles for zone in plan.zones] == approx([100, 900], abs=0.5)


def test_a_zone_in_mid_road_inside_a_shelter_takes_up_its_room(tmp_path):
    town = Town()
    street(town, "Main Road", (0, 0), (1000, 0), (1600, 0))
    zones = [{"place": at(east, 0), "vehicles": 80} for east in (0, 1300)]
    park = {"data": box(950, -99, 1700, 99), "capacity": 100}
    plan = plan_for(with_stubs(town, (1000, 0)), tmp_path, zones=zones, destinations=park)
    assert plan.clearance.shelter_shortfall == 60
