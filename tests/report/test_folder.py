import errno
import itertools
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from routeplan.errors import InputError, RouteplanError
from routeplan.report import folder as module
from routeplan.report.folder import check_folder, is_current, write_outputs
from tests.report.plans import busy_village, document, village

EARLIER = document(busy_village(), title="Earlier"), ["gpx", "csv"]
LATER = document(village(), title="Later"), ["gpx", "kml"]


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """What each plan leaves in a folder of its own."""
    folders = [tmp_path_factory.mktemp("whole") for _ in range(2)]
    for folder, (plan, exports) in zip(folders, (EARLIER, LATER), strict=True):
        write_outputs(plan, folder, exports)
    return [contents(folder) for folder in folders]


@pytest.fixture
def folder(tmp_path, whole):
    restore(tmp_path, whole[0])
    return tmp_path


def restore(folder, files):
    for path in folder.iterdir():
        path.unlink()
    for name, content in files.items():
        (folder / name).write_bytes(content)


def write_later(folder):
    return write_outputs(LATER[0], folder, LATER[1])


def before_renames(monkeypatch, act):
    """Call `act` with the count so far, before each rename."""
    replace, counter = os.replace, itertools.count()

    def watched(source, target):
        act(next(counter), Path(source))
        replace(source, target)

    monkeypatch.setattr(Path, "replace", watched)


def test_a_plain_run_leaves_the_map_and_the_plan_and_nothing_else(tmp_path):
    out = tmp_path / "new" / "town"
    assert write_outputs(LATER[0], out) == [out / "map.html", out / "plan.json"]
    assert sorted(contents(out)) == ["map.html", "plan.json"]


def test_a_new_plan_takes_the_earlier_ones_exports_away_and_says_so(folder, whole, caplog):
    write_later(folder)
    assert contents(folder) == whole[1]
    assert "Removed the earlier plan's" in caplog.text and "plan-zones.csv" in caplog.text


def test_the_same_plan_keeps_its_exports_until_it_is_replaced(folder):
    write_outputs(EARLIER[0], folder, ["kml"])
    assert {"plan.gpx", "plan-zones.csv", "plan.kml"} <= contents(folder).keys()
    write_outputs(LATER[0], folder)
    assert sorted(contents(folder)) == ["map.html", "plan.json"]


def test_the_users_files_are_never_deleted(folder, whole, caplog):
    own = {"zones.csv": b"1", "plan.gpkg": b"2", "earlier-plan.kml": b"3"}
    in_the_way = {"plan.kml": b"not ours", "plan-zones.csv": b"edited", "plan.gpx": b"edited too"}
    for name, content in (own | in_the_way).items():
        (folder / name).write_bytes(content)
    write_later(folder)
    assert contents(folder) == whole[1] | own | {
        "earlier-2-plan.kml": b"not ours",
        "earlier-plan-zones.csv": b"edited",
        "earlier-plan.gpx": b"edited too",
    }
    assert "kept as earlier-plan-zones.csv" in caplog.text


@pytest.mark.parametrize("ledger", ["", '{"digests": {"../plan.gpx": "0"}}'])
def test_a_damaged_ledger_deletes_nothing(folder, whole, ledger):
    (folder / ".routeplan.json").write_text(ledger)
    write_later(folder)
    assert (folder / "earlier-plan.gpx").read_bytes() == whole[0]["plan.gpx"]


def test_a_folder_is_current_only_for_the_same_inputs_and_untouched_files(tmp_path):
    write_outputs(LATER[0], tmp_path, ["gpx"], inputs="abc")
    assert is_current(tmp_path, "abc") and not is_current(tmp_path, "abd")
    (tmp_path / "plan.gpx").unlink()
    assert not is_current(tmp_path, "abc")


