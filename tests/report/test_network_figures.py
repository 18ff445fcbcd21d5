"""The grid diagram and the cost of a product, against figures by hand."""

from pytest import approx

from heatwright.report.blocks import Chart
from heatwright.report.sections import business_case, network, schedule

RUN = {"run": "base", "total_cost": 10, "emissions_t": 1, "investment": 0}


def test_the_grid_joins_two_process_streams_and_marks_a_heater(make):
    units = [
        ("base", "old", "effluent", "feed", True, True, 1, 2, 2, 0, 0),
        ("base", "heater", "steam", "feed", False, True, 0, 1, 0, 30, 3),
    ]
    loads = [
        ("base", "old", 0, "effluent", "feed", 60, 1000, 140, 80, 40, 95, 1.5),
        ("base", "old", 1, "effluent", "feed", 30, 500, 140, 110, 40, 70, 0.5),
        ("base", "heater", 0, "steam", "feed", 40, 1000, 200, 200, 95, 140, 1),
    ]
    results = make([RUN], exchangers=units, exchanger_loads=loads)
    (chart,) = (block for block in network.blocks(results) if isinstance(block, Chart))
    assert chart.data[["heat_kw", "mwh", "approach_k"]].to_numpy().tolist() == [[40, 40, 60], [60, 75, 40]]
    (axes,) = chart.draw(chart.data).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["effluent", "feed"]
    assert [list(line.get_ydata()) for line in axes.lines[:2]] == [[1], [0, 1]]
    assert {"H1", "2", "140 °C", "40 °C"} <= {text.get_text() for text in axes.texts}


def test_scenarios_with_one_schedule_share_a_chart_of_the_whole_day(make):
    starts = {"base": 6, "same": 6, "late": 9}
    batches = [(run, "plant", "workday", "mash", "", start, start + 2, None) for run, start in starts.items()]
    results = make([RUN | {"run": run} for run in starts], schedule=batches)
    shared, late = (block for block in schedule.blocks(results) if isinstance(block, Chart))
    assert shared.caption == "The batches of ‘base’ and ‘same’."
    (axes,) = late.draw(late.data).axes
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [(9, 2)] and axes.get_xlim() == (0, 24)


def test_each_cut_is_measured_against_its_own_baseline(make):
    figures = [("base", "base", 4), ("half", "base", 2), ("later", "later", 8), ("deep", "later", 2)]
    rows = [
        {"run": run, "baseline": baseline, "co2_t_per_product": tonnes, "cost_per_product": 1, "unit": "l"}
        for run, baseline, tonnes in figures
    ]
    (chart,) = (block for block in business_case.blocks(make([RUN], business_case=rows)) if isinstance(block, Chart))
    assert dict(zip(chart.data["run"], chart.data["cut_percent"], strict=True)) == approx({"half": 50, "deep": 75})
    assert len(chart.draw(chart.data).axes[0].texts) == 2
