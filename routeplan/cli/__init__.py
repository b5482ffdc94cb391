"""The commands: parse, call, print. Each imports what it needs late, so that help is quick."""

from routeplan.cli.app import main

__all__ = ["main"]
