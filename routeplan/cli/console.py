"""Results go to standard output; progress, notes and errors go to standard error."""

import errno
import json
import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from routeplan.progress import log
from routeplan.report.text import heading, labelled, literal, printable


class _Console(Console):
    def __init__(self, *, stderr: bool = False) -> None:
        # Names are never markup.
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)

    def on_broken_pipe(self) -> None:
        """The reader has seen enough, as `head` has. That is no reason to stop the work."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


def show(*results: RenderableType) -> None:
    console = _Console()
    for result in results:
        console.print(result)


def show_json(text: str) -> None:
    """Print JSON, with escapes for the characters that the reader could not take as they are."""
    console = _Console()
    unfit = r"[\x7f-\x9f]" if console.encoding == "utf-8" else r"[^\x00-\x7e]"
    try:
        console.file.write(re.sub(unfit, lambda found: json.dumps(found[0])[1:-1], text))
        console.file.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the latter
            raise
        console.on_broken_pipe()


def show_written(paths: list[Path], *, aside: bool = False) -> None:
    """List the files written, each path whole so that it can be copied. `aside` is for --json."""
    console = _Console(stderr=aside)
    console.print(heading("Written"))
    for path in paths:
        console.print(literal(f"  {path}"), soft_wrap=True)


def tell(label: str, message: str, style: str = "yellow") -> None:
    _tell(_Console(stderr=True), label, message, style)


def _tell(console: Console, label: str, message: str, style: str) -> None:
    if console.is_terminal:
        console.print(labelled(f"{label}:", message, style))
    else:  # in a log, a message is one line that can be searched for
        console.print(f"{label}: {printable(message, lines=True)}", soft_wrap=True)


@contextmanager
def working() -> Iterator[None]:
    """Show the steps and notes that the block logs. Whatever it prints is not a result."""
    console = _Console(stderr=True)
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
    handler, level = _Narrator(progress), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with progress, redirect_stdout(sys.stderr):
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


class _Narrator(logging.Handler):
    def __init__(self, progress: Progress) -> None:
        super().__init__()
        self.progress = progress
        self.doing = ""

    def emit(self, record: logging.LogRecord) -> None:
        if hasattr(record, "progress"):
            self.advance(printable(record.getMessage()), *record.progress)
        elif record.levelno >= logging.WARNING:
            _tell(self.progress.console, "Note", record.getMessage(), "yellow")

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
