"""Additions to a scenario, kept as the very lines that a planner would paste into its file."""

import json
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from routeplan.scenario.settings import Scenario

# By key: entries for a list of tables, such as `roads`; or values for a table, such as `traffic`.
Change = Mapping[str, list[dict[str, Any]] | dict[str, Any]]


def as_toml(change: Change) -> str:
    blocks = []
    for key, value in change.items():
        heading, tables = (
            (f"[[{key}]]", value) if isinstance(value, list) else (f"[{key}]", [value])
        )
        for table in tables:
            # JSON's numbers, strings and lists are TOML's too.
            lines = (
                f"{name} = {json.dumps(one, ensure_ascii=False)}" for name, one in table.items()
            )
            blocks.append("\n".join([heading, *lines]))
    return "\n\n".join(blocks) + "\n"


def together(changes: Iterable[Change]) -> Change:
    joined: dict[str, Any] = {}
    for change in changes:
        for key, value in change.items():
            if isinstance(value, list):
                joined[key] = [*joined.get(key, ()), *value]
                continue
            table = joined.setdefault(key, {})
            for name, one in value.items():
                known = table.get(name, [])
                table[name] = (
                    [*known, *(x for x in one if x not in known)] if isinstance(one, list) else one
                )
    return joined


def changed(scenario: Scenario, change: Change) -> Scenario:
    """As if the change's lines were pasted: entries join a list, and values replace a table's."""
    pasted = tomllib.loads(as_toml(change))
    return scenario.replace(
        **{
            key: [*getattr(scenario, key), *value] if isinstance(value, list) else value
            for key, value in pasted.items()
        }
    )
