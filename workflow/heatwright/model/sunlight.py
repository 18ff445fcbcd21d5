"""Applies the solar physics to a run's weather."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heatwright.model.context import Context
from heatwright.physics import collectors
from heatwright.study.components.solar import Collector, Tilted


def curve_of(spec: Collector) -> collectors.Collector:
    in_watts = {key: 1000 * value for key in ("a1", "a2") if (value := getattr(spec, key)) is not None}
    plain = {key: value for key in ("eta0", "iam_50", "field_factor") if (value := getattr(spec, key)) is not None}
    defaults = collectors.FLAT_PLATE if spec.kind == "flat_plate" else collectors.EVACUATED_TUBE
    return replace(defaults, **in_watts, **plain)


def from_sun(physics: Callable[..., pd.Series], context: Context, **parameters: Any) -> np.ndarray:
    """A yield by step. It is computed once for each weather year, since sweeps and audits ask for it again."""
    inputs, weather = context.inputs, context.inputs.weather
    assert weather is not None
    key = repr((physics.__qualname__, parameters))
    if key not in inputs.derived:
        place = (weather.frame, inputs.weather_step_hours, weather.latitude, weather.longitude)
        inputs.derived[key] = physics(*place, **parameters).to_numpy()
    return context.from_weather(inputs.derived[key])


def on_plane(physics: Callable[..., pd.Series], spec: Tilted, context: Context, **parameters: Any) -> np.ndarray:
    weather = context.inputs.weather
    assert weather is not None and weather.latitude is not None
    azimuth = spec.azimuth_at(weather.latitude)
    return from_sun(physics, context, tilt=spec.tilt, azimuth=azimuth, albedo=spec.albedo, **parameters)
