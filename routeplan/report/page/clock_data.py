"""What the time slider reads: for each future, the hazard's fronts and where the vehicles are."""

from typing import Any

from routeplan.plan.clock import Future, Timeline
from routeplan.plan.document import PlanDocument
from routeplan.report.answer import verdict
from routeplan.report.page.shapes import rings
from routeplan.report.wording import Words


def clock_data(plan: PlanDocument, words: Words) -> list[dict[str, Any]]:
    """The worst future first. A plan without a hazard's clock has one, with no fronts."""
    lost_s = {key: s.lost_s for key, s in plan.segments.items() if s.lost_s is not None}
    timeline = plan.clearance.timeline if plan.clearance else None
    if len(plan.futures) > 1:
        return [
            _future(future, future.lost_s, future.timeline)
            | {
                "verdict": None if future.caught is None else vars(verdict(plan, future, words)),
                "caught": future.caught_by_zone,
            }
            for future in sorted(plan.futures, key=_worst_first)
        ]
    if not (plan.futures or lost_s or timeline):
        return []
    return [_future(plan.futures[0] if plan.futures else Future(name=""), lost_s, timeline)]


def _worst_first(future: Future) -> tuple[float, float]:
    margin_s = float("inf") if future.latest_order_s is None else future.latest_order_s
    return -(future.caught or 0), margin_s


def _future(future: Future, lost_s: dict[str, float], timeline: Timeline | None) -> dict[str, Any]:
    return {
        "name": future.name,
        "fronts": [[front.time_s, rings(front.geometry)] for front in future.fronts],
        "lost_s": lost_s,
        "shares": future.shares,
        "timeline": timeline and timeline.model_dump(),
    }
