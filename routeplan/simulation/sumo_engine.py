"""Driving a plan in SUMO's mesoscopic model, from the same files that `--export sumo` writes."""

import math
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from routeplan.errors import RouteplanError
from routeplan.plan.document import PlanDocument
from routeplan.progress import step
from routeplan.simulation.streams import departures, traffic_of
from routeplan.simulation.sumo_files import CONFIGURATION, write_sumo

TRIPS = "trips.xml"


def drive(plan: PlanDocument, limit_s: float) -> list[float]:
    """When each vehicle is safe, in order; infinite for those that are not by the limit."""
    _, streams = traffic_of(plan)
    command = [_program(), "-c", CONFIGURATION, "--tripinfo-output", TRIPS]
    command += ["--end", f"{limit_s:.0f}", "--no-step-log", "--no-warnings", "-X", "never"]
    with tempfile.TemporaryDirectory() as folder:
        write_sumo(plan, Path(folder))
        step("Simulating in SUMO")
        try:
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        except OSError as error:
            raise RouteplanError(f"SUMO would not start: {error}. Install it again.") from error
        except subprocess.CalledProcessError as error:
            reason = error.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise RouteplanError(
                f"SUMO stopped with status {error.returncode}. {reason}"
            ) from error
        trips = ElementTree.iterparse(Path(folder, TRIPS))
        times_s = [float(trip.attrib["arrival"]) for _, trip in trips if trip.tag == "tripinfo"]
    return sorted(times_s) + [math.inf] * (len(departures(plan, streams)) - len(times_s))


def _program() -> str:
    try:
        from sumo import SUMO_HOME
    except ImportError as error:
        raise RouteplanError(
            'Simulating with this engine needs SUMO. In a clone of routeplan: pip install ".[sumo]"'
        ) from error
    return str(Path(SUMO_HOME, "bin", "sumo"))
