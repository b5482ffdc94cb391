import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from routeplan import ServiceError, build_plan, workers
from routeplan.workers import run_tasks
from tests.towns import at, grid, scenario_for


def many_zones(folder):
    zones = [at(east, north) for east in range(130, 800, 200) for north in range(100, 800, 200)]
    return scenario_for(grid(9), folder, zones=zones, destinations=[at(0, 0), at(800, 500)])


def worker_processes(parent):
    return [p for p in parent.children(recursive=True) if "popen_loky" in " ".join(p.cmdline())]


def square_and_process(number):
    return number * number, os.getpid()


def die_unless_in(parent, number):
    if os.getpid() != parent:
        psutil.Process().kill()
    return number


def fail_unless_in(parent, number):
    if os.getpid() != parent:
        raise ServiceError("in the worker")
    return number


def test_tasks_are_shared_and_answered_in_order():
    squares, processes = zip(*run_tasks(square_and_process, range(9), "", jobs=2), strict=True)
    assert squares == (0, 1, 4, 9, 16, 25, 36, 49, 64)
    assert len(set(processes)) == 2
    assert not worker_processes(psutil.Process())


def test_a_killed_workers_tasks_are_done_again(caplog):
    assert run_tasks(partial(die_unless_in, os.getpid()), range(9), "", jobs=2) == list(range(9))
    assert "worker process was stopped" in caplog.text
    assert not worker_processes(psutil.Process())


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ServiceError, match="in the worker"):
        run_tasks(partial(fail_unless_in, os.getpid()), range(9), "", jobs=2)


def test_the_plan_is_the_same_whatever_the_number_of_workers(tmp_path):
    scenario = many_zones(tmp_path)
    assert build_plan(scenario.replace(jobs=2)) == build_plan(scenario.replace(jobs=1))


def test_workers_do_not_run_an_unguarded_script_again_under_spawn(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing\n"
        "from routeplan.workers import run_tasks\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('started', flush=True)\n"
        "print(run_tasks(abs, range(-4, 0), '', jobs=2))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("started\n[4, 3, 2, 1]\n", "")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_its_parent(tmp_path, stop):
    program = (
        "import pathlib, sys, time\n"
        "from routeplan.workers import run_tasks\n"
        "def wait(n):\n"
        "    pathlib.Path(str(n)).touch()\n"
        "    time.sleep(60)\n"
        "run_tasks(wait, range(3), '', jobs=2)\n"
    )
    parent = psutil.Popen([sys.executable, "-c", program], cwd=tmp_path, stderr=subprocess.DEVNULL)
    wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
    family = parent.children(recursive=True)
    assert worker_processes(parent)
    parent.send_signal(stop)
    parent.wait(30)
    wait_until(lambda: not any(map(is_alive, family)))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    for _ in range(600):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail("it never happened")


def local_cluster(n_workers):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=n_workers, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    )


@pytest.mark.extras
def test_a_dask_cluster_gives_the_serial_plan_although_a_worker_is_killed(tmp_path, monkeypatch):
    from distributed import Client

    scenario, killed = many_zones(tmp_path), []
    serial = build_plan(scenario)
    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        victim = psutil.Process(min(client.run(os.getpid).values()))

        def kill_on_the_way(doing, done, total):
            if 0 < done < total and not killed:
                victim.kill()
                killed.append(done)

        monkeypatch.setattr(workers, "step", kill_on_the_way)
        plan = build_plan(scenario.replace(dask=cluster.scheduler_address))
    assert killed and not is_alive(victim)
    assert plan == serial


@pytest.mark.extras
def test_a_cluster_with_no_workers_or_no_scheduler_gets_one_message(monkeypatch):
    monkeypatch.setattr(workers, "CLUSTER_WAIT_S", 1)
    with local_cluster(0) as cluster:
        address = cluster.scheduler_address
        with pytest.raises(ServiceError, match="at least one worker"):
            run_tasks(abs, [1], "", dask=address)
    with pytest.raises(ServiceError, match=address):
        run_tasks(abs, [1], "", dask=address)
