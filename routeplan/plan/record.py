"""The base of every part of plan.json, and the kinds of value that they share."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

# To the millisecond, so that sums agree.
Seconds = Annotated[float, Field(ge=0), AfterValidator(lambda value: round(value, 3))]
# Of either sign: negative when it is already too late.
Margin = Annotated[float, AfterValidator(lambda value: round(value, 3) + 0.0)]
Shares = Annotated[dict[str, float], Field(description="Of a zone's vehicles, by route label.")]
Metres = Annotated[float, Field(ge=0), AfterValidator(lambda value: round(value, 1))]
Count = Annotated[float, Field(ge=0), AfterValidator(lambda value: round(value, 3))]
Position = Annotated[tuple[float, float], Field(description="Longitude and latitude.")]
Geometry = Annotated[dict[str, Any], Field(description="A GeoJSON geometry.")]
Polyline = Annotated[str, Field(description="An encoded polyline, to 5 decimals.")]


class Record(BaseModel):
    # Keys that a later release adds within this format are kept, so that saving loses nothing.
    model_config = ConfigDict(
        extra="allow",
        frozen=True,
        allow_inf_nan=False,
        populate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )
