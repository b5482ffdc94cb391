import json
import os
import re
import shutil
from pathlib import Path

import pytest

from routeplan import api


def variant(name, *settings):
    Path(name).write_bytes("\n".join([*settings, ""]).encode() + Path("town.toml").read_bytes())
    return name


@pytest.fixture
def batch(run):
    def batch(*arguments, status=0):
        return json.loads(run("build", *arguments, "--json", status=status).stdout)["scenarios"]

    return batch


def statuses(entries):
    return [entry["status"] for entry in entries]


def test_a_failure_stops_nothing_and_the_page_compares_the_rest(run):
    broken = variant("broken.toml", "budgt = 3")
    cut = variant("cut.toml", 'closed = "Cañada Lane"', 'report.title = "<i>Slide</i> {{ 1 }}"')
    result = run("build", "town.toml", broken, cut, "--out", "all", status=2)
    assert re.search(r"town.toml +built +3 +1 ", result.stdout)
    assert re.search(r"broken.toml +failed", result.stdout)
    assert re.search(r"cut.toml +built +3 +2 ", result.stdout)
    page = Path("all/comparison.html").read_text(encoding="utf-8")
    links = re.findall(r'href="(.*?)"', page)
    assert links == ["town/map.html", "cut/map.html"]
    assert all(Path("all", link).exists() for link in links)
    assert "Did you mean &#39;budget&#39;?" in page
    assert "&lt;i&gt;Slide&lt;/i&gt; {{ 1 }}" in page
    assert "one vehicle, without queues" in page


def test_the_figures_are_those_of_each_plan(batch):
    entry, _ = batch("town.toml", variant("other.toml"), "--budget", "0")
    plan = json.loads(Path(entry["out"], "plan.json").read_bytes())
    assert (entry["zones"], entry["no_route"], entry["stranded"]) == (3, ["Island"], 40)
    assert entry["worst_case_s"] == pytest.approx(290, abs=1)  # 2.9 km at 10 m a second
    assert entry["mean_worst_case_s"] == pytest.approx((290 + 200) / 2, abs=1)
    assert entry["clearance_s"] == plan["clearance"]["time_s"]


def test_a_rerun_builds_only_what_changed_in_content_or_is_unfinished(batch):
    shutil.copy("links.geojson", "works.geojson")
    files = "town.toml", variant("works.toml", 'construction.candidates = "works.geojson"')
    first = batch(*files)
    os.utime("roads.osm", (0, 0))
    Path("town.toml").write_bytes(b"# a comment\n" + Path("town.toml").read_bytes())
    assert batch(*files, "--jobs", "1") == [entry | {"status": "unchanged"} for entry in first]

    works = Path("works.geojson")
    times = works.stat().st_atime_ns, works.stat().st_mtime_ns
    works.write_text(works.read_text().replace("Fire", "Mire"))
    os.utime(works, ns=times)
    assert statuses(batch(*files)) == ["unchanged", "built"]

    Path("maps/town/map.html").unlink()
    assert statuses(batch(*files)) == ["built", "unchanged"]
    assert statuses(batch(*files, "--rebuild")) == ["built", "built"]
    assert statuses(batch(*files, "-k", "2")) == ["built", "built"]


def test_a_plan_that_another_run_put_in_the_folder_is_not_taken_for_finished(run, batch):
    files = "town.toml", variant("other.toml")
    batch(*files)
    run("build", "town.toml", "-k", "1")
    assert statuses(batch(*files)) == ["built", "unchanged"]


def test_scenarios_never_share_a_folder(batch):
    twins = [variant(f"{name}.toml", 'name = "same"') for name in ("east", "west")]
    entries = batch(*twins, "./east.toml")
    assert [Path(entry["out"]).name.split("-")[-1] for entry in entries] == ["east", "west"]
    rivals = [variant(f"{name}.toml", 'out = "one"') for name in ("north", "south")]
    first, second = batch(*rivals, status=2)
    assert first["out"] == "one" and "would share" in second["error"]


def test_a_failure_that_is_not_bad_input_gives_status_1(batch, monkeypatch):
    monkeypatch.setattr(api, "build_plan", lambda scenario: 1 / 0)
    assert statuses(batch("town.toml", "missing.toml", status=1)) == ["failed", "failed"]
    assert "ZeroDivisionError" in Path("maps/comparison.html").read_text(encoding="utf-8")


def test_a_wrong_flag_is_one_error_and_not_one_for_each_file(run):
    result = run("build", "town.toml", variant("other.toml"), "-k", "0", status=2)
    assert len(result.stderr.splitlines()) == 1


def test_the_page_is_in_the_plans_language(batch):
    batch("town.toml", variant("other.toml"), "--language", "es")
    page = Path("maps/comparison.html").read_text(encoding="utf-8")
    assert "Comparación de escenarios" in page and "un solo vehículo" in page
