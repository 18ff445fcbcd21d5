"""`heatwright forecast`: the next days of a solar field and its tank."""

import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatwright.cli.studies import StudyFile
from heatwright.errors import InputError, located

if TYPE_CHECKING:
    import pandas as pd

    from heatwright.analysis.solar_plant import SolarPlant
    from heatwright.series.inputs import Inputs

_MOST_DAYS_PRINTED = 31
_PRINTED = {
    "collected_kwh": "Collected",
    "direct_kwh": "Direct",
    "from_store_kwh": "From tank",
    "backup_kwh": "Backup",
    "dumped_kwh": "Dumped",
}
_TIME_FORMATS = ["%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M"]


def forecast(
    study: StudyFile,
    weather: Annotated[Path, typer.Argument(help="A forecast or measurements, with ghi and temp_air at least.")],
    tank: Annotated[float, typer.Option(metavar="°C", help="The tank's mean temperature at the start.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables, a workbook and a figure.")] = None,
    results: Annotated[Path | None, typer.Option(metavar="DIR", help="Take the sizes from these results.")] = None,
    scenario: Annotated[str, typer.Option(help="The study's scenario.")] = "base",
    run: Annotated[str | None, typer.Option(help="The run in --results, if not the scenario's own.")] = None,
    area: Annotated[float | None, typer.Option(metavar="M2", help="The collector area, instead.")] = None,
    volume: Annotated[float | None, typer.Option(metavar="M3", help="The tank's volume, instead.")] = None,
    collector: Annotated[str | None, typer.Option(help="The collector, where there are several.")] = None,
    store: Annotated[str | None, typer.Option(help="The hot water store, where there are several.")] = None,
    start: Annotated[
        datetime | None, typer.Option(formats=_TIME_FORMATS, metavar="TIME", help="Such as '2025-06-21 14:00', local.")
    ] = None,
    days: Annotated[float | None, typer.Option(help="How far to go; by default to the file's end.")] = None,
    step: Annotated[str | None, typer.Option(help="The length of a row, such as '1 h'; the file's by default.")] = None,
    weather_keys: Annotated[
        list[str] | None,
        typer.Option("--weather-key", metavar="KEY=VALUE", help="How to read the file, such as stamps=end."),
    ] = None,
) -> None:
    """Say what the collectors and the tank will deliver in this weather, and how much backup is needed."""
    from heatwright.analysis import forecast as analysis
    from heatwright.analysis.forecast_weather import light_and_air, load_factors
    from heatwright.series.preview import parse_settings
    from heatwright.study import units

    if days is not None and not 0 < days < 1e5:
        raise InputError("must be a number above 0", "Give the days to forecast.", ["--days"])
    with located("--step"):
        step_hours = None if step is None else units.parse(step, "h")
    downloads = _downloads(results)
    plant, inputs = _plant(study, scenario, collector, store, downloads)
    if area is None:
        area = analysis.built_size(plant, plant.collector_name, results, run or scenario, "--area")
    if volume is None:
        volume = analysis.built_size(plant, plant.store_name, results, run or scenario, "--volume")
    field, vessel = analysis.equipment(plant, area, volume)
    sky, notes = light_and_air(plant, inputs, weather, parse_settings(weather_keys or []), start, days)
    notes += analysis.left_out(plant)
    print("\n".join(notes), file=sys.stderr)
    factors = load_factors(plant, inputs, sky.edges[0], sky.edges[-1], downloads)
    found = analysis.simulate(plant, field, vessel, tank, sky, factors, step_hours)
    daily = analysis.daily_totals(found.steps)
    headline = f"{area:,.0f} m2 of collectors and a tank of {volume:,.1f} m3, from {tank:g} °C."
    closure = f"The tank's balance closes within {abs(analysis.balance_error_kwh(found.steps, vessel, tank)):.3f} kWh."
    if out is not None:
        from heatwright.report.forecast import write_forecast

        write_forecast(out, daily, found, tank, [headline, closure, *notes])
    print(headline, _as_text(daily), closure, sep="\n")


def _downloads(results: Path | None) -> Path | None:
    """`heatwright solve` keeps fetched files among the results, and the workflow beside them."""
    places = [results / "downloads", results.resolve().parent / "downloads"] if results else []
    return next((place for place in places if place.is_dir()), None)


def _plant(
    path: Path, scenario: str, collector: str | None, store: str | None, downloads: Path | None
) -> tuple["SolarPlant", "Inputs"]:
    from heatwright.analysis.solar_plant import solar_plant
    from heatwright.series.inputs import check_inputs, read_inputs
    from heatwright.study.load import load_study, vary

    study = vary(load_study(path), scenario)
    inputs = read_inputs(study, downloads)
    check_inputs(study, inputs)
    plant = solar_plant(study, inputs, collector, store, "--")
    if plant is None or plant.store is None:
        problem = f"the run '{scenario}' has no 'collector' and 'hot_water_store' that meet a 'process'"
        raise InputError(problem, "Enable both, without a 'carrier', or choose another --scenario.", [path])
    return plant, inputs


def _as_text(daily: "pd.DataFrame") -> str:
    def line(day: str, energies: "pd.Series", peak_kw: float, t_tank: float) -> str:
        return f"{day:<10}{''.join(f'{energies[key]:>12,.0f}' for key in _PRINTED)}{peak_kw:>17,.0f}{t_tank:>10.1f}"

    lines = [
        f"{'kWh':<10}{''.join(f'{name:>12}' for name in _PRINTED.values())}{'Peak backup, kW':>17}{'Tank, °C':>10}"
    ]
    if len(daily) <= _MOST_DAYS_PRINTED:
        lines += [line(row["day"], row, row["peak_backup_kw"], row["t_tank"]) for _, row in daily.iterrows()]
    total = line("In all", daily[list(_PRINTED)].sum(), daily["peak_backup_kw"].max(), daily["t_tank"].iloc[-1])
    return "\n".join([*lines, total])
