"""How the plant runs: a telling week, and the whole year by day and hour."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from heatwright.report.blocks import Block, Chart
from heatwright.report.figures.dispatch import day_maps, stacked_flows
from heatwright.report.folder import StudyResults
from heatwright.report.wording import listed, plain, quoted
from heatwright.results import STREAM_CARRIER, UNMET

TITLE = "Operation"
_IDLE_KW = 1e-3
_MOST_MAPS = 10
_DAYS_SHOWN = 7
# What tells most about a component, in order of preference.
_TELLING = ("unmet", "level", "output", "heat", "bought", "sold", "dumped", "input")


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


def _local(steps: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """A row for each step, with its `time`, its `hours` and the `local` time."""
    clock = steps.drop_duplicates("step").set_index("step").sort_index()[["time", "hours"]]
    return clock.assign(local=clock["time"].dt.tz_convert(timezone).dt.tz_localize(None))


def telling_week(steps: pd.DataFrame, clock: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The week from Monday with the most unmet energy, or else with the most demand; and which it is."""
    local = clock["local"]
    monday = local.dt.normalize() - pd.to_timedelta(local.dt.weekday, unit="D")

    def weekly_kwh(counts: pd.Series) -> pd.Series:
        kw = steps.loc[counts, "value"].abs().groupby(steps.loc[counts, "step"]).sum()
        return (kw * clock["hours"]).groupby(monday).sum()

    is_unmet = (steps["component"] == UNMET) & (steps["value"].abs() > _IDLE_KW)
    if local.max() - local.min() < pd.Timedelta(days=_DAYS_SHOWN):
        chosen, reason = local, "the whole campaign"
    elif is_unmet.any():
        chosen, reason = local[monday == weekly_kwh(is_unmet).idxmax()], "the week with the most unmet energy"
    else:
        has_loads = (is_load := steps["quantity"] == "load").any()
        # The week of a clock change must not win by its extra hour.
        hours = clock["hours"].groupby(monday).sum().clip(lower=24 * _DAYS_SHOWN)
        mean_kw = weekly_kwh(is_load if has_loads else steps["carrier"].notna()) / hours
        chosen = local[monday == mean_kw.round(3).idxmax()]
        reason = f"the week with the {'highest demand' if has_loads else 'largest flows'}"
    week = steps[steps["step"].isin(chosen.index)]
    return week.assign(day=week["step"].map(chosen.dt.strftime("%a %d %b"))), reason


def _flow_chart(
    results: StudyResults, name: str, caption: str, steps: pd.DataFrame, x_label: str, in_sequence: bool
) -> Iterator[Chart]:
    if len(data := _flows_and_levels(steps)):
        draw = partial(stacked_flows, colours=results.colours, x_label=x_label, in_sequence=in_sequence)
        caption += " Supply is above zero, and use below."
        if (data["carrier"] == STREAM_CARRIER).any():
            caption += " The heat streams show each component's net heat."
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


def _courses(results: StudyResults, run: str, steps: pd.DataFrame) -> dict[tuple[str, str], np.ndarray]:
    """Each component's most telling quantity: first what is unmet, then what the run buys, then the rest."""
    courses = {}
    for component, own in _active(steps[steps["quantity"].isin(_TELLING)]).groupby("component", observed=True):
        quantity = min(own["quantity"].unique(), key=_TELLING.index)
        values = own[own["quantity"] == quantity]
        courses[str(component), quantity] = values["value"].abs().groupby(values["step"]).sum().to_numpy()
    bought = set(results.added(run)["owner"]) | set(results.added(run)["component"])
    return dict(sorted(courses.items(), key=lambda item: (item[0][0] != UNMET, item[0][0] not in bought)))


def _maps(results: StudyResults, run: str, steps: pd.DataFrame, year: int, clock: pd.DataFrame) -> Iterator[Chart]:
    local = clock["local"]
    columns = {"time": clock["time"], "day": local.dt.normalize(), "hour": local.dt.hour + local.dt.minute / 60}
    shown: dict[str, tuple[str, str]] = {}
    left_out = []
    for (component, quantity), values in _courses(results, run, steps).items():
        is_repeat = any(np.allclose(values / values.max(), columns[c] / columns[c].max(), atol=0.01) for c in shown)
        if is_repeat or np.ptp(values) < _IDLE_KW or len(shown) == _MOST_MAPS:
            left_out.append(plain(component))
            continue
        unit = "kWh" if quantity == "level" else "kW"
        column = f"{plain(component)}: {quantity} ({unit})"
        columns[column], shown[column] = pd.Series(values, local.index), (unit, results.colours[component])
    if shown and local.dt.normalize().nunique() > _DAYS_SHOWN:
        caption = f"Every step of {quoted(run)} in {year}, by day and local time."
        if left_out:
            caption += f" Left out as constant, repeated or too many: {listed(left_out)}."
        yield Chart(f"year_{run}", caption, pd.DataFrame(columns), partial(day_maps, shown=shown))


def _telling_year(results: StudyResults, run: str, table: str) -> int:
    if results.runs.at[run, "unmet_kwh"] > 0 and len(unmet := results.steps(run, table, component=UNMET)):
        return int(unmet["value"].abs().groupby(unmet["year"]).sum().idxmax())
    return results.first_year(run)


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is None:
        return
    table, timezone = results.every_step_table(run), results.setting("site", "timezone", run=run, default="UTC")
    year = _telling_year(results, run, table)
    steps = results.steps(run, table, year=year)
    if steps.empty:
        yield from _typical_days(results, run) if table != "dispatch" else ()
        return
    clock = _local(steps, timezone)
    week, reason = telling_week(steps, clock)
    calendar = results.setting("time", "year", run=run, default=year)
    when = f"{year}" if calendar == year else f"{year}, on the calendar of {calendar}"
    caption = f"{quoted(run)} in {reason} ({when}){', from the replay' if table != 'dispatch' else ''}."
    yield from _flow_chart(results, f"week_{run}", caption, week, f"Local time ({timezone})", True)
    yield from _maps(results, run, steps, year, clock)
