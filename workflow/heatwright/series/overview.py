"""A table of a run's series: where each came from, what it holds, and what was inferred on the way."""

import numpy as np
import pandas as pd

from heatwright.results import table
from heatwright.series.aggregate import duration_error
from heatwright.series.inputs import Inputs, yearly_factors
from heatwright.series.timeline import Timeline
from heatwright.study import units
from heatwright.study.plausibility import implausible
from heatwright.study.schema import Study
from heatwright.study.series import WEATHER_PREFIX

# Canonical units in which nobody would recognise a value, and those to show instead.
_SHOWN = {"money/kWh": "{}/MWh", "t/kWh": "t/MWh", "kW/m2": "W/m2", "m/h": "m/s"}


def _as_shown(study: Study, inputs: Inputs, name: str) -> tuple[str, np.ndarray]:
    loaded = inputs.series[name]
    unit = next((shown for known, shown in _SHOWN.items() if units.fits(loaded.unit, known)), loaded.unit)
    unit = unit.format(study.currency).replace("money", study.currency)
    values = loaded.values * yearly_factors(study, inputs, name)[0] / units.to_canonical(unit)
    return "°C" if unit == "K" else unit, values


def inputs_table(study: Study, inputs: Inputs, run: str, days: Timeline | None = None) -> pd.DataFrame:
    """The figures are those of the study's first year."""
    rows: list[tuple] = []
    for name, loaded in inputs.series.items():
        unit, values = _as_shown(study, inputs, name)
        error = duration_error(days, loaded.values) if days else np.nan
        is_first_of_weather = name.startswith(WEATHER_PREFIX) and not any(r[1].startswith(WEATHER_PREFIX) for r in rows)
        notes = inputs.weather.notes if inputs.weather and is_first_of_weather else loaded.notes
        if unit == "kW" and name in study.series and study.series[name].file:
            hours = inputs.calendar.hours
            notes = (*notes, f"It adds up to {values.mean() * hours / 1000:,.6g} MWh in {hours:,g} h.")
        figures = values.mean(), values.min(), values.max(), error
        rows.append((run, name, unit, loaded.origin, loaded.generated, *figures, "\n".join(notes)))
    for name, streams in inputs.streams.items():
        loads, origin = streams.rows["heat_kw"], f"{len(streams.rows)} streams"
        rows.append(
            (run, name, "kW", origin, False, loads.mean(), loads.min(), loads.max(), np.nan, "\n".join(streams.notes))
        )
    return table("inputs", rows)


def cautions_table(study: Study, inputs: Inputs, run: str) -> pd.DataFrame:
    """What is allowed but doubtful. Of the series, only loads are judged."""
    loads = [load.series for spec in study.enabled.values() for _, load in spec.loads() if load.series]
    of_loads = [(f"series.{name}", text) for name in dict.fromkeys(loads) for text in inputs.series[name].cautions]
    return table("cautions", [(run, *caution) for caution in (*implausible(study), *of_loads)])


def duration_curves(study: Study, inputs: Inputs, run: str, days: Timeline) -> pd.DataFrame:
    """Each series in falling order, as it is and as the typical days have it, at 101 shares of the time."""
    shares, curves = np.linspace(0, 1, 101), []
    for name in () if days.is_chronological else inputs.series:
        unit, values = _as_shown(study, inputs, name)
        real, modelled = (np.quantile(v, 1 - shares) for v in (values, days.reduce(values)[days.slot_of]))
        curves += [(run, name, unit, *row) for row in zip(shares, real, modelled, strict=True)]
    return table("duration_curves", curves)
