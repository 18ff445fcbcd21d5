"""Solar heat: time slices, capture temperatures, the forecast, and area and cost along a front."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from heatwright.report.colours import BLUE, DISTINCT, GREEN, GREY, INK, ORANGE, RED, SLATE
from heatwright.report.figures.style import label, legend, panels, swatches

_CAPTURES = {
    "direct": ("Direct use", ORANGE, "-"),
    "sensible": ("Sensible store", RED, "-"),
    "latent": ("Latent store", BLUE, "--"),
    "chemical": ("Chemical store", GREEN, "-."),
}
_SUPPLIES = {
    "recovered_kw": ("Recovered", GREEN),
    "direct_kw": ("Direct solar heat", ORANGE),
    "from_store_kw": ("From the tank", BLUE),
    "backup_kw": ("Backup", GREY),
}
_COLLECTED = {
    "direct_kw": _SUPPLIES["direct_kw"],
    "solar_stored_kw": ("Stored", RED),
    "dumped_kw": ("Dumped", "#C9CED4"),
}


def time_slices(slices: pd.DataFrame) -> Figure:
    """From `start_h`, `end_h`, `irradiance`, `demand_kw` and `coverable_kw`."""
    figure, (sun, demand) = panels(2, 1, 1.7, sharex=True)
    edges = np.r_[slices["start_h"], slices["end_h"].iloc[-1]]
    sun.stairs(slices["irradiance"], edges, fill=True, color=ORANGE)
    entries: dict[str, Artist] = {
        "Demand after recovery": demand.stairs(slices["demand_kw"], edges, fill=True, color=GREY),
        "Of which solar heat can cover": demand.stairs(slices["coverable_kw"], edges, fill=True, color=BLUE),
    }
    for axes in (sun, demand):
        cuts = axes.vlines(edges[1:-1], 0, 1, transform=axes.get_xaxis_transform(), color=INK, lw=0.5, ls=":")
        axes.grid(visible=False, axis="x")
    sun.set(title="The clear day", ylabel="Irradiance (W/m²)")
    demand.set(title="The mean day", ylabel="Heat (kW)", xlabel="Local time (h)", xlim=(0, 24), xticks=range(0, 25, 3))
    legend(figure, entries | {"Slice boundary": cuts})
    return figure


def slice_errors(curves: pd.DataFrame) -> Figure:
    """From `run`, `slices` and `error`."""
    figure, (axes,) = panels(height=2.2)
    entries: dict[str, Artist] = {}
    for (run, rows), colour in zip(curves.groupby("run", sort=False), cycle(DISTINCT)):
        (entries[str(run)],) = axes.plot(rows["slices"].astype(int), 100 * rows["error"], "o-", color=colour)
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    axes.set(xlabel="Slices of the clear day", ylabel="Least error (%)", ylim=(0, None))
    legend(figure, entries)
    return figure


def capture_curves(curves: pd.DataFrame) -> Figure:
    """From `curve`, `heat_kw`, `demand_c` and `capture_c`."""
    figure, (axes,) = panels(height=3.2)
    demand, entries = curves[curves["curve"] == "direct"], dict[str, Artist]()
    (entries["Demand, shifted"],) = axes.plot(demand["heat_kw"], demand["demand_c"], color=INK)
    for name, rows in curves.groupby("curve", sort=False):
        text, colour, dashes = _CAPTURES[str(name)]
        (entries[text],) = axes.plot(rows["heat_kw"], rows["capture_c"], dashes, color=colour)
    axes.set(title="Minimal capture temperature", xlabel="Heat (kW)", ylabel="Temperature (°C)", xlim=(0, None))
    legend(figure, entries)
    return figure


def _stack(axes: Axes, edges: pd.DatetimeIndex, steps: pd.DataFrame, parts: dict[str, tuple[str, str]]) -> dict:
    used = {column: part for column, part in parts.items() if steps[column].max() > 1e-6}
    base = np.zeros(len(edges))
    for column, (_, colour) in used.items():
        top = base + np.r_[steps[column], steps[column].iloc[-1]]
        axes.fill_between(edges, base, top, step="post", color=colour, linewidth=0)
        base = top
    axes.set(ylabel="Heat (kW)", ylim=(0, None))
    return swatches(dict(used.values()))


def forecast_course(steps: pd.DataFrame, t_start: float, title_end: str = "") -> Figure:
    """From the steps of a forecast, with their local `time`."""
    figure, (temperatures, field, process) = panels(3, 1, 1.8, sharex=True)
    starts = pd.DatetimeIndex(steps["time"])
    edges = starts.append(starts[-1:] + pd.Timedelta(hours=steps["hours"].iloc[-1]))
    outlet, entries = np.r_[steps["t_collector_out"], np.nan], dict[str, Artist]()
    (entries["Collector outlet"],) = temperatures.step(edges, outlet, where="post", color=RED, linewidth=1)
    (entries["Tank"],) = temperatures.plot(edges, np.r_[t_start, steps["t_tank"]], color=INK)
    entries |= _stack(field, edges, steps, _COLLECTED) | _stack(process, edges, steps, _SUPPLIES)
    temperatures.set(title=f"Temperatures{title_end}", ylabel="Temperature (°C)")
    field.set_title(f"Heat collected{title_end}")
    process.set(title=f"Heat to the process{title_end}", xlabel=f"Local time ({starts.tz})")
    process.set_xlim(edges[0], edges[-1])
    process.xaxis.set_major_locator(ticks := AutoDateLocator(starts.tz))
    process.xaxis.set_major_formatter(ConciseDateFormatter(ticks, starts.tz))
    legend(figure, entries)
    return figure


def solar_fronts(data: pd.DataFrame, fields: dict[str, str], co2_label: str, cost_label: str) -> Figure:
    """A row of panels for each `scenario`. `fields` gives the colour of each column of areas."""
    fronts = data.groupby("scenario", sort=False)
    figure, grid = panels(2 * len(fronts), 2, 2.2)
    entries: dict[str, Artist] = {}
    for area, cost, (scenario, rows) in zip(grid[::2], grid[1::2], fronts, strict=True):
        x = rows["emissions_t"]
        for column in (column for column in fields if rows[column].notna().any()):
            (entries[column.removesuffix(" (m²)")],) = area.plot(
                x, rows[column], "o-", color=fields[column], mec=INK, mew=0.3
            )
        if (rows["high_cost"] > rows["low_cost"]).any():
            cost.vlines(x, rows["low_cost"], rows["high_cost"], color=SLATE, linewidth=0.8)
            band = cost.fill_between(x, rows["low_cost"], rows["high_cost"], color=SLATE, alpha=0.2, linewidth=0)
            entries["From the lowest to the highest prices"] = band
        (entries["At the study's prices"],) = cost.plot(x, rows["total_cost"], "o-", color=SLATE)
        if rows["reference_cost"].notna().any():
            entries["Reference"] = cost.axhline(rows["reference_cost"].iloc[0], color=INK, ls="--", linewidth=0.8)
        area.set(title=label(str(scenario), 40), xlabel=co2_label, ylabel="Solar area (m²)")
        area.set_ylim(0, 1.08 * area.dataLim.y1)
        cost.set(xlabel=co2_label, ylabel=label(cost_label, 30))
    legend(figure, entries)
    return figure
