"""The data behind the figures, against sums by hand."""

import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from heatwright.report.blocks import Chart, Table
from heatwright.report.figures.sankey_layout import Node, arrange, connect, in_columns
from heatwright.report.sections import (
    break_even,
    costs,
    dispatch,
    energy,
    marginal_prices,
    one_design,
    regret,
    sizes,
    sweeps,
)
from heatwright.report.sections import typical_days as durations
from heatwright.results import write_table

RUN = {"run": "base", "total_cost": 10, "emissions_t": 1, "investment": 0}
LOAD = {"components": {"use": {"type": "demand"}, "tank": {"type": "storage"}, "grid": {"type": "market"}}}


def first(kind, section, results):
    return next(block for block in section.blocks(results) if isinstance(block, kind))


def steps(series, year=2025, weight=1.0):
    """Hourly steps from Monday, 6 January 2025, in Oslo."""
    frames = []
    for (component, quantity, carrier), values in series.items():
        step = np.arange(len(values))
        time = pd.Timestamp("2025-01-05 23:00", tz="UTC") + pd.to_timedelta(step, unit="h")
        clock = {"step": step, "year": year, "time": time, "period": step // 24, "hours": 1.0, "weight": weight}
        frames.append(
            pd.DataFrame(clock | {"component": component, "quantity": quantity, "carrier": carrier, "value": values})
        )
    return pd.concat(frames, ignore_index=True).astype(dict.fromkeys(("component", "quantity", "carrier"), "category"))


def test_revenue_is_stacked_below_zero_and_the_total_is_marked(make):
    rows = [("base", "a", "purchase", 30), ("base", "b", "purchase", 20), ("base", "a", "sale", -70)]
    chart = first(Chart, costs, make([RUN], costs=[*rows, ("base", "a", "fee", 5)]))
    (axes,) = chart.draw(chart.data).axes
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [(0, 50), (50, 5), (0, -70)]
    assert list(axes.lines[0].get_xdata()) == [-15]


def swept(make, parameters, failed=()):
    points = list(itertools.product(*parameters.values()))
    runs = [RUN | {"run": f"s.{k}", "kind": "sweep", "total_cost": 100 + k} for k in range(len(points))]
    runs = [run | {"status": "infeasible", "total_cost": None} if k in failed else run for k, run in enumerate(runs)]
    rows = [
        (f"s.{k}", "s", k, name, None if isinstance(value, str) else value, "", str(value))
        for k, point in enumerate(points)
        for name, value in zip(parameters, point, strict=True)
    ]
    built = [(run, "pump", 7, "kW", 0, 0, 0, 20) for run in ("base", "s.0")]
    return make([RUN, *runs], LOAD, sweeps=rows, sizes=built)


def test_a_sweep_is_sorted_and_a_failed_point_has_no_size(make):
    results = swept(make, {"tax": [30, 10, 20]}, failed=[2])
    chart = first(Chart, sweeps, results)
    np.testing.assert_equal(chart.data[["tax", "pump size (kW)"]].to_numpy(), [[10, 0], [20, np.nan], [30, 7]])
    figure, bars = chart.draw(chart.data), first(Chart, sizes, results)
    assert "No solution" in [text.get_text() for text in figure.legends[0].texts]
    bar_colour = bars.draw(bars.data).axes[0].patches[0].get_facecolor()
    assert to_hex(figure.axes[-1].lines[0].get_color()) == to_hex(bar_colour)


def test_a_grid_puts_each_point_under_its_own_labels(make):
    chart = first(Chart, sweeps, swept(make, {"tax": [20, 10], "file": ["b", "a"]}))
    axes = chart.draw(chart.data).axes[0]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["10", "20"]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["a", "b"]
    assert axes.collections[0].get_array().tolist() == [[103, 101], [102, 100]]


def test_a_grid_of_three_shows_each_parameter_over_the_others(make):
    chart = first(Chart, sweeps, swept(make, {"x": [1, 2], "y": ["p", "q"], "z": [1, 2]}))
    assert list(chart.draw(chart.data).axes[0].lines[0].get_ydata()) == [101.5, 105.5]


def test_a_design_that_fails_somewhere_is_not_the_safest(make):
    rows = [("a", "a", 0), ("a", "b", None), ("b", "a", 500), ("b", "b", 0)]
    results = make([RUN], regret=[dict(zip(("design", "scenario", "regret"), row, strict=True)) for row in rows])
    assert "design for ‘b’ has the least worst regret: 500 EUR a year" in next(regret.blocks(results)).text


def test_the_expected_cost_is_weighted(make):
    rows = [("a", "expected_cost", "a", 0.75, 100, 1, "optimal"), ("b", "expected_cost", "b", 0.25, 500, 8, "optimal")]
    assert "200 EUR a year. Its worst regret is 8 EUR" in next(one_design.blocks(make([RUN], one_design=rows))).text


def test_marginal_prices_are_per_mwh_and_weighted_by_time(make):
    results = make([RUN])
    prices = {"run": "base", "year": 2025, "hours": [1, 3], "weight": [1, 3], "carrier": "heat", "price": [0.2, 0.1]}
    write_table(results.folder / "marginal_prices.parquet", pd.DataFrame(prices))
    assert list(first(Table, marginal_prices, results).frame.iloc[0, 2:]) == pytest.approx([110, 100, 200])


def test_the_sankey_has_one_year_with_sales_apart_and_stores_as_losses(make):
    rows = [("grid", 8e3, 11e3, 3e3), ("tank", -1e3, 4e3, 5e3), ("use", -7e3, 0, 7e3)]
    years = [("base", year, name, "power", *kwh) for year in (2025, 2026) for name, *kwh in rows]
    chart = first(Chart, energy, make([RUN], LOAD, energy=years))
    expected = [["grid (bought)", 11], ["grid (sold)", -3], ["tank (losses)", -1], ["use", -7]]
    assert chart.data[["node", "mwh"]].to_numpy().tolist() == expected
    assert "power\n11" in [text.get_text() for text in chart.draw(chart.data).axes[0].texts]


def test_a_loop_in_the_sankey_is_cut_and_keeps_its_flows():
    grid, power, maker, hydrogen, cell = nodes = [Node(name, "red") for name in ("grid", "power", "m", "h2", "cell")]
    for source, target, value in [(grid, power, 8), (power, maker, 10), (maker, hydrogen, 6), (hydrogen, cell, 6)]:
        connect(source, target, value, "red")
    connect(cell, power, 2, "red")
    columns = in_columns(nodes)
    placed = [node for column in columns for node in column]
    for node in placed:
        node.room = 1.0
    arrange(columns)
    gaps = [below.top - above.top - above.height for column in columns for above, below in itertools.pairwise(column)]
    assert min(gaps) == pytest.approx(1)
    assert all(link.target.column == node.column + 1 for node in placed for link in node.outflows)
    assert {link.source.name: link.value for link in power.inflows} == {"grid": 8, "from cell": 2}


def three_weeks(unmet=0.0, year=2025):
    load, short = np.repeat([1.0, 5.0, 2.0], 168), np.r_[np.zeros(503), unmet]
    flows = {("use", "load", "heat"): -load, ("grid", "bought", "heat"): load - short}
    return steps(flows | {("(unmet)", "unmet", "heat"): short, ("tank", "level", None): np.arange(504.0)}, year)


def test_the_week_of_highest_demand_begins_on_the_local_monday(make):
    study = LOAD | {"site": {"timezone": "Europe/Oslo"}}
    week, year = dispatch.blocks(make([RUN], study, {"replay_dispatch": three_weeks()}))
    assert week.data["time"].min() == pd.Timestamp("2025-01-13", tz="Europe/Oslo")
    assert week.data.groupby("component")["value"].mean().to_dict() == {"grid": 5, "use": -5, "tank": 251.5}
    assert [axes.get_ylabel() for axes in week.draw(week.data).axes] == ["Power (kW)", "Level (kWh)"]
    assert year.draw(year.data).axes[1].images[0].get_array()[3, 2] == 2 * 24 + 3


def test_the_maps_keep_local_time_and_show_what_is_bought_before_its_repeats(make):
    # Thirteen weeks pass the clock change of 30 March. The shift starts at 6:00 on both sides of it.
    local = steps({("a", "b", "c"): np.zeros(91 * 24)})["time"].dt.tz_convert("Europe/Oslo")
    shift = (local.dt.hour == 6).to_numpy(dtype=float)
    flows = {("grid", "bought", "power"): shift, ("pump", "output", "heat"): 3 * shift}
    study, built = LOAD | {"site": {"timezone": "Europe/Oslo"}}, [("base", "pump", 3, "kW", 0)]
    _, year = dispatch.blocks(make([RUN], study, {"replay_dispatch": steps(flows)}, sizes=built))
    axes, _ = year.draw(year.data).axes
    assert axes.get_title() == "pump: output" and year.caption.endswith(": grid.")
    assert set(np.nonzero(axes.images[0].get_array().filled(0))[0]) == {6}


def test_unmet_energy_decides_the_year_and_the_week(make):
    replay = pd.concat([three_weeks(), three_weeks(1.5, 2026)])
    week = first(Chart, dispatch, make([RUN | {"unmet_kwh": 1.5}], LOAD, {"replay_dispatch": replay}))
    assert "most unmet energy (2026" in week.caption
    assert week.data.loc[week.data["component"] == "(unmet)", "value"].sum() == 1.5


def test_duration_curves_leave_out_a_constant_series(make):
    curves = [("base", "use", "kW", 0, 5, 4), ("base", "use", "kW", 1, 1, 2), ("base", "flat", "", 0, 3, 3)]
    chart = first(Chart, durations, make([RUN], duration_curves=curves))
    (axes,) = chart.draw(chart.data).axes
    assert [line.get_xydata().tolist() for line in axes.lines] == [[[0, 5], [100, 1]], [[0, 4], [100, 2]]]


def test_a_remark_on_every_break_even_cost_is_made_once(make):
    row = {"run": "base", "capex": 10, "break_even_capex": 5, "size": 1, "unit": "kW", "cut": 0.5}
    rows = [row | {"component": "a", "message": "Kept."}, row | {"component": "b", "message": "Off by 0.5. Kept."}]
    *_, table = break_even.blocks(make([{"run": "base", "total_cost": 1}], break_even=rows))
    assert table.caption.endswith("For each: Kept.") and list(table.frame["Remark"]) == ["", "Off by 0.5."]
