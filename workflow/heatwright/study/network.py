"""Schema of the exchanger network that `heat.recovery: network` designs."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from heatwright.study.fields import Name, Spec, Unit, as_list

Names = Annotated[tuple[str, ...], BeforeValidator(as_list), Field(min_length=1)]


class Match(Spec):
    """Two sides, each named by a stream, a line or a component, or as `component.stream`."""

    hot: Names
    """What gives the heat: one name or several."""
    cold: Names
    """What takes the heat: one name or several."""


class ExistingExchanger(Match):
    """An exchanger that is there, and free. A side is one stream, one line, or the utilities that take turns on it."""

    area: Annotated[float, Field(gt=0), Unit("m2")]
    """Its area, in counter-current flow."""
    stage: Annotated[int, Field(ge=1)] | None = None
    """Its stage, from the hot end. By default 1, or the stream's end if one side is a utility."""
    enlarge: bool = True
    """Area may be added, at the cost of a new exchanger of that area."""


class NetworkSettings(Spec):
    """The superstructure from which exchangers are chosen."""

    stages: Annotated[int, Field(ge=1, le=10)] = 2
    """How many exchangers a stream can pass one after another, before its last heater or cooler."""
    existing: dict[Name, ExistingExchanger] = Field(default_factory=dict)
    """The exchangers that are there, by name."""
    forbidden: tuple[Match, ...] = ()
    """Pairs that no exchanger may join."""
    new: bool = True
    """False allows no new exchanger and no added area."""
    loads: Literal["auto", "by_state", "by_step"] = "auto"
    """`by_state` runs the exchangers alike whenever the same streams flow, and `by_step` lets them follow prices and
    sun. `auto` is `by_step` if several utilities can heat, several can cool, or a stream is optional."""
