"""Through whole plans."""

import pytest

from routeplan.api import build_plan
from routeplan.scenario.loading import load_inputs
from routeplan.scenario.settings import Scenario
from tests.roads.server import place, serving
from tests.scenario.samples import CLEAN, UTM, frame, saved, workbook, zipped
from tests.scenario.test_settings import ROOT
from tests.scenario.town import box, geojson, grid, line, typed


def planned(folder, town=None, **settings):
    network = (town or grid()).write(folder / "town.osm")
    return build_plan(Scenario(network=network, **{"to": typed(1000, 0)} | settings))


def streets(plan, route):
    return list(dict.fromkeys(plan.segments[segment].name for segment in route.segments))


def test_files_as_people_save_them_give_the_clean_files_plan(tmp_path):
    (tmp_path / "shp").mkdir()
    frame(UTM)[::-1].to_file(tmp_path / "shp/z.shp")
    lines = [line.split(",") for line in CLEAN.splitlines()]
    untidy = "Zones\r\n\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200")
    clean = planned(tmp_path, zones=saved(tmp_path, CLEAN))
    assert [zone.vehicles for zone in clean.zones] == [525, 1800]
    for file in (
        saved(tmp_path, untidy.encode("cp1252"), "untidy.csv"),
        workbook(tmp_path / "z.xlsx", Zones=[lines[0], *lines[:0:-1]]),
        zipped(tmp_path / "z.zip", *(tmp_path / "shp").iterdir()),
    ):
        plan = planned(tmp_path, zones=file)
        assert [(z.name, z.routes, z.worst_case_s) for z in plan.zones] == [
            (z.name, z.routes, z.worst_case_s) for z in clean.zones
        ]
        assert plan.clearance == clean.clearance


@pytest.mark.parametrize(
    "settings",
    [
        {"closed": "Oak Street between First Avenue and Second Avenue"},
        {"closed": line((100, 5), (300, -5))},
        {"roads": {"street": "Oak Street from Second to First", "direction": "contraflow"}},
        {"roads": {"street": "Oak Street between First and Second", "speed": 2}},
    ],
)
def test_the_fastest_route_goes_round_what_the_scenario_blocks(tmp_path, settings):
    plan = planned(tmp_path, zones="Oak St & First Ave", budget=0, **settings)
    fastest = plan.zones[0].routes[0]
    assert streets(plan, fastest)[:2] == ["First Avenue", "Peñasco Road"]
    assert fastest.time_s == pytest.approx(180, 1e-3)


def test_a_hazard_level_multiplies_the_delays_on_its_roads(tmp_path):
    levels = geojson(tmp_path / "fire.json", (box(-300, -50, 0, 50), {"level": "Very High"}))
    hazard = {"file": levels, "levels": {"very high": 3}}
    plan = planned(tmp_path, zones=typed(-200, 0), hazard=hazard, k=1, budget=1)
    assert plan.zones[0].worst_case_s == pytest.approx(120 + 3 * (20 + 300), 1e-3)


def test_on_foot_a_path_is_taken_and_a_one_way_street_is_walked_against(tmp_path):
    town = grid()
    town.ways[0]["tags"]["oneway"] = "-1"
    town.way((0, 800), (800, 0), highway="path", name="Cliff Path")
    plan = planned(tmp_path, town, zones=typed(0, 800), mode="walk")
    fastest = plan.zones[0].routes[0]
    assert streets(plan, fastest) == ["Cliff Path", "Oak Street"]
    assert fastest.time_s == pytest.approx((800 * 2**0.5 + 200) / (4 / 3.6), 1e-3)


@pytest.mark.parametrize("file", sorted(ROOT.glob("scenarios/*.toml")), ids=lambda file: file.name)
def test_a_shipped_scenario_runs_as_it_is(tmp_path, file):
    town = grid()
    town.way((1000, 0), (2000, 0), (5000, 0), highway="primary", name="Valley Highway")
    town.way((2000, 0), (2000, 3000), highway="primary", name="North Highway")
    city = [place("Gridville", box(-250, -250, 1050, 1050))]
    with serving(tmp_path, nominatim=[city], overpass=[town.overpass_reply()]):
        plan = build_plan(Scenario.load(file))
    assert {zone.status for zone in plan.zones} == {"routed"}


@pytest.mark.data
def test_berkeleys_own_files_are_read_by_level_and_cut_to_the_hazard(data):
    import geopandas

    folder = data / "berkeley"
    columns = {"households": "housing_units_in_city"}
    inputs = load_inputs(
        Scenario(
            network=folder / "graph.graphml",
            hazard={"file": folder / "fhsz.geojson", "levels": {1: 1.5, 2: 2, 3: 3}},
            zones={"file": folder / "block_groups.geojson", "columns": columns, "cut_to_hazard": 1},
            closed="marin ave between spruce st and euclid ave",
        )
    )
    fire = geopandas.read_file(folder / "fhsz.geojson").to_crs(32610).make_valid().union_all()
    groups = geopandas.read_file(folder / "block_groups.geojson").to_crs(32610)
    share = groups.make_valid().intersection(fire).area / groups.area
    assert [hazard.level for hazard in inputs.hazards] == ["1", "2", "3"]
    assert {zone.name for zone in inputs.zones} == set(groups.geoid[share > 0.01])
    expected = (groups.housing_units_in_city * share)[share > 0.01].sum()
    assert sum(zone.homes for zone in inputs.zones) == pytest.approx(expected, 1e-3)
    segments = inputs.network.segments
    assert {names[0] for names in segments.names[segments.access == 2]} == {"Marin Avenue"}
