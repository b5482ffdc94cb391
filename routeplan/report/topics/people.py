"""Who is in the plan, who is not, and how they were counted."""

from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.plan.people import Accounts, Basis
from routeplan.report.topics.finding import Finding, Gravity, about_zones
from routeplan.report.wording import Words

GRAVE_SHARE = 0.02  # of those in the area to evacuate, left out of the plan
PATCHY = 2  # times as many just outside the hazard as in it: its map has gaps


def findings(plan: PlanDocument, words: Words) -> Iterator[Finding]:
    beyond = [zone for zone in plan.zones if zone.beyond_roads]
    wholly = [zone for zone in beyond if zone.beyond_roads == 1]
    yield from about_zones(plan, words, "grave", "beyond_roads", wholly)
    if not (accounts := plan.accounts):
        return
    # The rest of a zone that has lost nobody is sea or wilderness, for all that we know.
    gravity: Gravity = "grave" if accounts.left_in_area >= 1 else "caution"
    mostly = [zone for zone in beyond if zone.beyond_roads < 1]
    kept = sum(zone.vehicles or 0 for zone in mostly)
    yield from about_zones(plan, words, gravity, "mostly_beyond_roads", mostly, kept=kept)
    yield from _losses(accounts, words)
    if (seats := sum(zone.bus_seats or 0 for zone in plan.zones)) >= 0.5:
        yield Finding("result", words("finding.bus_seats", count=seats))


def _losses(accounts: Accounts, words: Words) -> Iterator[Finding]:
    ordered = accounts.kept + accounts.staying - accounts.shadow - accounts.extra
    if (left := accounts.left_in_area) >= 1:
        gravity: Gravity = "grave" if left > GRAVE_SHARE * (ordered + left) else "caution"
        yield Finding(gravity, words("finding.left_in_area", count=left, kept=ordered), left)
    if not accounts.basis.population and accounts.outside_area > ordered:
        text = words("finding.cut_to_hazard", kept=ordered, given=accounts.given - accounts.extra)
        yield Finding("grave", text, accounts.outside_area)
    if accounts.nearby > PATCHY * ordered:
        text = words("finding.patchy_hazard", kept=ordered, given=ordered + accounts.nearby)
        yield Finding("grave", text, accounts.nearby)


def assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    if not (accounts := plan.accounts):
        return
    basis = accounts.basis
    yield from _counting(basis, words)
    reasons = [
        words(f"people.{key}", count=count)
        for key in ("outside_area", "beyond_roads", "staying")
        if (count := getattr(accounts, key)) >= 0.5
    ]
    if reasons:
        counts = {"given": accounts.given, "kept": accounts.kept}
        yield words("assumption.left_out", reasons=words.names(reasons), **counts)
    if basis.share_leaving is not None:
        yield words("assumption.share_leaving", share=words.percent(basis.share_leaving, 1))
    if basis.shadow is not None:
        share, distance = words.percent(basis.shadow), words.distance(basis.shadow_distance_m or 0)
        yield words("assumption.shadow", share=share, distance=distance, count=accounts.shadow)
    if extra := [zone.part_of or zone.name for zone in plan.zones if zone.added == "extra"]:
        yield words("assumption.extra", count=accounts.extra, names=words.names(extra))
    if basis.no_car_share is not None:
        yield words(
            "assumption.bus_seats",
            no_car=words.percent(basis.no_car_share, 1),
            lift=words.percent(basis.lift_share or 0, 1),
            size=words.number(basis.people_per_household or 0, 2),
        )
    if f"departures.{basis.departures}" in words.phrases:
        yield words(f"departures.{basis.departures}")
    yield from (words("people.note", note=note) for note in basis.notes)


def _counting(basis: Basis, words: Words) -> Iterator[str]:
    if basis.population:
        sources = (words("people.census") if s == "census" else s for s in basis.population)
        yield words("assumption.population", sources=words.names(sources))
    if basis.one_home_each:
        yield words("assumption.one_home_each")
    if basis.vehicles_per_household is not None:
        yield words("assumption.per_household", each=words.number(basis.vehicles_per_household, 2))
    goes_without_saying = words.mode == "walk" and basis.vehicles_per_person == 1
    if basis.vehicles_per_person is not None and not goes_without_saying:
        yield words("assumption.per_person", each=words.number(basis.vehicles_per_person, 2))
    if basis.spread:
        yield words(f"assumption.spread_{basis.spread}")
