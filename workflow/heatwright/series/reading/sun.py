"""The sun as a witness for a weather file's clock, and as the link between its kinds of irradiance."""

import numpy as np
import pandas as pd

from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.series.reading.timing import Timing

_SAMPLES = 6
# Near the horizon a small error in time would turn into a huge beam. Both bounds are about what a clear sky gives.
_MOST_BEAM, _MOST_BEAM_PER_COSINE = 1100.0, 6000.0


def _day_of_year(instants: np.ndarray) -> np.ndarray:
    return np.asarray(pd.DatetimeIndex(instants.astype("datetime64[s]")).dayofyear)


def _hour_angle(instants: np.ndarray, longitude: float) -> np.ndarray:
    from pvlib.solarposition import equation_of_time_spencer71

    solar_time = instants % DAY + longitude * 240 + 60 * equation_of_time_spencer71(_day_of_year(instants))
    return 2 * np.pi * (solar_time / DAY - 0.5)


def seconds_after_noon(timing: Timing, irradiance: np.ndarray, longitude: float) -> float:
    """How long after solar noon the sunshine is centred. Over some weeks it is near zero, if the clock is right."""
    angle = _hour_angle((timing.starts + timing.ends) // 2, longitude)
    return float(np.angle(np.nansum(irradiance * np.exp(1j * angle))) / (2 * np.pi) * DAY)


def _sun_height(timing: Timing, latitude: float, longitude: float) -> tuple[np.ndarray, np.ndarray]:
    """For each interval, the mean cosine of the zenith angle with night as zero, and the share with the sun up."""
    from pvlib.solarposition import ephemeris

    shares = (np.arange(_SAMPLES)[:, None] + 0.5) / _SAMPLES
    instants = (timing.starts + shares * (timing.ends - timing.starts)).ravel()
    zenith = ephemeris(pd.to_datetime(instants.round(), unit="s", utc=True), latitude, longitude)["apparent_zenith"]
    cosines = np.maximum(np.cos(np.radians(zenith.to_numpy())), 0).reshape(_SAMPLES, -1)
    return cosines.mean(axis=0), (cosines > 0).mean(axis=0)


def complete_irradiance(
    known: dict[str, np.ndarray], timing: Timing, latitude: float, longitude: float
) -> tuple[dict[str, np.ndarray], list[str]]:
    """ghi, dni and dhi from any two of them or from ghi alone, and a note. All are means over their intervals."""
    if known.keys() >= {"ghi", "dni", "dhi"} or timing.step > HOUR or not ("ghi" in known or len(known) == 2):
        return known, []
    cosine, sun_up = _sun_height(timing, latitude, longitude)
    cosine_by_day = cosine / np.maximum(sun_up, 1e-9)
    if "dni" in known:
        beam = known["dni"] * cosine_by_day
        derived = {"dhi": np.maximum(known["ghi"] - beam, 0)} if "ghi" in known else {"ghi": known["dhi"] + beam}
        return known | derived, [f"Derived {next(iter(derived))} from the other two and the sun's height."]
    ghi, note = known["ghi"], "Derived dni from the beam on the horizontal and the sun's height."
    if "dhi" in known:
        dhi = known["dhi"]
    else:
        from pvlib.irradiance import erbs

        dhi = erbs(ghi, np.degrees(np.arccos(cosine)), _day_of_year(timing.starts))["dhi"]
        note = "Estimated dni and dhi from ghi with the Erbs model."
    most = np.minimum(_MOST_BEAM, _MOST_BEAM_PER_COSINE * cosine_by_day) * sun_up
    dni = np.clip((ghi - dhi) / np.maximum(cosine_by_day, 1e-9), 0, most)
    return {"ghi": ghi, "dni": dni, "dhi": ghi - dni * cosine_by_day}, [note]
