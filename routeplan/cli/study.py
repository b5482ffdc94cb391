"""`study`: evacuation times by case, and what would shorten them."""

import json

from routeplan.cli.help import examples
from routeplan.cli.options import Planning, with_planning_flags
from routeplan.cli.planning import TERMS, one_scenario, scenario_files
from routeplan.errors import InputError

STUDY_EXAMPLES = examples(
    "study --example coquimbo --divide",
    'study --city "Berkeley, California" --hazard fire.geojson --population census',
    "study town.toml --jobs 8",
    after=TERMS,
)


@with_planning_flags
def study(options: Planning) -> None:
    """Write an evacuation time study, as study.html and CSV tables.

    It takes the same inputs as build. It plans the town in several cases, and ranks remedies by
    the time that they save. That takes minutes; a study that was stopped resumes.
    """
    from routeplan.cli import console
    from routeplan.graphs.first_run import compiling_ahead

    files = scenario_files("study", options)
    if len(files) > 1:
        raise InputError("A study takes one scenario file. Put the others in it as study.regions.")
    with console.working(), compiling_ahead(alone=options.jobs == "1"):
        scenario = one_scenario(files, options.settings())
        from routeplan.report.study.terminal import as_json, study_summary
        from routeplan.study.conduct import conduct

        found, plan, written = conduct(scenario, rebuild=options.rebuild)
    if options.as_json:
        console.show_json(json.dumps(as_json(found)) + "\n")
    else:
        console.show(*study_summary(found, plan))
    console.show_written(written, aside=options.as_json)
