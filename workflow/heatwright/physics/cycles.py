"""Vapour compression cycles: fluid states from CoolProp, and coefficients of performance.

Temperatures are in °C, pressures in bar and enthalpies in kJ/kg, so a flow in kg/s gives kW.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from heatwright.errors import InputError, suggest
from heatwright.physics.checks import ZERO_CELSIUS_K, require_efficiency, require_not_negative, require_positive

# A level has one temperature, so a blend must boil over no more than this.
LARGEST_GLIDE_K = 1.0


@dataclass(frozen=True)
class CycleStates:
    """A fluid at rising saturation levels. Matrices are indexed [suction level, discharge level].

    A compressor draws saturated vapour. Entries are NaN unless the discharge level is the higher one.
    """

    fluid: str
    temperature: np.ndarray
    pressure_bar: np.ndarray
    h_liquid: np.ndarray
    h_vapour: np.ndarray
    t_subcooled: np.ndarray
    h_subcooled: np.ndarray
    t_discharge: np.ndarray
    h_discharge: np.ndarray

    @property
    def work(self) -> np.ndarray:
        """Compressor work in kJ/kg."""
        return self.h_discharge - self.h_vapour[:, None]

    @property
    def superheat(self) -> np.ndarray:
        """Discharge enthalpy above saturated vapour. It is negative where compression ends wet, as for pentane."""
        return self.h_discharge - self.h_vapour[None, :]


def cycle_states(
    fluid: str, levels: Sequence[float], isentropic_efficiency: float, subcooling: float | Sequence[float] = 0.0
) -> CycleStates:
    """The states of a heat pump superstructure. `subcooling` is in K, for all levels or for each as given."""
    require_efficiency("the isentropic efficiency", isentropic_efficiency)
    if len(levels) < 2 or len(set(levels)) < len(levels):
        raise InputError(
            f"the levels {[float(level) for level in levels]} leave a compressor no lift",
            "Give at least two saturation temperatures, each once.",
        )
    state = _Fluid(fluid)
    order = np.argsort(levels)
    temperature = np.asarray(levels, dtype=float)[order]
    below = np.broadcast_to(np.asarray(subcooling, dtype=float), len(levels))[order]
    pressure, h_liquid, h_vapour, entropy = np.array([state.saturated(t) for t in temperature]).T
    h_subcooled = np.array([state.subcooled(t, dt) for t, dt in zip(temperature, below, strict=True)])
    t_discharge, h_discharge = np.full((2, len(levels), len(levels)), np.nan)
    for low, high in combinations(range(len(levels)), 2):
        ideal = state.enthalpy_at(pressure[high], entropy[low])
        h_discharge[low, high] = h_vapour[low] + (ideal - h_vapour[low]) / isentropic_efficiency
        t_discharge[low, high] = state.temperature_at(pressure[high], h_discharge[low, high])
    return CycleStates(
        state.name,
        temperature,
        pressure,
        h_liquid,
        h_vapour,
        temperature - below,
        h_subcooled,
        t_discharge,
        h_discharge,
    )


def carnot_cop(t_source: ArrayLike, t_sink: ArrayLike, carnot_share: float, min_lift: float = 10.0) -> np.ndarray:
    """A share of the Carnot COP for heating. A lift below `min_lift` (K) counts as `min_lift`, so the COP stays finite.

    The COP is at least 1, since the work itself ends up as heat.
    """
    require_efficiency("the Carnot share", carnot_share)
    require_positive("the minimum lift", min_lift)
    source, sink = (np.asarray(t, dtype=float) + ZERO_CELSIUS_K for t in (t_source, t_sink))
    if not all(np.all(np.isfinite(kelvin) & (kelvin > 0)) for kelvin in (source, sink)):
        raise InputError("a source or sink temperature is missing or below absolute zero", "Give it in °C.")
    lift = np.maximum(sink - source, min_lift)
    return np.maximum(carnot_share * sink / lift, 1.0)


class _Fluid:
    """CoolProp's state object in this module's units, with its failures as input errors."""

    def __init__(self, name: str) -> None:
        from CoolProp import CoolProp

        self._library: Any = CoolProp
        self.name = _known_fluid(name)
        self._state = self._library.AbstractState("HEOS", self.name)
        self._t_lowest = max(self._state.Ttriple(), self._state.Tmin()) - ZERO_CELSIUS_K
        self._t_critical = self._state.T_critical() - ZERO_CELSIUS_K

    def saturated(self, temperature: float) -> tuple[float, float, float, float]:
        """Pressure, liquid enthalpy, vapour enthalpy and vapour entropy."""
        self._check_liquid(temperature)
        self._update("QT", 1, temperature + ZERO_CELSIUS_K)
        pressure, h_vapour, entropy = self._state.p(), self._state.hmass(), self._state.smass()
        self._update("PQ", pressure, 0)
        glide = temperature + ZERO_CELSIUS_K - self._state.T()
        if glide > LARGEST_GLIDE_K:
            raise InputError(
                f"{self.name} boils over a range of {glide:.1f} K, but a level has one temperature",
                "Choose a pure fluid or a blend with little glide.",
            )
        return pressure / 1e5, self._state.hmass() / 1e3, h_vapour / 1e3, entropy

    def subcooled(self, t_saturation: float, subcooling: float) -> float:
        require_not_negative("the subcooling", subcooling)
        pressure, h_liquid, _, _ = self.saturated(t_saturation)
        self._check_liquid(t_saturation - subcooling)
        if not subcooling:
            return h_liquid
        # Close to saturation CoolProp cannot tell the phase from pressure and temperature.
        self._state.specify_phase(self._library.iphase_liquid)
        self._update("PT", pressure * 1e5, t_saturation - subcooling + ZERO_CELSIUS_K)
        self._state.unspecify_phase()
        return min(self._state.hmass() / 1e3, h_liquid)

    def enthalpy_at(self, pressure_bar: float, entropy: float) -> float:
        self._update("PSmass", pressure_bar * 1e5, entropy)
        return self._state.hmass() / 1e3

    def temperature_at(self, pressure_bar: float, enthalpy: float) -> float:
        self._update("HmassP", enthalpy * 1e3, pressure_bar * 1e5)
        return self._state.T() - ZERO_CELSIUS_K

    def _check_liquid(self, temperature: float) -> None:
        if not temperature < self._t_critical:
            raise InputError(
                f"{self.name} cannot condense at {temperature:g} °C: its critical point is {self._t_critical:.1f} °C",
                "Lower the level, or choose a fluid with a higher critical temperature.",
            )
        if temperature < self._t_lowest - 1e-9:
            raise InputError(
                f"{self.name} is not liquid at {temperature:g} °C: its triple point is {self._t_lowest:.2f} °C",
                "Raise the level, or choose another fluid.",
            )

    def _update(self, inputs: str, first: float, second: float) -> None:
        try:
            self._state.update(getattr(self._library, f"{inputs}_INPUTS"), first, second)
        except ValueError as error:
            raise InputError(
                f"a state of {self.name} lies outside its property data (CoolProp: {error!s:.120})",
                "Narrow the range of levels, or keep further from the critical point.",
            ) from None


@cache
def _known_fluid(name: str) -> str:
    """CoolProp's name for a fluid, whatever the letter case and hyphens, as in 'R-717' or 'ammonia'."""
    from CoolProp import CoolProp

    spellings = {
        alias: fluid for fluid in CoolProp.FluidsList() for alias in (fluid, *CoolProp.get_aliases(fluid)) if alias
    }
    known = {alias.lower().replace("-", ""): fluid for alias, fluid in spellings.items()}
    fluid = spellings.get(name) or known.get(name.strip().lower().replace("-", ""))
    if fluid is None:
        raise InputError(f"'{name}' is not a known fluid", suggest(name, spellings))
    return fluid
