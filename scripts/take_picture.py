"""Take the README's picture, maps/example.png: one zone of the example in its worst case."""

import argparse
import io
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from PIL import Image

from routeplan import Scenario, build_plan
from routeplan.report.page import render_page
from tests.report.page.browser import chromium, open_page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--zone", help="by default, the one that gains most from its routes")
    parser.add_argument("--out", type=Path, default=Path("maps/example.png"))
    arguments = parser.parse_args()
    plan = build_plan(Scenario(example="coquimbo"))
    routed = [zone for zone in plan.zones if zone.routes]
    best = max(routed, key=lambda zone: zone.fastest_route_worst_case_s - zone.worst_case_s)
    view = urlencode({"zone": arguments.zone or best.name, "worst": 1})
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        file = Path(folder, "map.html")
        file.write_text(render_page(plan), encoding="utf-8")
        shot = open_page(browser, file, view, (1360, 840), device_scale_factor=1.5).screenshot()
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(arguments.out, optimize=True)
    print(f"{arguments.out}: {arguments.out.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
