"""The `routeplan` command and its subcommands."""

import sys
from typing import Annotated

import typer

from routeplan.cli.choose import CHOOSE_EXAMPLES, choose
from routeplan.cli.export import EXPORT_EXAMPLES, export
from routeplan.cli.failures import reporting_failures
from routeplan.cli.help import SectionedCommand, examples
from routeplan.cli.planning import BUILD_EXAMPLES, CONSTRUCT_EXAMPLES, build, construct
from routeplan.cli.process import discard, prepare_process
from routeplan.cli.simulate import SIMULATE_EXAMPLES, simulate
from routeplan.cli.study import STUDY_EXAMPLES, study
from routeplan.version import __version__

EXAMPLES = examples(
    "build --example coquimbo",
    'build --city "Berkeley, California"',
    'choose maps/berkeley-california --closed "Marin Avenue"',
    "build --help",
)

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    epilog=EXAMPLES,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for command, epilog in (
    (build, BUILD_EXAMPLES),
    (construct, CONSTRUCT_EXAMPLES),
    (study, STUDY_EXAMPLES),
    (choose, CHOOSE_EXAMPLES),
    (export, EXPORT_EXAMPLES),
    (simulate, SIMULATE_EXAMPLES),
):
    app.command(cls=SectionedCommand, epilog=epilog)(reporting_failures(command))


@app.callback(invoke_without_command=True)
def routeplan(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Evacuation routes, prepared in advance, that stay fast when roads are delayed."""
    if version or not context.invoked_subcommand:
        typer.echo(f"routeplan {__version__}" if version else context.get_help())
        raise typer.Exit


def main() -> None:
    prepare_process()
    try:
        app(prog_name="routeplan")
    finally:
        try:
            print(end="", flush=True)
        except OSError:  # a full disk, which the command has already reported
            discard(sys.stdout)
