"""A table that leaves out what a plan does not have: empty columns, or all of itself."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from routeplan.report.wording import Words


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""
    """In small type, under the text."""
    alarm: str = ""
    """In red, beside it."""
    rank: int | None = None


@dataclass(frozen=True)
class Table:
    id: str
    title: str
    columns: list[str]
    rows: list[list[Cell | None]]
    text_columns: int
    """The first so many hold words, and the rest figures."""
    note: str


# By the phrase that heads each column.
Row = dict[str, Cell | str | None]


def table(
    words: Words, name: str, title: str, rows: Iterable[Row], text: int = 1, note: str = ""
) -> list[Table]:
    """One table, or none if there are no rows."""
    if not (rows := list(rows)):
        return []
    filled = [key for key in rows[0] if any(row[key] for row in rows)]
    cells = [[_cell(row[key]) for key in filled] for row in rows]
    text_columns = sum(key in filled for key in list(rows[0])[:text])
    return [Table(f"{name}-table", title, list(map(words, filled)), cells, text_columns, note)]


def _cell(value: Cell | str | None) -> Cell | None:
    return value if isinstance(value, Cell) else Cell(value) if value else None


def known(write: Callable[[float], str], value: float | None) -> str | None:
    return None if value is None else write(value)


def first_of(words: Words, shown: int, count: int) -> str:
    """The note under a table that was cut short."""
    return words("summary.rest", shown=shown, count=count) if count > shown else ""
