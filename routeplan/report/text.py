"""Names as plain text in a terminal, XML or a spreadsheet, and the terminal's few layouts."""

import re
from collections.abc import Iterable

from rich import box
from rich.table import Table
from rich.text import Text

MOST_ZONES = 20  # a longer table is cut to the zones that matter

# Control characters drive terminals and are illegal in XML. Direction overrides reorder what
# follows them, such as a row's figures.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str, *, lines: bool = False) -> str:
    """The text with a space for each control character. `lines` keeps its line breaks."""
    parts = text.split("\n") if lines else [text]
    return "\n".join(_UNPRINTABLE.sub(" ", part) for part in parts)


def literal(text: str, style: str = "") -> Text:
    """For Rich to show as it stands, whatever markup or escapes it seems to hold."""
    return Text(printable(text), style, overflow="fold")


def heading(text: str) -> Text:
    return Text("\n") + literal(text, "bold")


def labelled(label: str, text: str, label_style: str = "", style: str = "") -> Table:
    """A paragraph that hangs from its label or bullet."""
    paragraph = Table.grid(padding=(0, 1))
    paragraph.add_column(no_wrap=True)
    body = Text(printable(text, lines=True), style, overflow="fold")
    paragraph.add_row(literal(label, label_style), body)
    return paragraph


def table(*names: str, figures: Iterable[str]) -> Table:
    """Columns of names, which wrap, and then columns of figures, which never do."""
    rows = Table(*names, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for header in figures:
        rows.add_column(header, justify="right", no_wrap=True)
    return rows


def minutes(seconds: float | None) -> str:
    """For a column, where figures in one unit are the easiest to compare."""
    return "" if seconds is None else f"{seconds / 60:,.1f} min"
