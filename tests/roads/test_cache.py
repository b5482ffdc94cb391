import errno
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from routeplan.progress import Notes
from routeplan.roads import cache, reading
from tests.roads.random_towns import random_town
from tests.roads.towns import described


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "networks"


@pytest.fixture
def builds(monkeypatch):
    """Gains an item each time that a network is prepared afresh."""
    calls, build = [], reading.network_from_osm

    def counted(*args, **options):
        calls.append(options)
        return build(*args, **options)

    monkeypatch.setattr(reading, "network_from_osm", counted)
    return calls


@pytest.fixture
def path(tmp_path):
    town = random_town(3)
    town.way((-900, 0), (-800, 0), (-700, 0))
    town.node((-800, 0), barrier="gate")
    del town.nodes[-900, 0]  # so that there is a note
    return town.write(tmp_path / "town.osm")


def read(path, **options):
    notes = Notes()
    return described(reading.read_network(path, notes=notes, **options)), notes


def test_a_second_reading_is_the_same_and_comes_from_the_cache(path, builds):
    network, notes = read(path)
    assert notes
    assert network["about"][0]
    assert read(path.rename(path.with_name("moved.osm"))) == (network, notes)
    assert len(builds) == 1


def test_other_content_settings_or_rules_are_prepared_afresh(path, builds, monkeypatch):
    read(path)
    read(path, mode="walk")
    read(path, ferries=True)
    path.write_text(path.read_text().replace("Row 1", "Row 9"))
    read(path)
    monkeypatch.setattr(cache, "rules_version", lambda: "later")
    read(path)
    assert len(builds) == 5


def test_the_cache_holds_no_pickle(path, folder):
    read(path)
    (entry,) = folder.iterdir()
    with np.load(entry, allow_pickle=False) as arrays:
        assert all(arrays[name].dtype != object for name in arrays)


def test_a_damaged_entry_never_gives_another_network(path, folder, builds):
    expected = read(path)
    (entry,) = folder.iterdir()
    whole, rng = entry.read_bytes(), random.Random(0)
    places = [*rng.sample(range(len(whole)), 20), *range(len(whole) - 900, len(whole), 23)]
    flipped = [whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :] for at in places]
    for damaged in [*flipped, b"", whole[: len(whole) // 2]]:
        entry.write_bytes(damaged)
        assert read(path) == expected
    rebuilt = len(builds)
    assert read(path) == expected
    assert len(builds) == rebuilt > 10


def test_a_cache_that_cannot_be_made_does_not_fail_the_run(path, folder, caplog):
    folder.parent.write_text("a file where the folder should be")
    assert read(path)[0]["tail"]
    assert "cannot be written" in caplog.text


def test_a_full_disk_leaves_no_half_entry(path, folder, monkeypatch):
    def fill(draft, **_):
        draft.write_bytes(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(np, "savez", fill)
    assert read(path)[0]["tail"]
    assert list(folder.iterdir()) == []


def test_runs_that_share_a_cache_all_get_the_whole_network(path, folder):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(read, [path] * 8))
    assert all(result == results[0] for result in results)
    assert len(list(folder.iterdir())) == 1


def test_the_cache_does_not_grow_for_ever(tmp_path, folder, monkeypatch):
    monkeypatch.setattr(cache, "NETWORKS_KEPT", 2)
    for seed in range(4):
        read(random_town(seed).write(tmp_path / "town.osm"))
    assert len(list(folder.iterdir())) == 2
