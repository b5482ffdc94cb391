"""Plans whose names would be markup, formulas or commands if they were not kept as text."""

import json

from tests.report.plans import busy_village, document

MARKUP = "[bold]Peñasco[/x] :fire: <b>&amp;</b> ]]> {0}"
FORMULA = "=1+2"
ESCAPES = "Bell\x07 \x1b[2J\x9b0m\u202e\x00\r\nend"


def awkward_village(**about):
    """Centre, Marin Avenue and Fairground are renamed, and the exits are assumed."""
    text = json.dumps(busy_village())
    for name, other in {"Centre": MARKUP, "Marin Avenue": FORMULA, "Fairground": ESCAPES}.items():
        text = text.replace(json.dumps(name), json.dumps(other))
    plan = json.loads(text) | {"exits_assumed": True}
    for place in plan["destinations"]:
        place["assumed"] = True
    return document(plan, **about)
