import json

import pytest


def test_json_gives_each_zones_label_and_time(run):
    flags = "--closed", "Canyon Lane", "--slow", "Marin Avenue=1min", "--slow", "s1 = 5s"
    answer = json.loads(run("choose", "village/plan.json", *flags, "--json").stdout)
    assert answer["zones"] == [
        {"name": "Centre", "status": "routed", "route": "A", "time_s": 185},
        {"name": "Canyon", "status": "cut", "route": None, "time_s": None},
        {"name": "Island", "status": "no_route", "route": None, "time_s": None},
        {"name": "Showground", "status": "already_safe", "route": None, "time_s": None},
    ]
    assert "without queues" in answer["assumptions"][-1]


def test_notes_go_to_standard_error(run):
    result = run("choose", "village", "--closed", "Pine Street")
    assert result.stderr == "Note: No prepared route uses Pine Street, so it changes nothing.\n"
    assert "Fairground" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["village", "--closed", "Ride Road"], "Did you mean 'Ridge Road'?"),
        (["village", "--slow", "Marin Avenue"], '"Marin Avenue=10min"'),
        (["village", "--slow", "Marin Avenue=-5min"], "cannot be negative"),
        (["town.toml"], "not a plan"),
        (["nowhere.json"], "no plan at nowhere.json"),
    ],
)
def test_bad_input_gets_a_message_and_no_answer(run, arguments, message):
    result = run("choose", *arguments, status=2)
    assert message in result.stderr and not result.stdout
