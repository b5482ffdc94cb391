import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeplan.durations import parse_duration
from routeplan.errors import InputError


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("5min", 300),
        ("90s", 90),
        ("1h", 3600),
        ("1h30min", 5400),
        (" 2 Minutes 5 sec ", 125),
        ("1,5 h", 5400),
        ("0:04:30", 270),
        ("45", 45),
        (0, 0),
        (1e-7, 1e-7),
    ],
)
def test_a_duration_is_read_as_seconds(written, seconds):
    assert parse_duration(written) == seconds


@pytest.mark.parametrize(
    "written", ["", "-5min", -1, "5 miles", "5ms", "1h30", "4:30", "1,200s", "nan", True, None]
)
def test_what_is_not_plainly_a_duration_is_refused(written):
    with pytest.raises(InputError, match="not a duration"):
        parse_duration(written)


@given(st.text("0123456789.,:-e hminsec") | st.text() | st.floats() | st.integers())
def test_anything_gives_seconds_or_our_own_error(written):
    try:
        assert 0 <= parse_duration(written) < float("inf")
    except InputError as error:
        assert "not a duration" in str(error)
