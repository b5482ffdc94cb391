"""The files that `simulate --engine sumo` runs, to keep."""

from routeplan.simulation.sumo_files import write_sumo

__all__ = ["write_sumo"]
