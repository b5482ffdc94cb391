"""format-1.json came from `routeplan construct` on tests/cli/town.py. Never edit or remake it:
it stands for the plans that users already hold, and every later release must open them.
"""

import json
from pathlib import Path

import jsonschema
import pytest

from routeplan.plan.choosing.incidents import choose
from routeplan.plan.storage import plan_text, read_plan
from routeplan.report.folder import write_outputs
from scripts.make_schema import SCHEMA_FILE, plan_schema
from tests.report.plans import busy_village, document

FORMAT_1 = Path(__file__).with_name("format-1.json")


@pytest.fixture(scope="module")
def schema():
    return json.loads(SCHEMA_FILE.read_bytes())


def holds(later, earlier):
    """Whether `later` has all that `earlier` has, and perhaps more keys."""
    if isinstance(earlier, dict):
        return all(key in later and holds(later[key], value) for key, value in earlier.items())
    if isinstance(earlier, list):
        return len(later) == len(earlier) and all(map(holds, later, earlier))
    return later == earlier


def test_a_format_1_plan_opens_and_loses_nothing_when_saved():
    assert holds(json.loads(plan_text(read_plan(FORMAT_1))), json.loads(FORMAT_1.read_bytes()))


def test_a_format_1_plan_gives_every_output(tmp_path):
    exports = ["gpkg", "geojson", "gpx", "kml", "csv"]
    written = write_outputs(read_plan(FORMAT_1), tmp_path, exports)
    assert len(written) == 2 + 1 + 6 + 1 + 1 + 7
    assert "Fire Road" in (tmp_path / "map.html").read_text(encoding="utf-8")


def test_a_format_1_plan_answers_what_if():
    choices = choose(read_plan(FORMAT_1), ["Marin Avenue"]).choices
    (centre,) = (choice for choice in choices if choice.name == "Centre")
    assert centre.time_s == pytest.approx(260, abs=1)  # 2.6 km at 10 m a second


def test_the_published_schema_is_current(schema):
    assert schema == plan_schema(), "run python -m scripts.make_schema"


def test_old_and_new_plans_meet_the_schema(schema):
    jsonschema.validate(json.loads(FORMAT_1.read_bytes()), schema)
    jsonschema.validate(json.loads(plan_text(document(busy_village()))), schema)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [('"format":1', '"format":2'), ('"from":', '"start":'), ('"time_s":', '"time_s":-')],
)
def test_the_schema_refuses_a_faulty_plan(schema, right, wrong):
    faulty = json.loads(FORMAT_1.read_text(encoding="utf-8").replace(right, wrong))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(faulty, schema)


def test_a_route_over_a_link_that_is_only_proposed_is_marked_wherever_it_goes(tmp_path):
    plan = read_plan(FORMAT_1)
    write_outputs(plan, tmp_path, ["gpx", "kml"])
    for name in ("plan.gpx", "plan.kml"):
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert "Cañada: route A to Fairground (needs a road that is not built yet)" in text
        assert "Centre: route A to Fairground<" in text
    assert choose(plan).notes[0].endswith("Close any not yet built: Fire Road.")
    assert choose(plan, ["Fire Road"]).choices[1].time_s == pytest.approx(290, abs=1)
