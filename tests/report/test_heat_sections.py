import pandas as pd
import pytest

from heatwright.report.blocks import Chart, Notice, Table
from heatwright.report.sections import energy, exact_costs, heat, sizes, solar_front, solar_targets

RUN = {"run": "base", "total_cost": 1000, "investment": 0}
# Kemp's four streams at an approach of 10 K need 20 kW of heating and 60 of cooling, with the pinch at 85 °C.
STREAMS = [
    ("plant", "feed", 20, 135, -230),
    ("plant", "product", 170, 60, 330),
    ("plant", "reboiler", 80, 140, -240),
    ("plant", "bottoms", 150, 30, 180),
    ("steam", "heat", 200, 200, 20),
    ("river", "heat", 10, 10, -60),
]


def of_kind(kind, blocks):
    return [block for block in blocks if isinstance(block, kind)]


def test_targets_and_integrated_curves_are_for_full_load(make):
    fixed = {"run": "base", "zone": "site", "dt_contribution": 5, "optional": False}
    streams = [
        {"component": c, "quantity": q, "t_supply": supply, "t_target": target, "is_process": c == "plant"}
        | {"kind": "hot" if kw > 0 else "cold", **fixed}
        for c, q, supply, target, kw in STREAMS
    ]
    dispatch = pd.DataFrame(
        {"step": step, "year": 2025, "hours": 1.0, "weight": 10.0 + step, "carrier": "(streams)"}
        | {"component": c, "quantity": q, "value": kw * share}
        for step, share in enumerate([0.5, 1, 0])
        for c, q, _, _, kw in STREAMS
    )
    blocks = list(heat.blocks(make([RUN], steps={"dispatch": dispatch}, streams=streams)))
    assert of_kind(Table, blocks)[0].frame.iloc[0, 2:].tolist() == [20, 60, 450, "85"]
    chart = of_kind(Chart, blocks)[-1]
    ends = chart.data.groupby("curve")["heat_kw"].agg(["first", "last"])
    assert ends.to_numpy().ravel() == pytest.approx([20, 60, 20, 60])
    assert chart.data["carnot"].max() == pytest.approx(1 - 298.15 / 468.15)
    assert len(chart.draw(chart.data).axes) == 1


def test_streams_that_flow_in_turn_have_mean_targets_too(make):
    # 300 kW for 1 h, then a need of 100 kW for 2 h, and a pause. Over the 3 h, 100 kW meet 66.7 kW.
    rows = [("cooling", "hot", 90, 70, [300, 0, 0]), ("heating", "cold", 20, 40, [0, -100, 0])]
    same = {"run": "base", "component": "plant", "zone": "site", "dt_contribution": 5, "is_process": True}
    streams = [
        same | {"quantity": q, "kind": k, "t_supply": a, "t_target": b, "optional": False} for q, k, a, b, _ in rows
    ]
    steps = {"step": [0, 1, 2], "year": 2025, "hours": [1, 2, 9], "weight": 1, "carrier": "(streams)"}
    dispatch = pd.concat(pd.DataFrame(steps | {"component": "plant", "quantity": q, "value": kw}) for q, *_, kw in rows)
    (targets,) = of_kind(Table, heat.blocks(make([RUN], steps={"dispatch": dispatch}, streams=streams)))
    assert targets.frame.iloc[:, 2:5].to_numpy().ravel() == pytest.approx([0, 100 / 3, 200 / 3, 0, 300, 0])


def test_exchangers_that_change_the_ranking_are_told(make):
    runs = [RUN, RUN | {"run": "pumps", "total_cost": 900}, RUN | {"run": "vague", "total_cost": 950}]
    network = [("base", "a", 1, 1, 1, 50), ("pumps", "a", 1, 1, 1, 100), ("pumps", "b", 1, 1, 1, 70)]
    network += [("vague", "a", 1, 1, 1, 10), {"run": "vague", "zone": "b", "message": "no htc"}]
    built = [{"run": "pumps", "component": "pump", "exact_investment": 80, "exact_cost_change": 8}]
    blocks = list(exact_costs.blocks(make(runs, network_estimate=network, sizes=built)))
    assert "‘base’ is cheaper than it by 28 EUR a year" in of_kind(Notice, blocks)[0].text
    in_all = of_kind(Table, blocks)[0].frame["Exact, with exchangers"]
    assert in_all.tolist() == pytest.approx([1050, 1078, float("nan")], nan_ok=True)


@pytest.mark.parametrize(("points", "rows"), [(16, 17), (17, 1)])
def test_many_front_points_do_not_bury_the_scenarios_exact_costs(make, points, rows):
    runs = [RUN, *(RUN | {"run": f"front.base.{n}", "kind": "front"} for n in range(points))]
    network = [(run["run"], "a", 1, 1, 1, 50) for run in runs]
    tables = of_kind(Table, list(exact_costs.blocks(make(runs, network_estimate=network))))
    assert [len(table.frame) for table in tables] == [rows, rows]


def test_pv_area_and_price_range_along_a_front(make):
    study = {
        "components": {"roof": {"type": "pv", "module_efficiency": 0.1}},
        "scenarios": {"better": {"components.roof.module_efficiency": "25 %"}},
    }
    front = [{"run": "p1", "scenario": "better", "total_cost": 1500, "emissions_t": 9, "reference": "base"}]
    built = [{"run": "p1", "component": "roof", "size": 50, "low_cost_change": -100, "high_cost_change": 300}]
    (chart,) = solar_front.charts(make([RUN], study, front=front, sizes=built))
    assert chart.data.loc[0, ["roof (m²)", "low_cost", "high_cost", "reference_cost"]].tolist() == [
        200,
        1400,
        1800,
        1000,
    ]
    assert len(chart.draw(chart.data).axes) == 2


def test_the_compressors_of_a_cycle_are_one_bar_and_only_built_ones_are_listed(make):
    same = {"run": "base", "owner": "pumps", "unit": "kW", "existing": 0}
    built = [same | {"component": f"pumps {n}", "size": kw} for n, kw in enumerate([5, 0, 7])]
    table, chart = sizes.blocks(make([RUN], {"components": {"pumps": {"type": "vapour_cycle"}}}, sizes=built))
    assert chart.data[["component", "size"]].to_numpy().tolist() == [["pumps", 12]]
    assert table.frame["Component"].tolist() == ["pumps 0", "pumps 2"]


def test_the_sankey_has_the_net_heat_of_streams(make):
    rows = [
        ("base", 2025, "plant", "(streams)", -2000, 7000, 9000),
        ("base", 2025, "steam", "(streams)", 2000, 2000, 0),
    ]
    (chart,) = energy.blocks(make([RUN], energy=rows))
    assert chart.data["mwh"].tolist() == [-2, 2]


def test_the_first_size_stands_beside_the_optimised_one(make):
    targets = [
        {"run": "base", "area_m2": 300, "collector": "field", "store": "tank"},
        {"run": "bare", "message": "No."},
    ]
    built = [{"run": "base", "component": name, "size": size} for name, size in (("tank", 4), ("field", 120))]
    shown = of_kind(Table, solar_targets.blocks(make([RUN], solar_targets=targets, sizes=built)))[1].frame
    assert shown.iloc[0, [1, 2, 4]].tolist() == [300, 120, 4]
    assert shown.iloc[1, 1:5].isna().all()
