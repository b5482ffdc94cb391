"""Tables of the routes as a lone vehicle finds them, and of the roads that they rely on."""

from routeplan.plan.document import PlanDocument
from routeplan.plan.traffic import OneWayOut
from routeplan.plan.zones import Zone
from routeplan.report.figures import chosen_streets, reliance, worst_first
from routeplan.report.page.tables.table import Cell, Row, Table, first_of, known, table
from routeplan.report.wording import Words

MOST_STREETS = 10
MOST_AREAS = 15


def worst_cases(plan: PlanDocument, words: Words) -> list[Table]:
    def row(rank: int, zone: Zone) -> Row:
        alone_s, worst_s = zone.fastest_route_worst_case_s, zone.worst_case_s
        saved_s = 0 if alone_s is None or worst_s is None else alone_s - worst_s
        saved = ("\N{MINUS SIGN}" if saved_s < 0 else "") + words.duration(abs(saved_s))
        return {
            "label.zone": zone_cell(zone, words, None if plan.clearance else rank),
            "summary.routes": str(len(zone.routes)) if zone.routes else None,
            "label.normal": words.duration(zone.routes[0].time_s) if zone.routes else None,
            "label.worst_case": known(words.duration, worst_s),
            "summary.alone": known(words.duration, alone_s),
            "summary.gain": saved if abs(saved_s) >= 1 else None,
        }

    rows = (row(rank, zone) for rank, zone in enumerate(worst_first(plan), 1))
    title = words("summary.lone" if plan.clearance else "page.zones")
    return table(words, "zone", title, rows, note=words("summary.zones_note"))


def zone_cell(zone: Zone, words: Words, rank: int | None = None) -> Cell:
    status = words(f"label.{zone.standing}")
    return Cell(
        zone.name,
        note=status if zone.status == "already_safe" else "",
        alarm=status if zone.status == "no_route" else "",
        rank=rank,
    )


def roads_relied_on(plan: PlanDocument, words: Words) -> list[Table]:
    rows: list[Row] = [
        {
            "label.street": road.street,
            "summary.using": words.number(road.zones),
            "summary.cut": words.number(road.cut_zones),
        }
        for road in reliance(plan)[:MOST_STREETS]
    ]
    return table(words, "reliance", words("summary.reliance"), rows)


def one_way_out(plan: PlanDocument, words: Words) -> list[Table]:
    def row(area: OneWayOut) -> Row:
        name = words("summary.most_streets") if area.most_streets else area.name
        doubt = words("summary.leaves_data") if area.leaves_data else ""
        return {
            "summary.neighbourhood": name or words("label.unnamed"),
            "summary.choke": Cell(area.choke_street or words("label.unnamed"), doubt),
            "summary.streets": words.distance(area.street_length_m),
            "summary.homes": known(words.number, area.homes),
        }

    rows, note = plan.one_way_out[:MOST_AREAS], first_of(words, MOST_AREAS, len(plan.one_way_out))
    return table(words, "one-way-out", words("summary.one_way_out"), map(row, rows), 2, note)


def construction(plan: PlanDocument, words: Words) -> list[Table]:
    links: list[Row] = [
        {
            "summary.link": link.name,
            "summary.second_way_out": words.names(link.second_way_out, 8),
            "label.length": words.distance(link.length_m),
            "summary.saving": known(words.duration, link.saving_s) or words("summary.essential"),
        }
        for link in (plan.construction and plan.construction.links) or ()
    ]
    streets: list[Row] = [
        {"label.street": name or words("label.unnamed"), "label.length": words.distance(length_m)}
        for name, length_m in chosen_streets(plan)
    ]
    return [
        *table(words, "link", words("summary.links"), links, 2),
        *table(words, "chosen", words("summary.by_street"), streets),
    ]
