"""Numbers as mappers write them. Of several values the least holds; a zero is taken for a slip."""

import re
from collections.abc import Mapping

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,3})?)"
_FEET_AND_INCHES = re.compile(r"""(\d{1,3}) ?(?:'|ft) ?(\d{1,2}(?:\.\d+)?) ?(?:"|''|in)?""")
_FOOT_M = 0.3048
COUNT = {"": 1.0}
METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": _FOOT_M, "'": _FOOT_M}
TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907, "lbs": 0.000454}


def least(text: str, units: Mapping[str, float]) -> float | None:
    values = (_value(word.strip().lower(), units) for word in text.split(";"))
    return min(filter(None, values), default=None)


def _value(word: str, units: Mapping[str, float]) -> float | None:
    if units is METRES and (match := _FEET_AND_INCHES.fullmatch(word)):
        return (int(match[1]) + float(match[2]) / 12) * _FOOT_M
    match = re.fullmatch(rf"{_NUMBER} ?(\S*)", word)
    if match is None or match[2] not in units:
        return None
    thousands = re.fullmatch(r"\d+,\d{3}", match[1])
    return float(match[1].replace(",", "" if thousands else ".")) * units[match[2]]
