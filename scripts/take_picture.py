"""Take the README's picture, maps/example.png: the town plan of `--example coquimbo --divide`."""

import argparse
import io
import tempfile
from pathlib import Path

from PIL import Image

from routeplan import Plan, Scenario, build_plan
from routeplan.report.page import render_page
from tests.report.page.browser import chromium, open_page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plan", type=Path, help="a plan.json, to save building it again")
    parser.add_argument("--out", type=Path, default=Path("maps/example.png"))
    arguments = parser.parse_args()
    if arguments.plan:
        plan = Plan.load(arguments.plan)
    else:
        plan = build_plan(Scenario(example="coquimbo", divide=True))
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        file = Path(folder, "map.html")
        file.write_text(render_page(plan), encoding="utf-8")
        shot = open_page(browser, file, "", (1400, 920), device_scale_factor=1.5).screenshot()
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(method=Image.Quantize.FASTOCTREE).save(arguments.out, optimize=True)
    print(f"{arguments.out}: {arguments.out.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
