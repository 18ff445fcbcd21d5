"""Solar area and total cost along the fronts, with the range that uncertain prices give the cost."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Chart
from heatwright.report.figures.solar import solar_fronts
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE

_FRONTS_IN_A_FIGURE = 4


def _m2_per_size(results: StudyResults, scenario: str) -> dict[str, float]:
    """For each solar component, as the scenario has it."""
    from heatwright.study.components.solar import Pv  # builds the whole schema, which few reports need

    factors, usual = {}, Pv.model_fields["module_efficiency"].default
    for name, spec in results.setting("components", run=scenario, default={}).items():
        if spec.get("type") == "pv":
            factors[name] = 1 / results.share("components", name, "module_efficiency", run=scenario, default=usual)
        elif spec.get("type") in ("collector", "concentrating_pvt"):
            factors[name] = 1.0
    return factors


def _points(results: StudyResults, scenario: str, points: pd.DataFrame) -> pd.DataFrame:
    sizes = results.rows("sizes", *points["run"])
    changes = sizes.groupby("run")[["low_cost_change", "high_cost_change"]].sum().reindex(points["run"], fill_value=0.0)
    areas = {
        f"{name} (m²)": points["run"].map(own.set_index("run")["size"]) * factor
        for name, factor in _m2_per_size(results, scenario).items()
        if (own := sizes[sizes["component"] == name])["size"].max() > NOISE
    }
    costs = {
        "low_cost": points["total_cost"] + changes["low_cost_change"].to_numpy(),
        "high_cost": points["total_cost"] + changes["high_cost_change"].to_numpy(),
        "reference_cost": points["reference"].map(results.runs["total_cost"]),
    }
    return points[["scenario", "run", "emissions_t", "total_cost"]].assign(**costs, **areas) if areas else points[:0]


def charts(results: StudyResults) -> Iterator[Chart]:
    solved = results.table("front").dropna(subset="total_cost").groupby("scenario", sort=False)
    fronts = [found for scenario, points in solved if len(found := _points(results, str(scenario), points))]
    caption = "Solar area and total cost along each front that builds solar equipment. Where the study gives a "
    caption += "capex_range, the band prices the same designs at its two ends; they are not optimised again."
    for first in range(0, len(fronts), _FRONTS_IN_A_FIGURE):
        data = pd.concat(fronts[first : first + _FRONTS_IN_A_FIGURE])
        fields = {column: results.colours[column.removesuffix(" (m²)")] for column in data.filter(like=" (m²)")}
        draw = partial(solar_fronts, fields=fields, co2_label=results.co2_label, cost_label=results.cost_label)
        yield Chart("solar_fronts", caption, data, draw)
