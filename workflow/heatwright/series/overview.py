"""A table of a run's series: where each came from, what it holds, and what was inferred on the way."""

import numpy as np
import pandas as pd

from heatwright.results import table
from heatwright.series.aggregate import duration_error
from heatwright.series.inputs import Inputs, yearly_factors
from heatwright.series.timeline import Timeline
from heatwright.study import units
from heatwright.study.schema import Study
from heatwright.study.series import WEATHER_PREFIX

# Canonical units in which nobody would recognise a value, and those to show instead.
_SHOWN = {"money/kWh": "{}/MWh", "t/kWh": "t/MWh", "kW/m2": "W/m2", "m/h": "m/s"}


def inputs_table(study: Study, inputs: Inputs, run: str, days: Timeline | None = None) -> pd.DataFrame:
    """The figures are those of the study's first year."""
    rows: list[tuple] = []
    for name, loaded in inputs.series.items():
        unit = next((shown for known, shown in _SHOWN.items() if units.fits(loaded.unit, known)), loaded.unit)
        unit = unit.format(study.currency).replace("money", study.currency)
        values = loaded.values * yearly_factors(study, inputs, name)[0] / units.to_canonical(unit)
        error = duration_error(days, loaded.values) if days else np.nan
        is_first_of_weather = name.startswith(WEATHER_PREFIX) and not any(r[1].startswith(WEATHER_PREFIX) for r in rows)
        notes = inputs.weather.notes if inputs.weather and is_first_of_weather else loaded.notes
        figures = values.mean(), values.min(), values.max(), error
        rows.append(
            (run, name, "°C" if unit == "K" else unit, loaded.origin, loaded.generated, *figures, "\n".join(notes))
        )
    return table("inputs", rows)
