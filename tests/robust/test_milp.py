import math
import os
import signal
import subprocess
import sys
import tempfile
import threading

import numpy as np
import pytest
from pytest import approx

from routeplan.errors import InfeasibleError, SolverError
from routeplan.robust import SOLVERS
from routeplan.robust.backends import highs, milp
from routeplan.robust.backends.milp import Model, dot, total

each_solver = pytest.mark.parametrize("solver", SOLVERS)


@each_solver
def test_a_small_program_is_solved_in_silence(solver, capfd):
    model = Model(solver)
    flags, unused = model.variables(3, binary=True), model.variables(1)
    model.require(dot([4, 3, 3], flags) >= 5)
    outcome = model.minimise(dot([5, 4, 3], flags) + 10, start=[(flag, 1) for flag in flags])
    assert (outcome.objective, outcome.bound) == approx((17, 17))
    assert model.values(flags + unused) == approx([0, 1, 1, 0])
    assert not outcome.timed_out
    assert capfd.readouterr() == ("", "")


@each_solver
def test_prices_are_what_a_unit_more_on_the_right_would_cost(solver):
    model = Model(solver)
    x, y = model.variables(2)
    model.require(x + y >= 4, x <= 1)
    assert model.minimise(2 * x + 5 * y).bound == approx(17)
    assert model.prices() == approx([5, -3])


@each_solver
def test_an_infeasible_program_raises(solver):
    model = Model(solver)
    flags = model.variables(2, binary=True)
    model.require(2 * total(flags) == 1)
    with pytest.raises(InfeasibleError):
        model.minimise(total(flags))


@each_solver
def test_an_unbounded_program_is_a_failure_and_no_answer(solver):
    model = Model(solver)
    x, y = model.variables(2)
    model.require(x - y >= 1)
    with pytest.raises(SolverError):
        model.minimise(-x - y)


@each_solver
def test_at_the_time_limit_the_solution_is_feasible_and_the_bound_is_below_it(solver):
    rng, model = np.random.default_rng(0), Model(solver)
    rows, flags = rng.integers(1, 100, (30, 200)), model.variables(200, binary=True)
    costs = rows.sum(axis=0) + rng.integers(0, 50, 200)
    model.require(*(dot(row, flags) >= row.sum() / 2 for row in rows))
    outcome = model.minimise(dot(costs, flags), time_limit=0.5, start=[(f, 1) for f in flags])
    assert outcome.timed_out
    assert outcome.bound <= costs.sum() / 2 and outcome.bound < outcome.objective
    if outcome.found:
        assert (rows @ model.values(flags) >= rows.sum(axis=1) / 2 - 1e-3).all()
        assert outcome.objective == approx(costs @ model.values(flags))


@each_solver
def test_with_no_time_nothing_is_found_or_proven(solver):
    model = Model(solver)
    outcome = model.minimise(total(model.variables(1)), time_limit=0)
    assert (outcome.found, outcome.bound, outcome.timed_out) == (False, -math.inf, True)


def test_a_verdict_that_cbc_gives_after_its_time_proves_nothing(monkeypatch):
    monkeypatch.setattr(milp, "monotonic", iter([0, 61]).__next__)
    model = Model("cbc")
    flags = model.variables(2, binary=True)
    model.require(2 * total(flags) == 1)
    outcome = model.minimise(total(flags), time_limit=60)
    assert (outcome.found, outcome.bound, outcome.timed_out) == (False, -math.inf, True)


def test_cbcs_last_bound_is_not_believed_once_time_has_run_out():
    lines = [
        "Continuous objective value is 151367 - 0.01 seconds",
        "Cbc0010I After 0 nodes, 1 on tree, 153199 best solution, best possible 151370 (0.2 s)",
        "Cbc0010I After 9 nodes, 4 on tree, 153199 best solution, best possible 9e+08 (0.5 s)",
        "Cbc0005I Partial search - best objective 153199 (best possible 9.238474e+08), took 44",
    ]
    assert 151368 < milp.bound_in_cbc_log("\n".join(lines)) <= 151370
    assert 151365 < milp.bound_in_cbc_log("\n".join(lines[::3])) <= 151367
    assert milp.bound_in_cbc_log(lines[3]) == -math.inf


def test_what_native_code_prints_during_a_milp_is_dropped(capfd):
    with highs.stdout_silenced:
        with highs.stdout_silenced:
            os.write(1, b"noise")
        os.write(1, b"noise from a solve that lasts longer")
    os.write(1, b"signal")
    assert capfd.readouterr().out == "signal"


def test_highs_works_after_other_code_has_sized_its_thread_pool():
    script = """
import highspy
other = highspy.Highs()
other.setOptionValue("output_flag", False)
other.setOptionValue("threads", 2)
other.addVar(0, 1)
other.run()
from routeplan.robust import Budgeted
from routeplan.robust import evaluate
from routeplan.robust.backends.milp import Model
model = Model()
(flag,) = model.variables(1, binary=True)
print(evaluate([[0]], Budgeted([2], [3], 1)).worst_case, model.minimise(-flag).objective)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "5.0 -1.0\n", run.stderr


def test_cbc_works_when_the_temporary_folder_has_a_space_in_its_path(tmp_path, monkeypatch):
    (tmp_path / "Ana María").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Ana María"))
    model = Model("cbc")
    flags = model.variables(2, binary=True)
    model.require(total(flags) >= 1)
    assert model.minimise(dot([5, 4], flags), start=[(flags[0], 1)]).objective == approx(4)


def test_ctrl_c_stops_highs_before_its_time_limit(monkeypatch):
    # A market split problem (Cornuéjols and Dawande), which would take hours.
    rng, model, running = np.random.default_rng(0), Model("highs"), []
    flags, misses = model.variables(60, binary=True), model.variables(7)
    for row, miss in zip(rng.integers(1, 100, (7, 60)), misses, strict=True):
        model.require(dot(row, flags) + miss == int(row.sum() // 2))
    run_milp = highs.run_milp

    def interrupted(solver):
        running.append(solver)
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        run_milp(solver)

    monkeypatch.setattr(highs, "run_milp", interrupted)
    monkeypatch.setattr(highs, "_STOPPING_S", 60)
    with pytest.raises(KeyboardInterrupt):
        model.minimise(total(misses), time_limit=60)
    assert running[0].getModelStatus().name == "kInterrupt"


def test_a_linear_program_in_arrays_gives_its_values_and_prices():
    rows, most = np.array([[1.0, 1.0], [1.0, 0.0]]), np.full(2, np.inf)
    optimum = highs.minimise(np.array([2.0, 5]), most, rows, np.array([4.0, 0]), np.array([9.0, 1]))
    assert optimum.values == approx([1, 3]) and optimum.prices == approx([5, -3])
    assert highs.minimise(np.ones(2), np.ones(2), rows, np.full(2, 4.0), most) is None
