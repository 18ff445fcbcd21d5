"""The first size of the solar field and its store, beside the optimised design."""

from collections.abc import Iterator

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures import pinch, solar
from heatwright.report.folder import StudyResults, distinct
from heatwright.report.wording import quoted

TITLE = "Solar targets"


def _optimised(results: StudyResults, targets: pd.DataFrame, part: str) -> list[float]:
    sizes = results.table("sizes").set_index(["run", "component"])["size"]
    return [sizes.get(key, float("nan")) for key in zip(targets["run"], targets[part], strict=True)]


def _summaries(results: StudyResults, targets: pd.DataFrame) -> Iterator[Table]:
    targets = targets.assign(
        best_area=_optimised(results, targets, "collector"), best_volume=_optimised(results, targets, "store")
    )
    basis = {
        "run": "Run",
        "demand_kwh_per_day": "Demand after recovery (kWh/day)",
        "coverable_kwh_per_day": "Coverable (kWh/day)",
        "yield_kwh_per_m2_day": "Clear day (kWh/m²)",
        "sunny": "Sunny days",
        "shady": "Shady days",
    }
    yield Table.of("What the first size rests on.", targets, basis)
    sizes = {
        "run": "Run",
        "area_m2": "Area, first size (m²)",
        "best_area": "Area, optimised (m²)",
        "volume_m3": "Store, first size (m³)",
        "best_volume": "Store, optimised (m³)",
        "payback_years": "Payback, first size (years)",
        "message": "Remark",
    }
    yield Table.of("The first size beside the optimised design.", targets, sizes)


def _patterns(results: StudyResults, patterns: pd.DataFrame) -> Table:
    headers = {
        "run": "Run",
        "sunny": "Sunny days",
        "shady": "Shady days",
        "area_m2": "Area (m²)",
        "volume_m3": "Store (m³)",
        "investment": f"Investment ({results.currency})",
        "solar_share": "Coverable demand met (%)",
        "payback_years": "Payback (years)",
        "message": "Remark",
    }
    shown = patterns.assign(solar_share=100 * patterns["solar_share"])
    return Table.of("The sizes for each pattern, and what they deliver in the run's own weather.", shown, headers)


def _charts(results: StudyResults) -> Iterator[Chart]:
    for (run, *_), rows in distinct(results.table("solar_slices")):
        caption = f"The {len(rows)} combined time slices of {quoted(run)}, in which sun and demand count as constant."
        yield Chart(f"solar_slices_{run}", caption, rows, solar.time_slices)
    if curves := [rows for _, rows in distinct(results.table("solar_slice_errors"))]:
        caption = "How closely each number of slices can follow the clear day's irradiance, against its total."
        yield Chart("solar_slice_errors", caption, pd.concat(curves), solar.slice_errors)
    for (run, *_), rows in distinct(results.table("capture_curves")):
        caption = f"How hot the collectors must be for each kW of the highest demand of {quoted(run)}. "
        caption += "The curve of a latent or chemical store ends where that store is no longer hot enough."
        yield Chart(f"capture_curves_{run}", caption, rows, solar.capture_curves)
    for (run, *_), rows in distinct(results.table("site_profiles")):
        caption = f"What the zones of {quoted(run)} have left after their own recovery, at the highest demand."
        yield Chart(f"solar_site_profiles_{run}", caption, rows, pinch.site_profiles)


def blocks(results: StudyResults) -> Iterator[Block]:
    if (targets := results.table("solar_targets")).empty:
        return
    yield Paragraph(
        "The first size covers all the demand that solar heat can reach, through a pattern of clear days and days "
        "without sun, whatever that costs. The optimised design builds only what pays or what a limit demands. "
        "The payback is not discounted, and credits solar heat with the price of the heat that it replaces."
    )
    yield from _summaries(results, targets)
    if len(patterns := results.table("solar_patterns")):
        yield _patterns(results, patterns)
    yield from _charts(results)
