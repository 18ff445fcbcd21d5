"""Solar heat collectors, per m² of the area that their test report refers to."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.physics.checks import require_between, require_efficiency, require_positive
from heatwright.physics.solar import diffuse_incidence

Values = TypeVar("Values", float, np.ndarray, pd.Series)


@dataclass(frozen=True)
class Collector:
    """The curve of ISO 9806: `eta0`, `a1` in W/(m² K) and `a2` in W/(m² K²), on the mean fluid temperature.

    `iam_50` is the incidence angle modifier at 50°. For tubes, give the product of the transversal and longitudinal
    modifiers at equal angles. `field_factor` is the share of the heat that is left after the field's pipes.
    """

    eta0: float
    a1: float
    a2: float = 0.0
    iam_50: float = 1.0
    field_factor: float = 1.0

    def __post_init__(self) -> None:
        require_efficiency("eta0", self.eta0)
        require_between("a1", self.a1, 0, 50)
        require_between("a2", self.a2, 0, 1)
        require_between("the incidence angle modifier at 50°", self.iam_50, 0.55, 1)
        require_efficiency("the field factor", self.field_factor)


# Single glazing, from Wallerand et al., Table C.8. Their exponent of 2.40 is a modifier of 0.84 at 50°.
FLAT_PLATE = Collector(eta0=0.74, a1=3.594, a2=0.00864, iam_50=0.84, field_factor=0.97)
# The curve is from Nemet 2014. The modifier and the field factor are assumptions.
EVACUATED_TUBE = Collector(eta0=0.76, a1=1.53, a2=0.0003, iam_50=0.93, field_factor=0.97)


def incidence_modifier(incidence: np.ndarray | pd.Series | float, iam_50: float) -> np.ndarray:
    """Ambrosetti's 1 - tan^a(angle / 2), with the exponent that gives `iam_50` at 50°. It is 0 from 90° on."""
    angle = np.minimum(np.abs(np.asarray(incidence, dtype=float)), 90)
    if iam_50 >= 1:
        return np.where(angle < 90, 1.0, 0.0)
    exponent = np.log(1 - iam_50) / np.log(np.tan(np.radians(25)))
    return np.where(angle < 90, 1 - np.tan(np.radians(angle / 2)) ** exponent, 0.0)


def effective_irradiance(plane: pd.DataFrame, tilt: float, collector: Collector) -> pd.Series:
    """The light at normal incidence, in W/m², that is worth as much as `plane` (from `plane_irradiance`)."""
    sky, ground = incidence_modifier(np.array(diffuse_incidence(tilt)), collector.iam_50)
    beam = incidence_modifier(plane["incidence"], collector.iam_50)
    return plane["beam"] * beam + plane["sky"] * sky + plane["ground"] * ground


def useful_heat(irradiance: Values, temp_air: Values | float, t_mean: Values | float, collector: Collector) -> Values:
    """Heat in kW/m² from effective irradiance in W/m², at a mean fluid temperature in °C.

    The pump stops in the dark and when the losses exceed the gain, so the result is never negative.
    """
    excess = t_mean - temp_air
    gain = collector.eta0 * irradiance - collector.a1 * excess - collector.a2 * np.maximum(excess, 0) ** 2
    return np.maximum(gain, 0) * (irradiance > 0) * collector.field_factor / 1000


def collector_yield(
    plane: pd.DataFrame, temp_air: pd.Series, tilt: float, t_mean: float | pd.Series, collector: Collector
) -> pd.Series:
    """Heat in kW/m² of a fixed collector. As in ISO 9806, the modifiers reduce the light and not the heat loss."""
    return useful_heat(effective_irradiance(plane, tilt, collector), temp_air, t_mean, collector).rename("heat")


def outlet_temperature(
    irradiance: Values, temp_air: Values | float, t_in: Values | float, flow_kw_per_k_m2: float, collector: Collector
) -> Values:
    """The outlet temperature in °C at a heat capacity flow rate per m². It equals `t_in` when the pump stops.

    With x the mean fluid temperature above the air, the fluid takes 2 C (x - x_in) and the collector gives
    eta0 G - a1 x - a2 x². This is that quadratic's root, in the form that stays exact as a2 goes to 0.
    """
    require_positive("the collector's flow", flow_kw_per_k_m2)
    uptake = 2000 * flow_kw_per_k_m2 / collector.field_factor
    constant = collector.eta0 * irradiance + uptake * (t_in - temp_air)
    linear = collector.a1 + uptake
    excess = 2 * constant / (linear + (linear**2 + 4 * collector.a2 * constant * (constant > 0)) ** 0.5)
    rise = 2 * (excess + temp_air - t_in)
    return t_in + rise * (rise > 0) * (irradiance > 0)


def concentrating_yield(
    dni: pd.Series,
    electric_efficiency: float = 0.25,
    primary_efficiency: float = 0.5,
    secondary_efficiency: float = 0.05,
    electric_factor: float = 0.9,
    field_factor: float = 0.9,
) -> pd.DataFrame:
    """`electricity`, `primary_heat` and `secondary_heat` in kW/m² of a PV-thermal dish that tracks on two axes.

    `dni` is in W/m², from `direct_normal`. The primary heat cools the cells and the hotter secondary heat the optics.
    At high concentration the losses are too small to depend on the weather (Wallerand et al., Appendix C.3).
    """
    shares = {"electricity": electric_efficiency, "primary_heat": primary_efficiency}
    shares["secondary_heat"] = secondary_efficiency
    for name, share in shares.items():
        require_between(f"the efficiency for {name.replace('_', ' ')}", share, 0, 1)
    require_efficiency("the electric factor", electric_factor)
    require_efficiency("the field factor", field_factor)
    if sum(shares.values()) > 1:
        raise InputError(f"the dish's efficiencies add up to {sum(shares.values()):g}", "Their sum cannot exceed 1.")
    beam = dni.clip(lower=0) / 1000
    return pd.DataFrame(
        {
            name: beam * share * (electric_factor if name == "electricity" else field_factor)
            for name, share in shares.items()
        }
    )
