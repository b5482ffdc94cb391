"""Departure curves from the literature, by name. docs/people.md cites their sources in full."""

from typing import Any

from routeplan.errors import InputError
from routeplan.names import plain_words

Curve = tuple[tuple[float, float], ...]  # (seconds, share gone by then)


def _every(minutes: float, *percent_gone: float) -> Curve:
    return tuple((60.0 * minutes * n, gone / 100) for n, gone in enumerate(percent_gone, 1))


CURVES: dict[str, Curve] = {
    "at-once": (),
    # KLD's study of Berkeley (2025), table 5-9, from a survey: distributions D, C and A.
    "residents": _every(15, 4, 16, 34, 56, 76, 90, 97, 99, 100),
    "commuters": _every(15, 0, 0, 3, 10, 23, 40, 59, 76, 88, 95, 98, 99, 100),
    "visitors": _every(15, 22, 60, 93, 100),
    # Observed in a wildfire drill at Roxborough Park, Colorado, as WUI-NITY gives it.
    "drill": ((300.0, 0.037), (1080.0, 0.67), (1860.0, 0.76), (1980.0, 0.85), (6300.0, 1.0)),
    # The Rayleigh distribution, with a scale of 1.65 minutes, of Wang and others' model (2016).
    "tsunami": _every(1, 17, 52, 81, 95, 99, 100),
}


def curve_named(value: Any) -> Any:
    """A name's curve. Anything else is left for the scenario to check."""
    if not isinstance(value, str):
        return value
    if (name := "-".join(plain_words(value))) not in CURVES:
        raise InputError(
            f"no curve is called {value!r}. Choose from {', '.join(CURVES)}, or give your own, "
            'as in [["15min", 0.3], ["1h", 1]].'
        )
    return CURVES[name]


def name_of(curve: Curve) -> str | None:
    return next((name for name, known in CURVES.items() if known == curve), None)
