import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeplan.errors import InputError
from routeplan.plan.document import PlanDocument
from routeplan.plan.storage import plan_text, read_plan, write_plan
from tests.report.plans import busy_village, document, village


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("storage") / "plan.json"


def test_a_saved_plan_reads_back_equal_and_saves_to_the_same_bytes(path):
    plan = document(busy_village())
    write_plan(plan, path)
    assert read_plan(path).model_dump(mode="json") == plan.model_dump(mode="json")
    assert plan_text(read_plan(path)).encode() == path.read_bytes()


def test_a_folder_stands_for_its_plan_and_the_class_can_be_chosen(path):
    class Richer(PlanDocument):
        pass

    write_plan(document(village()), path)
    assert type(read_plan(path.parent, Richer)) is Richer


def test_each_zone_and_segment_has_a_line_of_its_own():
    lines = plan_text(document(village())).splitlines()
    assert sum('"origin"' in line for line in lines) == 4
    assert sum(line.startswith(' "s') and '"from":"n' in line for line in lines) == 7


def test_nulls_are_left_out_unless_the_key_is_required():
    assert "null" not in plan_text(document(village()))
    plan = busy_village()
    plan["construction"]["links"][0]["saving_s"] = None
    saved = json.loads(plan_text(document(plan)))
    assert saved["construction"]["links"][0]["saving_s"] is None


def test_keys_from_a_later_release_survive_saving(path):
    plan = village() | {"format": 1, "weather": None}
    plan["zones"][0]["sirens"] = [1, 2]
    path.write_text(json.dumps(plan))
    saved = json.loads(plan_text(read_plan(path)))
    assert (saved["weather"], saved["zones"][0]["sirens"]) == (None, [1, 2])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_plan_saved_by_notepad_or_powershell_opens(path, encoding):
    plan = document(village())
    path.write_text(plan_text(plan), encoding=encoding, newline="\r\n")
    assert read_plan(path) == plan


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: b"", "empty or is not a plan"),
        (lambda text: b"<!doctype html>", "not a plan"),
        (lambda text: b'{"type": "FeatureCollection"}', "not a plan"),
        (lambda text: b'[{"format": 1}]', "not a plan"),
        (lambda text: b'{"a":' * 100_000, "not a plan"),
        (lambda text: text[: len(text) // 2], r"damaged \(its JSON breaks off .* line \d+\)"),
        (lambda text: text.decode().encode("cp1252"), "not UTF-8"),
        (lambda text: b'{"format": 2, "zones": 7}', "format 2 plan, from a later .* Upgrade"),
        (lambda text: text.replace(b'"time_s":120.0', b'"time_s":-1'), r"zones\[0\].routes\[0\]"),
        (lambda text: text.replace(b'"time_s":120.0', b'"time_s":NaN'), "damaged"),
        (lambda text: text.replace(b' "s2":', b' "s9":'), "'s2' is used but not described"),
    ],
)
def test_a_spoilt_plan_gets_a_message_that_names_the_fault(path, spoil, message):
    path.write_bytes(spoil(plan_text(document(village())).encode()))
    with pytest.raises(InputError, match=message):
        read_plan(path)


def test_a_missing_plan_says_how_to_make_one(tmp_path):
    with pytest.raises(InputError, match=r"no plan at .*plan\.json.*routeplan build"):
        read_plan(tmp_path)


@given(st.integers(0, 6000), st.integers(0, 40), st.binary(max_size=4))
def test_any_damage_ends_in_a_plan_or_our_own_error(path, start, length, patch):
    text = plan_text(document(busy_village())).encode()
    path.write_bytes(text[:start] + patch + text[start + length :])
    try:
        assert read_plan(path).format == 1
    except InputError as error:
        assert str(path) in str(error)
