"""The first release's plans, names, flags and documented examples. Never edit or remake them.

The plans are of tests/cli/town.py. They stand for what users hold and have written.
"""

import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer.main

import routeplan
from routeplan.cli.app import app
from tests.plan.test_format import holds

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_bytes())
PLANS = sorted((HERE / "plans").glob("*.json"))


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.stem)
def test_a_released_plan_opens_whole_and_gives_every_output(path, tmp_path):
    exports = ["gpkg", "geojson", "gpx", "kml", "csv"]
    written = routeplan.Plan.load(path).write(tmp_path, export=exports)
    assert {"map.html", "plan.gpkg", "plan.gpx", "plan.kml"} <= {file.name for file in written}
    assert holds(json.loads((tmp_path / "plan.json").read_bytes()), json.loads(path.read_bytes()))


@pytest.mark.parametrize("path", sorted((HERE / "examples").iterdir()), ids=lambda path: path.stem)
def test_a_released_example_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile(path.read_text("utf-8"), path.name, "exec"), {"__name__": "example"})


def test_the_released_names_and_flags_remain():
    assert set(SURFACE["names"]) <= set(routeplan.__all__)
    commands = typer.main.get_command(app).commands
    for name, flags in SURFACE["flags"].items():
        options = commands[name].params
        assert set(flags) <= {flag for one in options for flag in (*one.opts, *one.secondary_opts)}


def test_the_released_defaults_remain():
    assert holds(json.loads(routeplan.Scenario().model_dump_json()), SURFACE["defaults"])


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_a_released_call_takes_the_same_arguments(name):
    now = inspect.signature(reduce(getattr, name.split("."), routeplan)).parameters
    for place, (parameter, kind, *default) in enumerate(SURFACE["calls"][name]):
        assert now[parameter].kind.name == kind
        assert kind in ("KEYWORD_ONLY", "VAR_KEYWORD") or list(now)[place] == parameter
        assert default in ([], [repr(now[parameter].default)])
    added = now.keys() - {parameter for parameter, *_ in SURFACE["calls"][name]}
    assert all(now[parameter].default is not inspect.Parameter.empty for parameter in added)


def test_a_released_scenario_with_every_key_opens():
    scenario = routeplan.Scenario.load(HERE / "scenario.toml")
    assert (scenario.k, scenario.delay, scenario.construction.cost_per_km) == ("auto", 5400, 20)
    assert scenario.traffic.departures == ((900, 0.3), (3600, 1))
    assert len(scenario.files()) == 8
