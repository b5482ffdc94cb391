"""The answer of `choose`, as text for the terminal and as JSON."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len
from rich.console import Group, RenderableType

from routeplan.plan.document import PlanDocument
from routeplan.plan.incidents import Choice, Outcome
from routeplan.plan.zones import Zone
from routeplan.report.findings import caveats
from routeplan.report.layers import unbuilt
from routeplan.report.text import MOST_ZONES, labelled, literal, minutes, printable
from routeplan.report.wording import Words

NAME_WIDTH = 30  # a longer name pushes its own line along
WITHOUT_ROUTE = {
    "cut": "ALL ROUTES CUT",
    "no_route": "NO WAY OUT",
    "already_safe": "already safe",
}


def as_json(plan: PlanDocument, outcome: Outcome) -> dict[str, Any]:
    return {
        "zones": [vars(choice) for choice in outcome.choices],
        "notes": outcome.notes,
        "assumptions": list(caveats(plan, Words.of(plan))),
    }


def as_table(plan: PlanDocument, outcome: Outcome) -> Iterator[RenderableType]:
    """Zones in trouble first. However many they are, each is listed."""
    pairs = sorted(zip(plan.zones, outcome.choices, strict=True), key=lambda pair: _rank(*pair))
    shown = pairs if len(pairs) <= MOST_ZONES else [pair for pair in pairs if _affected(*pair)]
    if cut := sum(choice.status == "cut" for choice in outcome.choices):
        warning = (
            f"Every prepared route is cut in {cut:,} of {len(pairs):,} zones. Other roads may "
            "still lead out: run `routeplan build` with the same --closed to look for them."
        )
        yield labelled("!", warning, "bold red", "bold red")
        yield ""
    if shown:
        yield Group(*_lines(plan, shown))
    if rest := len(pairs) - len(shown):
        yield f"Nothing changes for {'the other' if shown else 'any of the'} {rest:,} zones."
    yield ""
    for sentence in caveats(plan, Words("en", plan.about.units, plan.settings.mode)):
        yield labelled("-", sentence, "dim")


def _stranded(choice: Choice) -> bool:
    return choice.status in ("cut", "no_route")


def _lost_s(zone: Zone, choice: Choice) -> float:
    return choice.time_s - zone.routes[0].time_s if choice.time_s is not None else 0


def _affected(zone: Zone, choice: Choice) -> bool:
    rerouted = choice.route is not None and choice.route != zone.routes[0].label
    return _stranded(choice) or rerouted or _lost_s(zone, choice) > 0


def _rank(zone: Zone, choice: Choice) -> tuple[bool, bool, float]:
    return not _stranded(choice), not _affected(zone, choice), -_lost_s(zone, choice)


def _lines(plan: PlanDocument, pairs: list[tuple[Zone, Choice]]) -> Iterator[RenderableType]:
    """Set out by hand: a Rich table of 500 rows would take longer than all else in `choose`."""
    names = [printable(zone.name) for zone, _ in pairs]
    width = min(max(map(cell_len, ["Zone", *names])), NAME_WIDTH)
    to = "To (to be confirmed)" if plan.exits_assumed else "To"
    yield literal(f"{'Zone':{width}}  Take      Time     Change  {to}", "bold")
    for name, (zone, choice) in zip(names, pairs, strict=True):
        style = "bold red" if _stranded(choice) else "" if _affected(zone, choice) else "dim"
        advice, destination = _advice(plan, zone, choice)
        padding = " " * (width - cell_len(name))
        yield labelled(f"{name}{padding}  {advice} ", printable(destination), style, style)


def _advice(plan: PlanDocument, zone: Zone, choice: Choice) -> tuple[str, str]:
    route = next((route for route in zone.routes if route.label == choice.route), None)
    if route is None:
        return WITHOUT_ROUTE[choice.status], ""
    change = f"+{minutes(_lost_s(zone, choice))}" if _affected(zone, choice) else ""
    warning = " (enters the hazard)" if route.enters_hazard else ""
    if unbuilt(plan, route):
        warning += f" ({Words()('export.unbuilt')})"
    return f"{route.label:4}{minutes(choice.time_s):>10}{change:>11}", route.destination + warning
