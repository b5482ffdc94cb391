"""Trying each remedy in a whole new plan, and then the best few together: gains don't add."""

from routeplan.plan.study import Remedy, Times
from routeplan.progress import Notes
from routeplan.scenario.settings import Scenario
from routeplan.study.candidates import CandidateRemedy
from routeplan.study.changes import as_toml, changed, together
from routeplan.study.runs import Runner

MOST_TOGETHER = 3


def ranked_remedies(
    scenario: Scenario, base: Times, candidates: list[CandidateRemedy], runner: Runner, notes: Notes
) -> list[Remedy]:
    def tried(some: list[CandidateRemedy], doing: str) -> list[tuple[CandidateRemedy, Remedy]]:
        results = runner.results([changed(scenario, one.change) for one in some], doing)
        pairs = []
        for candidate, result in zip(some, results, strict=True):
            if result.times is None:
                notes.add(f"The remedy at {candidate.name} could not be tried. {result.refusal}")
            else:
                pairs.append((candidate, _remedy(candidate, base, result.times)))
        return sorted(pairs, key=lambda pair: _merit(pair[1]), reverse=True)

    alone = tried(candidates, "Trying remedies")
    # A remedy that gains nothing alone may be what the next bottleneck needs.
    harmless = [candidate for candidate, remedy in alone if _merit(remedy)[:2] >= (0, 0)]
    sizes = range(2, min(MOST_TOGETHER, len(harmless)) + 1)
    groups = tried([_group(harmless[:size]) for size in sizes], "Trying remedies together")
    return sorted((remedy for _, remedy in alone + groups), key=_merit, reverse=True)


def _merit(remedy: Remedy) -> tuple[float, float, float]:
    """A remedy that strands people saves time by leaving them out, so time comes last."""
    return round(remedy.fewer_stranded), round(remedy.fewer_caught or 0), remedy.saving_s


def _group(parts: list[CandidateRemedy]) -> CandidateRemedy:
    name = " + ".join(part.name for part in parts)
    return CandidateRemedy("together", name, together(part.change for part in parts), parts=parts)


def _remedy(candidate: CandidateRemedy, base: Times, after: Times) -> Remedy:
    return Remedy(
        kind=candidate.kind,
        name=candidate.name,
        saving_s=base.time_s - after.time_s,
        time_s=after.time_s,
        fewer_caught=None if base.caught is None else base.caught - (after.caught or 0),
        fewer_stranded=base.stranded - after.stranded,
        paste=as_toml(candidate.change),
        line=list(candidate.line),
        way_in=candidate.way_in,
        parts=[(part.kind, part.name) for part in candidate.parts],
    )
