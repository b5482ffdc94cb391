import errno
import json
import re
import shlex
from pathlib import Path

import pytest

from routeplan import api
from routeplan.cli import planning
from routeplan.errors import ServiceError
from tests.cli.town import place


def errors(result):
    return [line for line in result.stderr.splitlines() if line.startswith("Error")]


@pytest.fixture
def failing(monkeypatch):
    """Make the planning itself raise this."""

    def failing(error):
        def build_plan(scenario):
            raise error

        monkeypatch.setattr(api, "build_plan", build_plan)

    return failing


def test_build_writes_the_map_and_the_plan_and_prints_the_table(run):
    result = run("build", "town.toml")
    assert sorted(path.name for path in Path("maps/town").iterdir()) == ["map.html", "plan.json"]
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    # 1,200 vehicles on two roads of 600 an hour, and a drive of some four minutes
    assert lines[2].startswith("1 h 4 min to clear all who have a route")
    assert next(line for line in lines if line[:1] == "!").startswith(
        "! The zone Island has no way"
    )
    assert "Centre B (67%) by Ridge Road to School 900 1 h 4 min" in lines
    assert any(line.startswith("A (33%) by Marin Avenue to") for line in lines)
    assert lines[-2:] == [str(Path("maps/town", name)) for name in ("map.html", "plan.json")]
    assert "Finding routes" in result.stderr and "Finding routes" not in result.stdout


def test_flags_override_the_file_and_json_prints_the_plan_itself(run):
    Path("town.toml").write_bytes(b"k = 1\nbudget = 4\n" + Path("town.toml").read_bytes())
    flags = "-k 2 --slowdown 0.5 --delay 1min --method algorithm1 --solver cbc --seed 7 --jobs 1"
    more = "--time-limit 30s --language es --units us --export gpx,kml --out here --json"
    result = run("build", "town.toml", *flags.split(), *more.split())
    assert result.stdout == Path("here/plan.json").read_text(encoding="utf-8")
    plan = json.loads(result.stdout)
    expected = {"k": 2, "budget": 4, "slowdown": 0.5, "delay_s": 60, "solver": "cbc", "seed": 7}
    assert plan["settings"].items() >= (expected | {"method": "algorithm1"}).items()
    assert (plan["about"]["language"], plan["about"]["units"]) == ("es", "us")
    assert Path("here/plan.gpx").exists() and Path("here/plan.kml").exists()


def test_places_repeat_and_may_start_with_a_minus(run):
    Path("south.osm").write_text(
        Path("roads.osm").read_text(encoding="utf-8").replace('lat="', 'lat="-'), encoding="utf-8"
    )
    centre, hill, school = (f"-{place(at)}" for at in ((0, 0), (0, -900), (2000, 600)))
    flags = ["--from", centre, "--from", hill, "--to", school, "--closed", "Pine Street"]
    result = run("build", "--network", "south.osm", *flags, "--vehicles", "1,200", "--json")
    zones = json.loads(result.stdout)["zones"]
    assert sorted(round(zone["routes"][0]["time_s"]) for zone in zones) == [260, 350]
    assert sum(zone["vehicles"] for zone in zones) == 1200
    assert Path("maps/south/plan.json").exists()


def test_construct_takes_builds_flags_and_its_own(run):
    own = "--candidates", "links.geojson", "--cost-per-km", "10s", "--max-km", "3"
    result = run("construct", "town.toml", "-k", "2", *own)
    plan = json.loads(Path("maps/town/plan.json").read_bytes())
    chosen = plan["construction"]
    assert (plan["settings"]["k"], chosen["cost_per_km_s"], chosen["max_length_m"]) == (2, 10, 3000)
    assert "2.2 km  of roads to prepare or build" in result.stdout
    assert "Fire Road" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "--city NAME, --network FILE"),
        ("roads.osm", "needs its own flag"),
        ("--city Berkeley, California", "needs quotes"),
        ("twon.toml", "Did you mean town.toml?"),
        ("town.toml -k 0", "from 1 to 26"),
        ("town.toml --budget -1", "at least 0"),
        ("town.toml --delay soon", "not a duration"),
        ("town.toml --method best", "'refined'"),
        ("town.toml --export shp", "'gpkg'"),
        ("town.toml --closed 'Marrin Avenue'", "Marin Avenue"),
        ("town.toml --max-km 3", "No such option"),
        ("--network nothing.osm", "nothing.osm"),
        ("--network roads.osm --example coquimbo", "not both"),
    ],
)
def test_bad_input_gets_one_message_and_status_2_and_writes_nothing(run, arguments, message):
    result = run("build", *shlex.split(arguments), "--json", status=2)
    (error,) = errors(result)
    assert message in error
    assert not result.stdout and not Path("maps").exists()


def test_an_export_that_the_run_would_replace_is_refused_as_its_input(run):
    run("export", "village", "--export", "geojson")
    flags = "--from", "village/plan-zones.geojson", "--out", "village"
    assert "Copy it to another name" in run("build", "town.toml", *flags, status=2).stderr


def test_an_unwritable_folder_is_refused_before_the_work(run, failing):
    failing(AssertionError("the work began"))
    result = run("build", "town.toml", "--out", "roads.osm/plan", status=2)
    assert "roads.osm is a file" in errors(result)[0]


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (ServiceError("Overpass is down [/now]."), "Error: Overpass is down [/now]."),
        (MemoryError(), "Out of memory"),
        (KeyboardInterrupt(), "Interrupted"),
        (OSError(errno.ENOSPC, "No space left on device", "cache"), "on device (cache)"),
        (EOFError("two\nlines"), "unexpectedly (EOFError: two lines)"),
    ],
)
def test_any_other_failure_gets_one_message_and_status_1(run, failing, error, message):
    earlier = Path("village/plan.json").read_bytes()
    failing(error)
    result = run("build", "town.toml", "--out", "village", status=1)
    (line,) = result.stderr.splitlines()
    assert message in line
    assert Path("village/plan.json").read_bytes() == earlier


def test_the_traceback_can_be_asked_for(run, failing, monkeypatch):
    failing(ZeroDivisionError())
    assert "ROUTEPLAN_TRACEBACK=1" in run("build", "town.toml", status=1).stderr
    monkeypatch.setenv("ROUTEPLAN_TRACEBACK", "1")
    assert "Traceback (most recent call last)" in run("build", "town.toml", status=1).stderr


@pytest.mark.parametrize("command", ["build", "construct"])
def test_every_example_in_the_help_parses(run, monkeypatch, command):
    calls = []
    monkeypatch.setattr(planning, "_plan", lambda *call: calls.append(call))
    _, examples = run(command, "--help").stdout.split("Examples:\n")
    for example in examples.splitlines():
        run(*shlex.split(example)[1:])
    assert len(calls) >= 3


@pytest.mark.parametrize("command", ["build", "construct", "choose", "export", "simulate"])
def test_the_manual_names_every_flag(run, command):
    manual = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")
    flags = set(re.findall(r"--[a-z-]+", run(command, "--help").stdout))
    assert flags <= set(re.findall(r"`(--[a-z-]+)", manual))
