"""How a scenario names its population, and the people that it adds."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from routeplan.errors import InputError
from routeplan.scenario.section import Amount
from routeplan.scenario.sources import PlaceSource, Source


def _service(name: Any) -> str:
    if str(name).strip().lower() != "census":
        raise InputError(f'{name!r} is neither a file nor "census". Check its path.')
    return "census"


class PopulationSource(Source):
    """A file, or the US census. The counts given here hold for each row that gives none."""

    WORDS = "service"

    service: Annotated[Literal["census"], BeforeValidator(_service)] | None = None
    vehicles: Amount | None = None
    households: Amount | None = None
    people: Amount | None = None


class ExtraSource(PlaceSource):
    """Places whose people come on top of the zones': a school, a beach, or new homes."""

    vehicles: Amount | None = None
    households: Amount | None = None
