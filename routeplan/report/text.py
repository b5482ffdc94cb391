"""Names as plain text in a terminal, XML or a spreadsheet, and the terminal's few layouts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich import box
from rich.console import Console, ConsoleOptions
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

MOST_ZONES = 20  # a longer table is cut to the zones that matter

# Control characters drive terminals and are illegal in XML. Direction overrides reorder what
# follows them, such as a row's figures.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# Rich breaks lines at a no-break space too, so "7 min" is held together by a non-character.
_SPACE_IN_A_FIGURE, _GLUE = re.compile(r"(?<=\d) (?=(s|min|h|m|km|ft|mi)\b)"), "\uffff"


def printable(text: str, *, lines: bool = False) -> str:
    """The text with a space for each control character. `lines` keeps its line breaks."""
    parts = text.split("\n") if lines else [text]
    return "\n".join(_UNPRINTABLE.sub(" ", part) for part in parts)


def literal(text: str, style: str = "") -> Text:
    """For Rich to show as it stands, whatever markup or escapes it seems to hold."""
    return Text(printable(text), style, overflow="fold")


def heading(text: str) -> Text:
    return Text("\n") + literal(text, "bold")


@dataclass(frozen=True)
class Hanging:
    label: Text
    body: Text

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Text]:
        indent = min(self.label.cell_len + 1, options.max_width * 3 // 4)
        body = self.body.copy()
        body.plain = _SPACE_IN_A_FIGURE.sub(_GLUE, body.plain)
        for number, line in enumerate(body.wrap(console, options.max_width - indent)):
            line.plain = line.plain.rstrip().replace(_GLUE, " ")
            yield Text.assemble(" " * indent if number else self.label + " ", line)

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement(self.label.cell_len + 2, self.label.cell_len + 1 + self.body.cell_len)


def labelled(label: str, text: str, label_style: str = "", style: str = "") -> Hanging:
    """A paragraph that hangs from its label or bullet."""
    body = Text(printable(text, lines=True), style, overflow="fold")
    return Hanging(literal(label, label_style), body)


def table(*names: str, figures: Iterable[str]) -> Table:
    """Columns of names, which wrap, and then columns of figures, which never do."""
    rows = Table(*names, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for header in figures:
        rows.add_column(header, justify="right", no_wrap=True)
    return rows


def minutes(seconds: float | None) -> str:
    """For a column, where figures in one unit are the easiest to compare."""
    return "" if seconds is None else f"{seconds / 60:,.1f} min"