def test_at_no_moment_is_the_plan_missing_or_beside_anothers_files(folder, whole, monkeypatch):
    """So a kill or a power cut, which can come at any moment, does no harm either."""
    seen = []
    before_renames(monkeypatch, lambda *_: seen.append(contents(folder)))
    write_later(folder)
    assert len(seen) > 10
    for moment in seen:
        (plan,) = (files for files in whole if files["plan.json"] == moment["plan.json"])
        assert all(plan.get(name) == moment[name] for name in moment if not name.startswith("."))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_at_any_step_leaves_one_whole_plan(folder, whole, monkeypatch, number):
    outcomes, usual = [], signal.signal(number, signal.default_int_handler)
    try:
        for step in (0, 1, 2, 6, 11, 12, 13, 15):
            restore(folder, whole[0])
            before_renames(
                monkeypatch,
                lambda count, _, step=step: count == step and signal.raise_signal(number),
            )
            with pytest.raises(KeyboardInterrupt):
                write_later(folder)
            outcomes.append(whole.index(contents(folder)))
    finally:
        signal.signal(number, usual)
    assert set(outcomes) == {0, 1}


@pytest.mark.parametrize("held", ["map.html", "plan-zones.csv", "plan.json"])
def test_a_file_that_windows_holds_open_leaves_the_earlier_plan(folder, whole, monkeypatch, held):
    def refuse(_, source):
        if source.name == held:
            raise PermissionError(errno.EACCES, "In use by another process")

    before_renames(monkeypatch, refuse)
    with pytest.raises(RouteplanError, match=r"In use .* has one of the files open"):
        write_later(folder)
    assert contents(folder) == whole[0]


@pytest.mark.parametrize("export", ["gpkg", "geojson", "gpx", "kml", "csv"])
def test_a_full_disk_leaves_the_earlier_plan(folder, whole, tmp_path_factory, monkeypatch, export):
    """The system really refuses to let a file grow, from its first byte to its last."""
    import resource  # not on Windows

    roomy = write_outputs(LATER[0], tmp_path_factory.mktemp("roomy"), [export])
    size = max(path.stat().st_size for path in roomy[2:])
    usual, write_export = resource.getrlimit(resource.RLIMIT_FSIZE), module.write_export
    for room in (0, size // 2, size * 3 // 4, size * 9 // 10, size - 1):

        def cramped(*arguments, room=room):
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
            try:
                write_export(*arguments)
            finally:
                resource.setrlimit(resource.RLIMIT_FSIZE, usual)

        monkeypatch.setattr(module, "write_export", cramped)
        with pytest.raises(RouteplanError, match="disk has room"):
            write_outputs(LATER[0], folder, [export])
        assert contents(folder) == whole[0]


def test_runs_that_share_a_folder_leave_one_whole_plan(folder, whole):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda job: write_outputs(job[0], folder, job[1]), [EARLIER, LATER] * 4))
    assert contents(folder) in whole


def test_a_run_waits_for_another_and_clears_up_if_that_is_killed(folder, whole, monkeypatch):
    script = (
        "import sys, filelock\n"
        "with filelock.FileLock(sys.argv[1]):\n"
        "    print(flush=True)\n"
        "    sys.stdin.read()"
    )
    (folder / ".routeplan-drafts").mkdir()
    (folder / ".routeplan-drafts" / "plan.gpkg").write_text("half")
    monkeypatch.setattr(module, "LOCK_WAIT_S", 0.2)
    command = [sys.executable, "-c", script, folder / ".routeplan.lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        with pytest.raises(RouteplanError, match="Another run is still writing"):
            write_later(folder)
        assert (folder / ".routeplan-drafts" / "plan.gpkg").exists()
        other.kill()
    write_later(folder)
    assert contents(folder) == whole[1]


def test_checking_a_folder_makes_nothing_and_names_what_is_in_the_way(tmp_path):
    check_folder(tmp_path / "a" / "b")
    assert contents(tmp_path) == {}
    (tmp_path / "a").touch()
    with pytest.raises(InputError, match=r"a is a file, not a folder.*--out"):
        check_folder(tmp_path / "a" / "b")
    (tmp_path / "map.html").mkdir()
    with pytest.raises(InputError, match=r"map\.html is a folder"):
        check_folder(tmp_path)
