"""`heatwright pinch`: targets and curves from a table of streams."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heatwright.errors import InputError, located

if TYPE_CHECKING:
    from heatwright.analysis.pinch import PinchAnalysis

_LINES = {
    "hot_utility_kw": ("Hot utility", "kW"),
    "cold_utility_kw": ("Cold utility", "kW"),
    "recovery_kw": ("Heat recovered", "kW"),
    "utility_cost_per_hour": ("Utility cost", "an hour"),
    "units": ("Exchangers", "at these targets"),
    "area_m2": ("Area", "m2"),
    "recovery_area_m2": ("Area", "m2, without heaters and coolers"),
    "network_cost": ("Network cost", ""),
}


def pinch(
    streams: Annotated[Path, typer.Argument(help="Columns: name, t_supply, t_target, and heat_kw or cp_kw_per_k.")],
    dt_min: Annotated[
        float | None, typer.Option(metavar="K", help="Minimum approach, for streams without a dt_contribution.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    utilities: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Utility levels: name, kind, t_supply, t_target, price.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the curves as CSV, PNG and PDF.")] = None,
    htc: Annotated[float | None, typer.Option(help="Film coefficient in kW/(m2 K) where a table has none.")] = None,
    exchanger_cost: Annotated[
        tuple[float, float, float] | None, typer.Option(metavar="A B C", help="One exchanger costs A + B * m2^C.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet with the streams.")] = None,
    utilities_sheet: Annotated[str | None, typer.Option(help="The workbook's sheet with the utilities.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, '.' or ',', if it is in doubt.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The text encoding, if it is in doubt.")] = None,
) -> None:
    """Find the least heating and cooling that a set of process streams needs."""
    from heatwright.analysis.pinch import analyse, streams_from_rows
    from heatwright.series.streams import read_streams, read_utilities

    if decimal not in (None, ".", ","):
        raise InputError(f"'{decimal}' is not a decimal mark", "Give --decimal . or --decimal ,")
    table = read_streams(streams, sheet, encoding=encoding, decimal=decimal)
    _note(streams, *table.notes)
    if (table.rows["schedule"] != "").any():
        _note(streams, "Schedules are not applied here: all streams count as running at once, at full load.")
    with located(streams):
        process = streams_from_rows(table.rows, dt_min)
    levels, prices = [], None
    if utilities is not None:
        offered = read_utilities(utilities, utilities_sheet, encoding=encoding, decimal=decimal)
        _note(utilities, *offered.notes)
        with located(utilities):
            levels = streams_from_rows(offered.rows, dt_min)
        prices = offered.rows["price"].dropna().tolist() or None
    result = analyse(process, levels, prices, htc, exchanger_cost)
    _note(streams, *result.notes)
    if out is not None:
        _write(result, out)
    print(_as_json(result.summary) if as_json else "\n".join(_as_text(result.summary)))


def _note(path: Path, *notes: str) -> None:
    for note in notes:
        print(f"note: {path.name}: {note}", file=sys.stderr)


def _as_json(summary: dict[str, Any]) -> str:
    # Twelve digits hide the last bits of binary fractions.
    return json.dumps(json.loads(json.dumps(summary), parse_float=lambda text: float(f"{float(text):.12g}")), indent=2)


def _as_text(summary: dict[str, Any]) -> Iterator[str]:
    if "zones" not in summary:
        yield from _block(summary)
        return
    blocks = {
        "Total site: zones exchange heat only through utilities": summary["total_site"],
        **{f"Zone {name}": zone for name, zone in summary["zones"].items()},
        "All zones pooled: any two streams may exchange heat": summary,
    }
    for title, block in blocks.items():
        yield title
        yield from (f"  {line}" for line in _block(block))


def _block(values: dict[str, Any]) -> Iterator[str]:
    for key, (label, unit) in _LINES.items():
        if key in values:
            yield _line(label, values[key], unit)
        for load in values.get("utility_loads", []):
            if key == f"{load['kind']}_utility_kw":
                yield _line(f"  {load['name']}", load["heat_kw"], "kW")
    if "threshold" in values:
        pinches = ", ".join(f"{t:g}" for t in values["inner_pinch_shifted_c"])
        found = f"{pinches} °C, shifted" if pinches else "none"
        yield f"{'Pinch':<24}{found}{' (a threshold problem)' if values['threshold'] else ''}"


def _line(label: str, value: float, unit: str) -> str:
    number = f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
    return f"{label:<24}{number:>14} {unit}".rstrip()


def _write(result: "PinchAnalysis", out: Path) -> None:
    from heatwright.report.figures.pinch import FIGURES
    from heatwright.report.figures.style import save, styled

    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / "targets.json").write_text(_as_json(result.summary) + "\n", encoding="utf-8")
        for name, table in result.tables.items():
            table.to_csv(out / f"{name}.csv", index=False, float_format="%.12g")
            if name in FIGURES:
                with styled():
                    save(FIGURES[name](table), out / f"{name}.png", out / f"{name}.pdf")
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}", "Give --out a writable folder.", [out]) from None
