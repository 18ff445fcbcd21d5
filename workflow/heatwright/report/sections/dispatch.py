"""How the plant runs: a telling week, and the whole year by day and hour."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from heatwright.report.blocks import Block, Chart
from heatwright.report.colours import UNMET
from heatwright.report.figures.dispatch import day_maps, stacked_flows
from heatwright.report.folder import StudyResults
from heatwright.report.wording import counted, quoted
from heatwright.results import STREAM_CARRIER

TITLE = "Operation"
_IDLE_KW = 1e-3
_MOST_MAPS = 10
_DAYS_SHOWN = 7
# What tells most about a component, in order of preference.
_TELLING = ("unmet", "level", "output", "heat", "bought", "sold", "dumped")


def _active(steps: pd.DataFrame) -> pd.DataFrame:
    reach = steps["value"].abs().groupby([steps["component"], steps["quantity"]], observed=True).transform("max")
    return steps[reach > _IDLE_KW]


def _flows_and_levels(steps: pd.DataFrame) -> pd.DataFrame:
    """Each component's net flow into each carrier, and each store's level. `steps` has a column `day`."""
    clock = steps.drop_duplicates("step").sort_values("step").set_index("step")[["time", "day", "hours"]]
    clock["end_h"] = clock["hours"].cumsum()
    clock["start_h"] = clock["end_h"] - clock.pop("hours")
    rows = _active(steps[steps["carrier"].notna() | (steps["quantity"] == "level")])
    rows = rows.astype({"component": "str", "carrier": "str"}).fillna({"carrier": ""})
    rows["unit"] = np.where(rows["carrier"] == "", "kWh", "kW")
    net = rows.groupby(["carrier", "component", "unit", "step"], sort=False, as_index=False)["value"].sum()
    return net.join(clock, on="step")[[*clock.columns, "carrier", "component", "unit", "value"]]


def telling_week(steps: pd.DataFrame, timezone: str) -> tuple[pd.DataFrame, str]:
    """The week from Monday with the most unmet energy, or else with the most demand; and which it is."""
    local = steps["time"].dt.tz_convert(timezone).dt.tz_localize(None)
    monday = local.dt.normalize() - pd.to_timedelta(local.dt.weekday, unit="D")
    kwh = steps["value"].abs() * steps["hours"]
    is_unmet = (steps["component"] == UNMET) & (steps["value"].abs() > _IDLE_KW)
    if local.max() - local.min() < pd.Timedelta(days=_DAYS_SHOWN):
        chosen, reason = steps, "the whole campaign"
    elif is_unmet.any():
        chosen, reason = (
            steps[monday == (kwh * is_unmet).groupby(monday).sum().idxmax()],
            "the week with the most unmet energy",
        )
    else:
        has_loads = (is_load := steps["quantity"] == "load").any()
        weight = kwh * (is_load if has_loads else steps["carrier"].notna())
        # The week of a clock change must not win by its extra hour.
        hours = steps.drop_duplicates("step")["hours"].groupby(monday).sum().clip(lower=24 * _DAYS_SHOWN)
        chosen = steps[monday == (weight.groupby(monday).sum() / hours).round(3).idxmax()]
        reason = f"the week with the {'highest demand' if has_loads else 'largest flows'}"
    return chosen.assign(day=local[chosen.index].dt.strftime("%a %d %b")), reason


def _flow_chart(
    results: StudyResults, name: str, caption: str, steps: pd.DataFrame, x_label: str, in_sequence: bool
) -> Iterator[Chart]:
    if len(data := _flows_and_levels(steps)):
        draw = partial(stacked_flows, colours=results.colours, x_label=x_label, in_sequence=in_sequence)
        caption += " Supply is above zero, and use below."
        if (data["carrier"] == STREAM_CARRIER).any():
            caption += f" {STREAM_CARRIER} has each component's net heat."
        yield Chart(name, caption, data, draw)


def _typical_days(results: StudyResults, run: str) -> Iterator[Chart]:
    steps = results.steps(run, "dispatch", year=results.first_year(run))
    if len(steps):
        commonest = steps.groupby("period")["weight"].first().nlargest(_DAYS_SHOWN).index
        steps = steps[steps["period"].isin(commonest)]
        steps = steps.assign(day="Day " + (steps["period"] + 1).astype("str"))
        caption = (
            f"The most frequent typical days of {quoted(run)}, which has no replay. They do not follow each other."
        )
        yield from _flow_chart(results, f"days_{run}", caption, steps, "Typical days of 24 h", False)


def _maps(results: StudyResults, run: str, steps: pd.DataFrame, year: int) -> Iterator[Chart]:
    times, per_day = steps["time"].drop_duplicates(), round(24 / steps["hours"].iloc[0])
    whole = len(times) // per_day * per_day
    rows = _active(steps[steps["quantity"].isin(_TELLING)])
    columns, shown = {"time": times.iloc[:whole].array}, {}
    for component, own in list(rows.groupby("component", observed=True))[:_MOST_MAPS]:
        quantity = min(own["quantity"].unique(), key=_TELLING.index)
        unit = "kWh" if quantity == "level" else "kW"
        column, values = f"{component}: {quantity} ({unit})", own[own["quantity"] == quantity]
        columns[column] = values["value"].abs().groupby(values["step"]).sum().to_numpy()[:whole]
        shown[column] = unit, results.colours[str(component)]
    if shown and whole > _DAYS_SHOWN * per_day:
        caption = f"Every step of {quoted(run)} in {year}, on the site's clock of the first day, without clock changes."
        if (left_out := rows["component"].nunique() - len(shown)) > 0:
            caption += f" Not shown: {counted(left_out, 'further component')}."
        yield Chart(
            f"year_{run}", caption, pd.DataFrame(columns), partial(day_maps, shown=shown, steps_per_day=per_day)
        )


def _telling_year(results: StudyResults, run: str, table: str) -> int:
    if results.runs.at[run, "unmet_kwh"] > 0 and len(unmet := results.steps(run, table, component=UNMET)):
        return int(unmet["value"].abs().groupby(unmet["year"]).sum().idxmax())
    return results.first_year(run)


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is None:
        return
    table, timezone = results.every_step_table(run), results.setting("site", "timezone", default="UTC")
    year = _telling_year(results, run, table)
    steps = results.steps(run, table, year=year)
    if steps.empty:
        yield from _typical_days(results, run) if table != "dispatch" else ()
        return
    week, reason = telling_week(steps, timezone)
    calendar = results.setting("time", "year", default=year)
    when = f"{year}" if calendar == year else f"{year}, on the calendar of {calendar}"
    caption = f"{quoted(run)} in {reason} ({when}){', from the replay' if table != 'dispatch' else ''}."
    yield from _flow_chart(results, f"week_{run}", caption, week, f"Local time ({timezone})", True)
    yield from _maps(results, run, steps, year)
