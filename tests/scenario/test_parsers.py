"""Whatever is typed or saved, our own parsers give a value or our own error."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.roads.editing.street_index import StreetIndex
from routeplan.roads.editing.streets import find_place, find_stretch
from routeplan.roads.reading import read_network
from routeplan.scenario.reading.coordinates import parse_angle, parse_pair
from routeplan.scenario.reading.numbers import parse_number, parse_speed
from routeplan.scenario.settings import Scenario
from tests.scenario.samples import CLEAN, saved, zones
from tests.scenario.test_settings import KEYS
from tests.scenario.town import grid


def phrases(*words):
    return st.lists(st.sampled_from(words), max_size=12).map("".join)


def nested(leaves, keys):
    def wrap(inner):
        return st.lists(inner, max_size=4) | st.dictionaries(keys, inner, max_size=4)

    return st.recursive(leaves, wrap, max_leaves=12)


NUMERIC = st.text("0123456789.,-+ °'\"NSEWe;:mph/") | st.text()
PLAIN = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=12)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("parsers")


@pytest.fixture(scope="module")
def index(folder):
    return StreetIndex.of(read_network(grid().write(folder / "town.osm"), notes=Notes()))


@given(st.floats(-90, 90), st.floats(-180, 180), st.sampled_from([",", ", ", " ", "; "]))
def test_decimal_coordinates_come_back_as_written(lat, lon, separator):
    assert parse_pair(f"{lat:.7f}{separator}{lon:.7f}") == pytest.approx((lat, lon), abs=1e-7)


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 5999), st.sampled_from("NS"))
def test_degrees_minutes_and_seconds_add_up(degrees, minutes, hundredths, letter):
    size = degrees + minutes / 60 + hundredths / 360_000
    angle = parse_angle(f"{degrees}°{minutes}'{hundredths / 100}\"{letter}", "NS")
    assert angle == pytest.approx(size if letter == "N" else -size)


@pytest.mark.parametrize(
    "text", ["37.87", "37,8716", "1,2,3", "37.8N 122.2N", "-37.8N 122.2W", "37°61'N 1°E", "37N 3O"]
)
def test_doubtful_coordinates_are_refused(text):
    with pytest.raises(InputError, match="not a latitude and a longitude"):
        parse_pair(text)


@pytest.mark.parametrize("text", ["12 Oak Street", "5th & 6th", "SW", "94704 Berkeley"])
def test_an_address_is_not_taken_for_coordinates(text):
    assert parse_pair(text) is None


@settings(max_examples=300)
@given(NUMERIC)
def test_any_text_is_a_number_or_our_own_error(text):
    for parse in (parse_pair, parse_number, parse_speed, lambda text: parse_angle(text, "NS")):
        with suppress(InputError):
            assert isinstance(parse(text), float | tuple | None)


@given(phrases("Oak", "First", "Birch Rd", " between ", " and ", " from ", " to ", "&", ",", " "))
def test_any_words_are_a_place_or_our_own_error(index, text):
    with suppress(InputError):
        found = find_place(index, text)
        assert found is None or index.extent.covers(found[1])
    with suppress(InputError):
        assert len(find_stretch(index, text).roads)


@settings(max_examples=300)
@given(st.sampled_from(Scenario.known_keys()), nested(PLAIN, st.sampled_from(sorted(KEYS))))
def test_any_setting_is_accepted_or_our_own_error(key, value):
    with suppress(InputError):
        scenario = Scenario(**{key: value})
        assert scenario.replace() == scenario
        assert scenario.slug


@given(
    st.binary() | phrases("k", "from", " = ", "[", "]", '"', "\n", "1", "{", "}").map(str.encode)
)
def test_any_scenario_file_opens_or_is_our_own_error(folder, content):
    with suppress(InputError):
        assert Scenario.load(saved(folder, content, "s.toml")).name == "s"


@settings(max_examples=200)
@given(
    st.integers(0, len(CLEAN)), st.integers(0, 9), st.binary(max_size=4) | NUMERIC.map(str.encode)
)
def test_any_damaged_table_gives_places_or_our_own_error(folder, at, lost, junk):
    content = CLEAN.encode()
    with suppress(InputError):
        assert zones(saved(folder, content[:at] + junk + content[at + lost :]))


@settings(max_examples=200)
@given(
    st.sampled_from(["Point", "MultiPoint", "Polygon", "MultiPolygon", "GeometryCollection", 3]),
    st.sampled_from(["coordinates", "geometries"]),
    nested(st.integers(-3, 3) | PLAIN, st.just("type")),
)
def test_any_geometry_gives_places_or_our_own_error(folder, kind, member, content):
    feature = {"geometry": {"type": kind, member: content}, "properties": {"name": content}}
    with suppress(InputError):
        assert all(z.geometry.is_valid for z in zones(saved(folder, json.dumps(feature), "z.json")))
