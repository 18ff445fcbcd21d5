"""A record's values as rates: counters become differences, and amounts per interval become power or flow."""

from dataclasses import replace

import numpy as np

from heatwright.errors import InputError, located
from heatwright.series.quantities import Conversion
from heatwright.series.reading.record import Record
from heatwright.series.reading.stamps import HOUR
from heatwright.series.reading.timing import Timing
from heatwright.series.reading.zones import show, show_duration

_ROWS_THAT_SUGGEST_A_COUNTER = 24


def as_rates(record: Record, conversion: Conversion, cumulative: bool | None, longest_gap: float) -> Record:
    with located(*record.place):
        if cumulative:
            record = _differences(record, conversion, longest_gap)
        elif cumulative is None and conversion.per_interval:
            _refuse_counter(record.values[~np.isnan(record.values)])
        lengths = record.timing.ends - record.timing.starts
        values = conversion.apply(record.values, lengths / HOUR)
    notes = list(record.notes)
    steps, counts = np.unique(lengths, return_counts=True)
    if len(steps) > 1 and steps[0] < HOUR:
        shares = ", ".join(f"{count} of {show_duration(step)}" for step, count in zip(steps[:4], counts, strict=False))
        notes.append(f"The step changes within the file: {shares}.")
    if conversion.per_interval:
        notes.append(f"The values are {record.unit} in each interval, and were divided by its length.")
    return replace(record, values=values, unit=conversion.unit, notes=tuple(notes))


def _refuse_counter(values: np.ndarray) -> None:
    rises = np.diff(values)
    if len(values) >= _ROWS_THAT_SUGGEST_A_COUNTER and (rises < 0).mean() < 0.001 and (rises > 0).mean() > 0.2:
        raise InputError("the values only rise, like a counter's readings", "Set 'cumulative' to true or false.")


def _differences(record: Record, conversion: Conversion, longest_gap: float) -> Record:
    if not conversion.per_interval:
        raise InputError("a counter counts an amount", "Set 'unit' to one such as kWh, or remove 'cumulative'.")
    timing, known = record.timing, ~np.isnan(record.values)
    times, amounts = timing.starts[known], np.diff(record.values[known])
    if not len(amounts):
        raise InputError("a counter needs two readings", "Give the reading at the end too.")
    for index in np.flatnonzero(amounts < 0)[:1]:
        problem = f"the counter falls at {show(times[index + 1], timing.zone)}"
        raise InputError(problem, "Correct the reading, or add the old meter's last reading to the new one's.")
    notes = [*record.notes, "The values are the differences between a counter's readings."]
    usual = timing.step * (1.11 if timing.step > HOUR else 1)  # months and days differ in length
    widest = int(np.diff(times).argmax())
    if (missing := times[widest + 1] - times[widest] - usual) > 0:
        gap = f"no readings from {show(times[widest], timing.zone)} to {show(times[widest + 1], timing.zone)}"
        if missing > longest_gap:
            raise InputError(gap, "Fill them in, or raise 'max_gap' to spread the amount evenly.")
        notes.append(f"Amounts are spread evenly where readings are missing; at worst there are {gap}.")
    between = Timing(timing.rows[known][:-1], times[:-1], times[1:], timing.zone, timing.typical)
    return replace(record, values=amounts, timing=between, notes=tuple(notes))
