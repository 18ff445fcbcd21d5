"""Schema of `analyses.solar_targets`."""

from typing import Annotated

from pydantic import Field

from heatwright.study.fields import Name, Share, Spec, Temperature, Unit
from heatwright.study.heat import Kelvin

FlowRate = Annotated[float, Field(gt=0), Unit("kW/K")]


class DayPattern(Spec):
    """So many sunny days, then so many shady ones, over and over."""

    sunny: Annotated[int, Field(ge=1, le=366)]
    """Days that each yield as much as the clear day."""
    shady: Annotated[int, Field(ge=0, le=366)]
    """Days that yield nothing."""


class Capture(Spec):
    """The stores and loops for which minimal capture temperatures are drawn."""

    t_melting: Temperature | None = None
    """The temperature of a latent store; by default the highest of the hot water store, or of the collectors."""
    t_release: Temperature | None = None
    """The temperature at which a chemical store gives its heat; `t_melting` by default."""
    dt_reaction: Kelvin = 20.0
    """How much hotter than that a chemical store is charged."""
    collector_flow: FlowRate | None = None
    """The heat capacity flow rate of the collector loop. Without it, the flow follows the demand."""
    supply_flow: FlowRate | None = None
    """The same for the loop from a sensible store to the process."""


class SolarTargets(Spec):
    """A first size for a solar field and its store, without optimising."""

    collector: Name | None = None
    """The `collector` to size, where a run has several."""
    store: Name | None = None
    """The `hot_water_store` to size, where a run has several."""
    t_limit: Temperature | None = None
    """Solar heat takes streams up to this temperature only. By default, as far as the store reaches."""
    pattern: DayPattern | None = None
    """The pattern to size for. By default it is counted from the weather."""
    compare: tuple[DayPattern, ...] = ()
    """Further patterns to size for, beside that one."""
    sunny_above: Share = 0.5
    """A day is sunny if it yields this share of the clear day's heat."""
    spells_covered: Share = 0.5
    """The counted pattern is enough for this share of the weather's sunny spells and the shady ones after them."""
    tolerance: Share = 0.1
    """The error that the time slices may have, as a share of the day's total."""
    heat_price: Annotated[float, Field(ge=0), Unit("money/kWh")] | None = None
    """What the replaced heat costs. By default the fuel of the run's only boiler or hot utility, with its CO2 tax."""
    u: Annotated[float, Field(ge=0, le=0.01), Unit("kW/(m2 K)")] | None = None
    """The store's wall, such as 0.3 W/(m2 K). It gives the losses of a cylinder, instead of `loss_per_hour`."""
    capture: Capture = Field(default_factory=Capture)
    """The settings of the minimal capture temperature curves."""
