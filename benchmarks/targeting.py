"""Time pinch analysis, time slices and the tank forecast: `python benchmarks/targeting.py`."""

import platform
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from heatwright.analysis.forecast import equipment, simulate
from heatwright.analysis.forecast_weather import light_and_air, load_factors
from heatwright.analysis.solar_plant import solar_plant
from heatwright.physics import collectors, exchangers, pinch, solar
from heatwright.physics.streams import Stream
from heatwright.physics.tank_forecast import Field, Tank, forecast
from heatwright.pipeline.bundle import examples
from heatwright.series import slices
from heatwright.series.inputs import read_inputs
from heatwright.study.load import load_study, vary


def report(name: str, work: Callable[[], object]) -> None:
    """The best of three runs, in CPU seconds."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    print(f"{name:<58}{min(seconds):8.3f} s")


def random_streams(rng: np.random.Generator, count: int) -> list[Stream]:
    """Every third one is hot."""
    streams = []
    for index, (low, high) in enumerate(np.sort(rng.uniform(10, 130, (count, 2)))):
        ends = (high, low) if index % 3 == 0 else (low, high)
        streams.append(Stream(f"s{index}", *ends, rng.uniform(10, 80), "hot" if index % 3 == 0 else "cold", 5.0))
    return streams


def main() -> None:
    print(f"Python {platform.python_version()} on {platform.machine()}")
    rng = np.random.default_rng(0)
    many = random_streams(rng, 200)
    report("targets and area, 200 streams", lambda: (pinch.targets(many), exchangers.area_target(many, 1.0)))
    day = np.maximum(900 * np.sin(np.linspace(-1, np.pi + 1, 96)), 0) * rng.uniform(0.7, 1, 96)
    report("fewest slices within 10 %, 96 points", lambda: slices.fewest_slices(day, 0.25, 0.1))
    report("slices against error, 96 points", lambda: slices.error_curve(day, 0.25))

    weather, site = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data/723170TYA.CSV", coerce_year=2021)
    weather.index -= pd.Timedelta(hours=1)  # TMY3 stamps the end of each hour
    place = (weather, 1.0, site["latitude"], site["longitude"], 35.0)
    report("PV yield, 8760 hours", lambda: solar.pv_yield(*place))
    light = collectors.effective_irradiance(solar.plane_irradiance(*place), 35, collectors.EVACUATED_TUBE)
    streams, factors = random_streams(rng, 12), rng.uniform(0, 1, (len(light), 12))
    for volume in (100, 5):
        design = (Field(collectors.EVACUATED_TUBE, 1000), Tank(volume, loss_kw_per_k=0.04), 60.0, factors)
        report(
            f"forecast, 8760 hours, 12 varying streams, {volume} m3 tank",
            lambda design=design: forecast(light, weather["temp_air"], 1.0, streams, *design),
        )
    report("forecast of hospital_solar, from its weather year's file", hospital_forecast())


def hospital_forecast() -> Callable[[], object]:
    """All that `heatwright forecast` does between reading the study and writing its files."""
    study = vary(load_study(examples()["hospital_solar"]), "weather_year")
    inputs = read_inputs(study)
    plant = solar_plant(study, inputs, None, None, "")

    def work() -> object:
        weather, _ = light_and_air(plant, inputs, study.site.weather.file, {}, None, None)
        factors = load_factors(plant, inputs, weather.edges[0], weather.edges[-1], None)
        return simulate(plant, *equipment(plant, 6000, 75), 75.0, weather, factors)

    return work


if __name__ == "__main__":
    main()
