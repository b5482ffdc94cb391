"""Turning whatever goes wrong into one message and an exit status."""

import functools
import os
import traceback
from collections.abc import Callable
from typing import Any

import typer

from routeplan.errors import InputError, RouteplanError

FAILED, BAD_INPUT = 1, 2


def reporting_failures(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**values: Any) -> None:
        try:
            command(**values)
        except typer.Exit:
            raise
        except (Exception, KeyboardInterrupt) as error:
            _, status = report_failure(error)
            raise typer.Exit(status) from None

    return run


def report_failure(error: BaseException) -> tuple[str, int]:
    from routeplan.cli.console import tell

    if os.environ.get("ROUTEPLAN_TRACEBACK", "0") not in ("", "0"):
        traceback.print_exception(error)
    message = _explain(error)
    tell("Error", message, "bold red")
    return message, BAD_INPUT if isinstance(error, InputError) else FAILED


def _explain(error: BaseException) -> str:
    match error:
        case RouteplanError():
            return str(error)
        case KeyboardInterrupt():
            return "Interrupted. No file is left half written; run the command again to finish."
        case MemoryError():
            return "Out of memory. Try a smaller area, fewer zones, or --jobs 1."
        case OSError(strerror=str(cause)):
            where = f" ({error.filename})" if error.filename else ""
            return f"{cause}{where}. Check the disk's free space and your permissions."
    detail = " ".join(str(error).split())[:300]
    return (
        f"routeplan failed unexpectedly ({type(error).__name__}: {detail}). Please report it, with "
        "what the same command prints when the environment has ROUTEPLAN_TRACEBACK=1."
    )
