"""What only a real process shows: its streams, its signals and what it imports."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from routeplan.plan.storage import write_plan
from routeplan.version import __version__
from tests.report.awkward import MARKUP, awkward_village

CHECKOUT = Path(__file__).parents[2]
MAIN = "from routeplan.cli import main; main()"


def start(*arguments, stdout=PIPE, stderr=PIPE, **environment):
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    environment = usual | {"PYTHONPATH": str(CHECKOUT)} | environment
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment)


def finish(process, status=0):
    with process:
        out, err = process.communicate(timeout=120)
    assert process.returncode == status, err
    return out, err


@pytest.mark.parametrize("way_in", [["-m", "routeplan"], [CHECKOUT / "cli.py"]])
def test_the_version_is_printed(way_in):
    assert finish(start(*way_in, "--version"))[0].split() == [b"routeplan", __version__.encode()]


@pytest.mark.parametrize("arguments", [[], ["build", "--help"], ["choose", "village"]])
def test_help_and_choose_import_no_heavy_library(arguments):
    out, err = finish(start("-X", "importtime", "-m", "routeplan", *arguments))
    imported = {line.split("|")[-1].strip() for line in err.decode().splitlines()}
    assert out and "typer" in imported
    assert not imported & {"numpy", "shapely", "jinja2", "rich.markdown", "requests"}


def test_json_is_alone_on_standard_output_even_when_a_c_library_prints():
    noisy = (
        "import ctypes\n"
        "from routeplan import api\n"
        "build = api.build_plan\n"
        "def noisy(scenario):\n"
        "    ctypes.CDLL(None).puts(b'from C')\n"
        "    print('from Python')\n"
        "    return build(scenario)\n"
        "api.build_plan = noisy\n"
    )
    out, err = finish(start("-c", noisy + MAIN, "build", "town.toml", "--json"))
    assert json.loads(out) == json.loads(Path("maps/town/plan.json").read_bytes())
    assert b"from C" in err and b"from Python" in err


@pytest.mark.parametrize(("encoding", "name"), [("ascii", "Penasco"), ("cp1252", "Peñasco")])
def test_a_terminal_without_utf8_gets_the_nearest_text_and_exact_json(encoding, name):
    write_plan(awkward_village(), "plan.json")
    table, _ = finish(start("-m", "routeplan", "choose", ".", PYTHONIOENCODING=encoding))
    assert name in table.decode(encoding) and b"?" not in table
    out, _ = finish(start("-m", "routeplan", "choose", ".", "--json", PYTHONIOENCODING=encoding))
    assert json.loads(out.decode("ascii"))["zones"][0]["name"] == MARKUP


@pytest.mark.parametrize("arguments", [["export", "."], ["choose", "."], ["choose", ".", "--json"]])
def test_a_closed_pipe_is_no_error_and_stops_no_work(arguments):
    os.chdir("village")
    reader, writer = os.pipe()
    os.close(reader)
    process = start("-m", "routeplan", *arguments, stdout=writer, stderr=writer)
    os.close(writer)
    finish(process)
    assert Path("map.html").exists() == (arguments[0] == "export")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing_leaves_the_earlier_plan_and_no_drafts(number):
    earlier = Path("village/plan.json").read_bytes()
    slow = (
        "import signal, time\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # ignored in background jobs
        "from routeplan.report import folder\n"
        "folder.write_export = lambda *_: time.sleep(100)\n"
    )
    process = start("-c", slow + MAIN, "export", "village", "--language", "es", "--export", "gpx")
    assert any(b"Exporting" in line for line in process.stderr)
    process.send_signal(number)
    _, err = finish(process, status=1)
    assert b"Interrupted" in err and b"Traceback" not in err
    assert [path.name for path in Path("village").iterdir()] == ["plan.json"]
    assert Path("village/plan.json").read_bytes() == earlier


def test_results_that_cannot_be_written_are_a_failure_with_one_message():
    with Path("town.toml").open("rb") as unwritable:
        process = start("-m", "routeplan", "choose", "village", "--json", stdout=unwritable)
        _, err = finish(process, status=1)
    assert len(err.splitlines()) == 1
