"""Runs for each point of a sweep or a grid."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from heatwright.errors import HeatwrightError
from heatwright.results import table
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study import units
from heatwright.study.analyses import Sweep
from heatwright.study.load import vary
from heatwright.study.schema import Study

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*([^\d\s.-].*)?")


def _number_and_unit(value: Any) -> tuple[float, str]:
    match = _NUMBER_AND_UNIT.fullmatch(str(value))
    return (float(match[1]), (match[2] or "").strip()) if match else (np.nan, "")


def _on_common_axis(value: Any, values: tuple[Any, ...]) -> tuple[float, str]:
    """A value in the first unit that its sweep uses, so that 500 kW and 1 MW lie on one axis."""
    number, unit = _number_and_unit(value)
    common = next((unit for _, unit in map(_number_and_unit, values) if unit), "")
    try:
        return (number * units.to_canonical(unit) / units.to_canonical(common) if unit != common else number), common
    except HeatwrightError:
        return number, unit


def _parameters(run: str, name: str, point: int, sweep: Sweep, overrides: dict[str, Any]) -> pd.DataFrame:
    rows = [(run, name, point, key, *_on_common_axis(v, sweep.values[key]), str(v)) for key, v in overrides.items()]
    return table("sweeps", rows)


def run_sweep(study: Study, name: str, sweep: Sweep, runner: Runner, points: range | None = None) -> Iterator[Result]:
    """One result at a time, so that memory stays flat. `study` is the run that is varied."""
    points = points or range(sweep.count)
    for point, overrides in zip(points, islice(sweep.points(), points.start, None), strict=False):
        run = f"{name}.{point}"
        try:
            result = runner.solve(vary(study, overrides=overrides), run, replay=sweep.replay).result
        except HeatwrightError as error:
            result = Result(run, "no_solution", message=str(error))
        tables = result.tables | {"sweeps": _parameters(run, name, point, sweep, overrides)}
        yield replace(result, kind="sweep", tables=tables)
