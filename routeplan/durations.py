"""Durations as people write them."""

import math
import re

from routeplan.errors import InputError

_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
# A comma is a decimal mark only where it cannot be a thousands separator.
_NUMBER = r"(?:[0-9]+(?:\.[0-9]*|,[0-9]{1,2})?|\.[0-9]+)"
_PART = re.compile(rf"({_NUMBER})\s*({'|'.join(_SECONDS_IN)})(?![a-z])\s*")
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
_LONGEST_TEXT = 60


def parse_duration(value: object) -> float:
    """The seconds in "5min", "90s", "1h30min" or "0:04:30". A bare number is seconds."""
    text = str(value).strip().lower()
    seconds = math.nan
    if isinstance(value, float):
        seconds = value
    elif len(text) <= _LONGEST_TEXT:
        seconds = _seconds_in(text)
    if not 0 <= seconds < math.inf:
        raise InputError(
            f"{str(value)[:_LONGEST_TEXT]!r} is not a duration. "
            'Write one such as "90s", "5min" or "1h30min"; it cannot be negative.'
        )
    return float(seconds)


def _seconds_in(text: str) -> float:
    if re.fullmatch(_NUMBER, text):
        return float(text.replace(",", "."))
    if clock := _CLOCK.fullmatch(text):
        return float(clock[1]) * 3600 + float(clock[2]) * 60 + float(clock[3])
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text):
        return math.nan
    return sum(float(number.replace(",", ".")) * _SECONDS_IN[unit] for number, unit in parts)
