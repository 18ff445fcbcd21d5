"""Sunlight on a tilted plane, and the yield of photovoltaic modules.

A weather frame has a timezone-aware index of interval starts and the interval means `ghi`, `dni`, `dhi` (W/m²),
`temp_air` (°C) and optionally `wind_speed` (m/s). Angles are in degrees; azimuth 180 is south and 90 is east.
"""

from typing import Literal

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.physics.checks import require_between, require_positive

SkyModel = Literal["perez", "haydavies", "isotropic"]

LONGEST_STEP_H = 3.0
_STC_IRRADIANCE = 1000.0
_NOCT_WIND_M_S = 1.0
# Weather files give the wind at 10 m. At a module it is about half of that (Gilman et al. 2018, NREL/TP-6A20-67399).
_WIND_AT_MODULE = 0.51


def sun_position(starts: pd.DatetimeIndex, step_hours: float, latitude: float, longitude: float) -> pd.DataFrame:
    """The sun's apparent `zenith` and `azimuth` in the middle of each interval's sunlit part, and that part's share.

    In the hour of sunrise the sun may be below the horizon at mid-interval, although light was measured.
    """
    from pvlib.solarposition import ephemeris

    _check_site(starts, step_hours, latitude, longitude)
    step = pd.Timedelta(hours=step_hours)
    first, last = (
        ephemeris(times, latitude, longitude)["apparent_elevation"].to_numpy() for times in (starts, starts + step)
    )
    crosses = (first > 0) != (last > 0)
    crossing = np.divide(first, first - last, out=np.zeros(len(starts)), where=crosses)
    begin = np.where(crosses & (last > 0), crossing, 0.0)
    end = np.where(crosses & (first > 0), crossing, 1.0)
    sun = ephemeris(starts + pd.to_timedelta((begin + end) / 2 * step_hours, unit="h"), latitude, longitude)
    zenith = sun["apparent_zenith"].to_numpy()
    sunlit_share = np.where(zenith < 90, end - begin, 0.0)
    return pd.DataFrame(
        {"zenith": zenith, "azimuth": sun["azimuth"].to_numpy(), "sunlit_share": sunlit_share}, index=starts
    )


def direct_normal(weather: pd.DataFrame, step_hours: float, latitude: float, longitude: float) -> pd.Series:
    """The beam in W/m² on a surface that follows the sun on two axes, limited as in `plane_irradiance`."""
    sun = sun_position(pd.DatetimeIndex(weather.index), step_hours, latitude, longitude)
    return _possible_beam(weather, sun).rename("dni")


def plane_irradiance(
    weather: pd.DataFrame,
    step_hours: float,
    latitude: float,
    longitude: float,
    tilt: float,
    azimuth: float = 180.0,
    albedo: float = 0.2,
    sky_model: SkyModel = "perez",
) -> pd.DataFrame:
    """`beam`, `sky`, `ground` and `total` irradiance in W/m² on a plane, with the beam's `incidence` angle.

    The beam never exceeds what the horizontal measurements or the sunlit part of the interval allow, and the rest of
    `ghi` counts as diffuse. So a flat plane receives `ghi`, and a low sun cannot multiply a measuring error.
    Sky models: Perez et al. 1990, Hay and Davies 1980, or Liu and Jordan's isotropic sky, all through pvlib.
    """
    from pvlib import irradiance

    require_between("the tilt", tilt, 0, 90)
    require_between("the azimuth", azimuth, 0, 360, "Give degrees from north: 90 is east, 180 south, 270 west.")
    require_between("the albedo", albedo, 0, 1)
    sun = sun_position(pd.DatetimeIndex(weather.index), step_hours, latitude, longitude)
    ghi, dni = _column(weather, "ghi").clip(lower=0), _possible_beam(weather, sun)
    dhi = (ghi - dni * np.cos(np.radians(sun["zenith"]))).clip(lower=0)
    incidence = irradiance.aoi(tilt, azimuth, sun["zenith"], sun["azimuth"])
    plane = pd.DataFrame(
        {
            "beam": dni * np.cos(np.radians(incidence)).clip(lower=0),
            "sky": _sky_diffuse(tilt, azimuth, sun, ghi, dni, dhi, sky_model),
            "ground": irradiance.get_ground_diffuse(tilt, ghi, albedo),
        }
    )
    return plane.assign(total=plane.sum(axis=1), incidence=incidence)


def diffuse_incidence(tilt: float) -> tuple[float, float]:
    """The beam angles that are equivalent to sky light and to ground light (Brandemuehl and Beckman 1980)."""
    return 59.7 - 0.1388 * tilt + 0.001497 * tilt**2, 90 - 0.5788 * tilt + 0.002693 * tilt**2


def cell_temperature(
    irradiance: pd.Series,
    temp_air: pd.Series,
    wind_speed: pd.Series | float = _NOCT_WIND_M_S,
    noct: float = 45.0,
    module_efficiency: float = 0.2,
) -> pd.Series:
    """Cell temperature in °C from the nominal operating cell temperature and the wind at the module.

    Duffie and Beckman, Solar Engineering of Thermal Processes, eq. 23.3.4, with a transmittance-absorptance of 0.9.
    """
    cooling = 9.5 / (5.7 + 3.8 * wind_speed)
    return temp_air + irradiance / 800 * (noct - 20) * cooling * (1 - module_efficiency / 0.9)


