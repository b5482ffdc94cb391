"""Finding and parsing scenario files."""

import re
import tomllib
from pathlib import Path
from typing import Any

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario import limits
from routeplan.scenario.reading.parts import read_bytes
from routeplan.scenario.reading.text import decode

_EXAMPLES = Path(__file__).parent.parent / "examples"
_HINTS = {
    "[“”‘’]": 'Use straight quotes ("), not curly ones.',
    r'"[^"]*\\': "Write a path with / or put it in 'single quotes'.",
    r"=\s*[0-9]+,[0-9]": "Write numbers with a decimal point and no commas.",
    r"=\s*[0-9.]*\s*[^\W\d]": 'Put text in quotes, as in delay = "5min".',
}


def example_file(name: str) -> Path:
    examples = {file.parent.name: file for file in _EXAMPLES.glob("*/scenario.toml")}
    if name.lower() not in examples:
        raise InputError(f"There is no example {name!r}. Try: {', '.join(sorted(examples))}.")
    return examples[name.lower()]


def read_toml(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, limits.SCENARIO_BYTES, str(path)), str(path), None, Notes())
    try:
        return tomllib.loads(text.replace("\xa0", " "))  # as in text copied from a web page
    except (ValueError, RecursionError) as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.rstrip().split("\n")[int(number[1]) - 1 if number else -1 :][:1]
        hints = (hint for sign, hint in _HINTS.items() if re.search(sign, "".join(line)[:500]))
        hint = next(hints, "A scenario is a TOML file, with lines such as k = 3.")
        raise InputError(f"{path} cannot be read as a scenario: {error}. {hint}") from None
