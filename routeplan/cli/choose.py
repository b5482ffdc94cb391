"""`choose`: the best prepared routes, given what is known on the day."""

import json
from typing import Annotated

from routeplan.cli.help import examples
from routeplan.cli.options import PlanFile, flag
from routeplan.durations import parse_duration
from routeplan.errors import InputError

CHOOSE_EXAMPLES = examples(
    'choose maps/berkeley/plan.json --closed "Marin Avenue"',
    'choose plan.json --closed s17 --slow "Spruce Street=10min" --json',
    after="A SEGMENT is an id from the plan, such as s17. Both flags can be repeated, and act on "
    "both directions.",
)


def choose(
    plan_file: PlanFile,
    closed: Annotated[
        list[str] | None, flag("--closed", "STREET|SEGMENT", "A road that is closed.")
    ] = None,
    slow: Annotated[
        list[str] | None, flag("--slow", "STREET=TIME", "A street or segment, and the time lost.")
    ] = None,
    lone: Annotated[bool, flag("--lone", None, "The quickest route for a lone vehicle.")] = False,
    as_json: Annotated[bool, flag("--json", None, "Print JSON, not a table.")] = False,
) -> None:
    """Give each zone its route when roads are closed or slow.

    PLAN.json is a plan or its folder. The choice is among the prepared routes. Where the plan has
    vehicles, it keeps the queues in mind, and gives the new time to clear the area.
    """
    from routeplan.cli import console
    from routeplan.plan.choosing import incidents
    from routeplan.plan.storage import read_plan
    from routeplan.report import choices

    slowed = [_slowdown(typed) for typed in slow or ()]
    plan = read_plan(plan_file)
    outcome = incidents.choose(plan, closed or (), slowed, lone=lone)
    for note in outcome.notes:
        console.tell("Note", note)
    if as_json:
        console.show_json(json.dumps(choices.as_json(plan, outcome)) + "\n")
    else:
        console.show(*choices.as_table(plan, outcome))


def _slowdown(typed: str) -> tuple[str, float]:
    street, _, time = typed.rpartition("=")
    if not street.strip():
        raise InputError(
            f'--slow takes a street and a time, as "Marin Avenue=10min", not {typed!r}.'
        )
    return street.strip(), parse_duration(time)
