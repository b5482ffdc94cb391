"""Showing what a run logs: its steps as a progress bar, or in a log file as a line each."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from routeplan.progress import log
from routeplan.report.text import printable


@contextmanager
def narrating(console: Console, note: Callable[[str], None]) -> Iterator[None]:
    progress = Progress(
        SpinnerColumn("dots" if console.encoding == "utf-8" else "line"),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        disable=not console.is_interactive,
    )
    handler, level = _Narrator(progress, note), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with nullcontext() if progress.disable else progress:
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


class _Narrator(logging.Handler):
    def __init__(self, progress: Progress, note: Callable[[str], None]) -> None:
        super().__init__()
        self.progress, self.note = progress, note
        self.doing = ""

    def emit(self, record: logging.LogRecord) -> None:
        if hasattr(record, "progress"):
            self.advance(printable(record.getMessage()), *record.progress)
        elif record.levelno >= logging.WARNING:
            self.note(record.getMessage())

    def advance(self, doing: str, done: int, total: int | None) -> None:
        if doing != self.doing:
            self.doing = doing
            for task in self.progress.task_ids:
                self.progress.remove_task(task)
            self.progress.add_task(doing, total=total, count="")
            if self.progress.disable:
                self.progress.console.print(f"{doing}...", soft_wrap=True)
        count = f"{done:,}/{total:,}" if total else ""
        self.progress.update(self.progress.task_ids[0], completed=done, total=total, count=count)
