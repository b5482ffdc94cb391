"""Results go to standard output; progress, notes and errors go to standard error."""

import errno
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from pathlib import Path

from rich.console import Console, RenderableType

from routeplan.cli.process import discard
from routeplan.report.text import heading, labelled, literal, printable


class _Console(Console):
    def __init__(self, *, stderr: bool = False) -> None:
        # Names are never markup.
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)

    def on_broken_pipe(self) -> None:
        """The reader has seen enough, as `head` has. That is no reason to stop the work."""
        self.quiet = True
        discard(self.file)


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


def _tell(console: Console, label: str, message: str, style: str = "yellow") -> None:
    if console.is_terminal:
        console.print(labelled(f"{label}:", message, style))
    else:  # in a log, a message is one line that can be searched for
        console.print(f"{label}: {printable(message, lines=True)}", soft_wrap=True)


@contextmanager
def working() -> Iterator[None]:
    """Show the steps and notes that the block logs. Whatever it prints is not a result."""
    from routeplan.cli.narrator import narrating

    console = _Console(stderr=True)
    with narrating(console, partial(_tell, console, "Note")), redirect_stdout(sys.stderr):
        yield
