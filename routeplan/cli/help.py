"""Help pages as plain text. Typer's Rich ones take longer to import than all else together."""

from typing import Any

from typer.core import TyperCommand


def examples(*commands: str, after: str = "") -> str:
    """The end of a help page. Click leaves a paragraph that starts with \\b unwrapped."""
    lines = "".join(f"\n  routeplan {command}" for command in commands)
    return f"{after}\n\n\b\nExamples:{lines}".lstrip("\n")


class SectionedCommand(TyperCommand):
    """Lists its flags under their headings, which Typer does only in its Rich pages."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if parameter.param_type_name == "option" and (entry := parameter.get_help_record(ctx)):
                heading = getattr(parameter, "rich_help_panel", None) or "Options"
                sections.setdefault(heading, []).append(entry)
        for heading, entries in sections.items():
            with formatter.section(heading):
                formatter.write_dl(entries)
