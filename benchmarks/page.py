"""The map page of a large plan: its size, and how soon it opens and answers a what-if."""

import argparse
import time
from pathlib import Path
from statistics import median

from benchmarks.county import write_county
from routeplan import Plan, Scenario, build_plan
from routeplan.report.figures import reliance
from routeplan.report.page import render_page
from tests.report.page.browser import chromium, open_page

RESULTS = Path("benchmarks/results/page")
# Milliseconds from the click until the browser has laid out and painted the frame after it.
CLICK = """async (selector) => {
    const start = performance.now();
    document.querySelector(selector).click();
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    return performance.now() - start;
}"""
SLIDE = """async (share) => {
    const [slider, start] = [document.querySelector("#time"), performance.now()];
    if (!slider) return NaN;
    slider.value = share * slider.max;
    slider.dispatchEvent(new Event("input"));
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    return performance.now() - start;
}"""
SINCE_OPENING = """() => new Promise((done) =>
    requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"""


def opening_ms(browser, file: Path) -> float:
    page = open_page(browser, file)
    elapsed = page.evaluate(SINCE_OPENING)
    page.close()
    return elapsed


def click_ms(page, selector: str) -> float:
    page.wait_for_timeout(400)  # a reader's pause, in which the last change finishes drawing
    return page.evaluate(CLICK, selector)


def closing_ms(page, street: str) -> float:
    page.fill("#street", street)
    return click_ms(page, "button[value=close]")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=230, help="junctions; 230 gives 529 zones")
    parser.add_argument("--plan", type=Path, help="a plan.json, in place of the made-up county")
    arguments = parser.parse_args()
    if arguments.plan:
        plan = Plan.load(arguments.plan)
    else:
        plan = build_plan(Scenario.load(write_county(RESULTS, arguments.side)))
        plan.save(RESULTS / "plan.json")
    RESULTS.mkdir(parents=True, exist_ok=True)
    file, start = RESULTS / "map.html", time.perf_counter()
    file.write_text(render_page(plan), encoding="utf-8")
    writing_s = time.perf_counter() - start
    with chromium() as browser:
        opening = median(opening_ms(browser, file) for _ in range(3))
        page = open_page(browser, file)
        closings = [closing_ms(page, road.street) for road in reliance(plan)[:10]]
        page.click("#clear")
        sliding = median(page.evaluate(SLIDE, share / 10) for share in range(10))
        choosing = click_ms(page, "#zone-list button")
        assert not page.faults and not page.asked
    lines = sum(len(street.lines) for street in plan.streets)
    print(f"{len(plan.zones)} zones, {len(plan.segments):,} segments, {lines:,} base map lines\n")
    print("| What | Measured | Target |\n|---|---|---|")
    print(f"| Size of map.html | {file.stat().st_size / 1e6:.1f} MB | 15 MB |")
    print(f"| Writing it | {writing_s:.1f} s | |")
    print(f"| Opening it, median of 3 | {opening / 1000:.1f} s | about 3 s |")
    print(
        f"| Closing the {len(closings)} streets that most zones use, one after another, "
        f"median (slowest) | {median(closings):.0f} ms ({max(closings):.0f} ms) | 200 ms |"
    )
    print(f"| Moving the time slider, median | {sliding:.0f} ms | |")
    print(f"| Choosing a zone | {choosing:.0f} ms | |")


if __name__ == "__main__":
    main()
