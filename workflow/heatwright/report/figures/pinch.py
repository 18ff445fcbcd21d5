"""Composite curves and their relatives, from the frames of `physics.pinch` and `physics.total_site`."""

from collections.abc import Callable

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heatwright.report.colours import BLUE, DISTINCT, GREEN, GREY, RED
from heatwright.report.figures.style import legend, panels
from heatwright.report.wording import amount

_COLD, _PROCESS, _HOT = BLUE, GREEN, RED
_DASHES = ("-", "--", "-.", ":")
_FLAME_LEAD = 0.25
_SHIFTED = "Shifted temperature (°C)"


def composite_curves(curves: pd.DataFrame) -> Figure:
    """From `curve` (hot, cold), `heat_kw` and `temperature_c`."""
    figure, axes = _blank("Composite curves", "Temperature (°C)")
    hot = _draw(axes, curves, "hot", "temperature_c", "Hot streams", _HOT)
    cold = _draw(axes, curves, "cold", "temperature_c", "Cold streams", _COLD)
    start, end = cold["heat_kw"].min(), hot["heat_kw"].max()
    if end > start:
        axes.axvspan(start, end, color=GREY, alpha=0.15, linewidth=0, label=f"Recovery, {amount(end - start, 'kW')}")
    return _with_legend(figure, axes)


def grand_composite_curve(curve: pd.DataFrame) -> Figure:
    """From `heat_kw` and `shifted_c`, hottest first."""
    figure, axes = _blank("Grand composite curve", _SHIFTED)
    axes.plot(curve["heat_kw"], curve["shifted_c"], color=_PROCESS, linewidth=2, label="Process")
    for end, label, colour in ((curve.head(1), "Hot utility", _HOT), (curve.tail(1), "Cold utility", _COLD)):
        for heat, temperature in zip(end["heat_kw"], end["shifted_c"], strict=True):
            if heat > 0:
                axes.plot([0, heat], [temperature] * 2, "--", color=colour, label=f"{label}, {amount(heat, 'kW')}")
    inner = curve.iloc[1:-1]
    pinches = inner[inner["heat_kw"] == 0]
    if len(pinches):
        axes.plot(pinches["heat_kw"], pinches["shifted_c"], "o", color="black", clip_on=False, label="Pinch")
    axes.set_xlim(left=0)
    return _with_legend(figure, axes)


def integrated_curves(curves: pd.DataFrame) -> Figure:
    """From `curve`, `heat_kw` and `carnot`. Curves other than `process` may have any names, such as scenarios.

    Where a flame would squeeze the process into a corner, a second panel enlarges the process's own temperatures.
    """
    process = curves[curves["curve"] == "process"]
    changes = process["heat_kw"].diff().abs() > 1e-6 * curves["heat_kw"].abs().max()
    own = process.loc[changes | changes.shift(-1, fill_value=False), "carnot"]
    span = own.max() - own.min()
    is_squeezed = span > 0 and curves["carnot"].max() - own.max() > max(span, _FLAME_LEAD)
    figure, grid = panels(2 if is_squeezed else 1, height=3.0 if is_squeezed else 3.6, sharex=True)
    for axes in grid:
        _draw_integrated(axes, curves)
    grid[0].set_title("Integrated composite curves")
    grid[-1].set_xlabel("Heat (kW)")
    if is_squeezed:
        grid[1].set(title="At the process's temperatures", ylim=(own.min() - 0.12 * span, own.max() + 0.12 * span))
    return _with_legend(figure, grid[0])


def _draw_integrated(axes: Axes, curves: pd.DataFrame) -> None:
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set_ylabel("Carnot factor, 1 − T ambient / T (–)")
    _draw(axes, curves, "process", "carnot", "Process", _PROCESS)
    colours = [_HOT, *(colour for colour in DISTINCT if colour not in (_HOT, _PROCESS))]
    for index, name in enumerate(name for name in curves["curve"].unique() if name != "process"):
        _draw(axes, curves, name, "carnot", "Utilities" if name == "utilities" else name, colours[index % len(colours)])
        # Curves often coincide, and must show through each other.
        axes.lines[-1].set(linewidth=1.2, linestyle=_DASHES[index % len(_DASHES)])


def site_profiles(curves: pd.DataFrame) -> Figure:
    """From `curve` (source, sink), `heat_kw` and `shifted_c`."""
    figure, axes = _blank("Total site profiles", _SHIFTED)
    axes.axvline(0, color=GREY, linewidth=0.8)
    _draw(axes, curves, "source", "shifted_c", "Sources: the zones' surplus", _HOT)
    _draw(axes, curves, "sink", "shifted_c", "Sinks: the zones' demand", _COLD)
    return _with_legend(figure, axes)


FIGURES: dict[str, Callable[[pd.DataFrame], Figure]] = {
    draw.__name__: draw for draw in (composite_curves, grand_composite_curve, integrated_curves, site_profiles)
}


def _blank(title: str, y_label: str) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(height=3.6)
    axes.set(title=title, xlabel="Heat (kW)", ylabel=y_label)
    return figure, axes


def _draw(axes: Axes, curves: pd.DataFrame, name: str, column: str, label: str, colour: object) -> pd.DataFrame:
    curve = curves[curves["curve"] == name]
    axes.plot(curve["heat_kw"], curve[column], color=colour, linewidth=2, label=label if len(curve) else None)
    return curve


def _with_legend(figure: Figure, axes: Axes) -> Figure:
    handles, labels = axes.get_legend_handles_labels()
    legend(figure, dict(zip(labels, handles, strict=True)))
    return figure