def low_light_factor(irradiance: pd.Series, efficiency_at_200: float = 0.97) -> pd.Series:
    """Efficiency relative to that at 1000 W/m², through the data sheet's value at 200 W/m².

    A cell's voltage, and so its efficiency, falls with the logarithm of the light.
    """
    dimness = np.log(irradiance.clip(1e-3, _STC_IRRADIANCE) / _STC_IRRADIANCE) / np.log(0.2)
    return (1 - (1 - efficiency_at_200) * dimness).clip(lower=0)


def pv_yield(
    weather: pd.DataFrame,
    step_hours: float,
    latitude: float,
    longitude: float,
    tilt: float,
    azimuth: float = 180.0,
    albedo: float = 0.2,
    sky_model: SkyModel = "perez",
    *,
    losses: float = 0.14,
    temperature_coefficient: float = -0.004,
    noct: float = 45.0,
    efficiency_at_200: float = 0.97,
    module_efficiency: float = 0.2,
) -> pd.Series:
    """AC power in kW per kW peak of fixed, unshaded modules.

    Reflection at the glass, cell temperature (`temperature_coefficient` per K) and low light are computed.
    `losses` is the share lost to all else: inverter, cables, soiling, mismatch and ageing.
    """
    from pvlib.iam import physical

    require_between("the PV losses", losses, 0, 1)
    require_between("the temperature coefficient", temperature_coefficient, -0.02, 0, "Write -0.4 %/K as -0.004.")
    require_between("the nominal operating cell temperature", noct, 20, 100)
    require_between("the relative efficiency at 200 W/m²", efficiency_at_200, 0.5, 1.05)
    require_between("the module efficiency", module_efficiency, 0, 0.5)
    plane = plane_irradiance(weather, step_hours, latitude, longitude, tilt, azimuth, albedo, sky_model)
    sky_angle, ground_angle = diffuse_incidence(tilt)
    absorbed = (
        plane["beam"] * physical(plane["incidence"])
        + plane["sky"] * physical(sky_angle)
        + plane["ground"] * physical(ground_angle)
    )
    t_cell = cell_temperature(plane["total"], _column(weather, "temp_air"), _wind(weather), noct, module_efficiency)
    efficiency = low_light_factor(absorbed, efficiency_at_200) * (1 + temperature_coefficient * (t_cell - 25))
    return (absorbed / _STC_IRRADIANCE * efficiency * (1 - losses)).clip(lower=0).rename("pv")


def _check_site(starts: pd.DatetimeIndex, step_hours: float, latitude: float, longitude: float) -> None:
    require_positive("the step length", step_hours)
    require_between("the latitude", latitude, -90, 90)
    require_between("the longitude", longitude, -180, 180)
    if starts.tz is None:
        raise InputError("the weather's times have no time zone", "Give them one: the sun's place depends on it.")
    if step_hours > LONGEST_STEP_H:
        raise InputError(
            f"the weather has steps of {step_hours:g} h, too long to place the sun",
            f"Use weather with steps of at most {LONGEST_STEP_H:g} h, and average the yield afterwards.",
        )


def _column(weather: pd.DataFrame, name: str) -> pd.Series:
    if name not in weather:
        raise InputError(f"the weather has no '{name}'", "It needs ghi, dni, dhi and temp_air.")
    missing = ~np.isfinite(weather[name])
    if missing.any():
        raise InputError(f"the weather has no '{name}' at {missing.idxmax()}", "Fill the gap.")
    return weather[name].astype(float)


def _wind(weather: pd.DataFrame) -> pd.Series | float:
    if "wind_speed" not in weather:
        return _NOCT_WIND_M_S
    return (weather["wind_speed"].clip(lower=0) * _WIND_AT_MODULE).fillna(_NOCT_WIND_M_S)


def _possible_beam(weather: pd.DataFrame, sun: pd.DataFrame) -> pd.Series:
    from pvlib.irradiance import get_extra_radiation

    on_horizontal = (_column(weather, "ghi") - _column(weather, "dhi").clip(lower=0)).clip(lower=0)
    from_horizontal = on_horizontal / np.cos(np.radians(sun["zenith"])).clip(lower=1e-6)
    from_space = get_extra_radiation(sun.index) * sun["sunlit_share"]
    return _column(weather, "dni").clip(lower=0, upper=np.minimum(from_horizontal, from_space))


def _sky_diffuse(
    tilt: float, azimuth: float, sun: pd.DataFrame, ghi: pd.Series, dni: pd.Series, dhi: pd.Series, model: SkyModel
) -> pd.Series:
    from pvlib import irradiance

    if model not in ("perez", "haydavies", "isotropic"):
        raise InputError(f"'{model}' is not a sky model", "Choose from: perez, haydavies, isotropic.")
    in_space = irradiance.get_extra_radiation(sun.index)
    sky = irradiance.get_sky_diffuse(
        tilt, azimuth, sun["zenith"], sun["azimuth"], dni, ghi, dhi, dni_extra=in_space, model=model
    )
    # The brightening around the sun is divided by the sine of its height, which means nothing near the horizon.
    return sky.where((sun["zenith"] < 85) & (dhi > 0), irradiance.isotropic(tilt, dhi))
