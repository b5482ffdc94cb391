"""How a scenario names a file of arrival times."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator

from routeplan.scenario.arrival.times import Moment, parse_moment, parse_unit
from routeplan.scenario.section import ANY_CASE, Amount, Positive, Text
from routeplan.scenario.sources import Source

_WIDEST_BUFFER_M = 10_000

OrderTime = Annotated[
    Moment,
    PlainValidator(lambda value: parse_moment(value)),
    PlainSerializer(lambda moment: moment if isinstance(moment, float) else str(moment)),
]


class ArrivalSource(Source):
    """A raster of times, shapes with times, or a folder of depth grids."""

    name: Text | None = None
    unit: Annotated[str, BeforeValidator(parse_unit)] | None = None  # of bare numbers
    buffer_m: Annotated[Amount, Field(le=_WIDEST_BUFFER_M)] = 0.0
    nodata: float | None = None  # a raster's value for "never", beside any that it declares
    depth_unit: Annotated[Literal["m", "cm", "ft"], ANY_CASE] | None = None
    depth_m: Positive | None = None  # of water that stops a car or a walker
