"""Regret and one design, for 1 kWh of heat from gas at 4 or 20, or from a collector that costs 10."""

import numpy as np
import pytest
from pytest import approx

from heatwright.analysis.one_design import one_design
from heatwright.analysis.regret import regrets_in
from heatwright.solving.runner import Runner
from heatwright.study.analyses import OneDesign
from heatwright.study.load import vary
from plants import costing, demand, market, size_of, study

PLANT = {
    "gas": market("heat", "4 EUR/kWh", co2="1 t/kWh"),
    "sun": {"type": "source", "carrier": "heat", "size": costing("10 EUR/kW")},
    "load": demand("heat", "1 kW"),
}
SCENARIOS = {
    "dear": {"components.gas.buy": "20 EUR/kWh"},
    "no_sun": {"components.sun.enabled": False},
    "small_roof": {"components.sun.size.max": "0.5 kW"},
    "clean": {"limits.co2": 0},
    "impossible": {"limits.co2": 0, "components.sun.enabled": False},
}


@pytest.fixture(scope="module")
def futures():
    whole, runner = study(PLANT, scenarios=SCENARIOS), Runner()
    studies = {run: vary(whole, run) for run in whole.runs}
    return studies, {run: runner.solve(varied, run).result for run, varied in studies.items()}


def regrets(futures, scenario):
    studies, results = futures
    return regrets_in(studies[scenario], results[scenario], list(results.values()), Runner()).set_index("design")


@pytest.mark.parametrize(
    ("design", "scenario", "regret"),
    [("base", "dear", 10), ("dear", "base", 6), ("dear", "no_sun", 10), ("dear", "clean", 0)],
)
def test_regret_is_the_cost_above_the_scenarios_own_design(futures, design, scenario, regret):
    column = regrets(futures, scenario)["regret"]
    assert (column[design], column[scenario]) == approx((regret, 0))
    assert column.min() >= 0


@pytest.mark.parametrize(
    ("design", "scenario", "cause"),
    [
        ("base", "clean", "limits.co2"),
        ("dear", "small_roof", "size of sun"),
        ("impossible", "base", "no solution of its own"),
    ],
)
def test_a_design_that_cannot_serve_is_marked(futures, design, scenario, cause):
    row = regrets(futures, scenario).loc[design]
    assert (row["status"], np.isnan(row["regret"])) == ("infeasible", True)
    assert cause in row["message"]


def common(futures, names, **spec):
    studies, results = futures
    return one_design({name: studies[name] for name in names}, results, OneDesign.model_validate(spec), Runner())


@pytest.mark.parametrize(("chance", "size", "costs"), [(0.3, 0, [4, 20]), (0.4, 1, [10, 10])])
def test_expected_cost_builds_once_dear_gas_is_likely_enough(futures, chance, size, costs):
    """4 + 16 x chance passes 10 at 0.375."""
    runs, table = common(futures, ["base", "dear"], probabilities={"base": 1 - chance, "dear": chance})
    assert [size_of(run, "sun") for run in runs] == approx([size, size])
    assert table["total_cost"].tolist() == approx(costs)


def test_least_worst_regret_hedges(futures):
    """The regrets are 6 x size and 10 x (1 - size)."""
    runs, table = common(futures, ["base", "dear"], criterion="worst_regret")
    assert size_of(runs[0], "sun") == approx(0.625)
    assert table["regret"].tolist() == approx([3.75, 3.75])


def test_scenarios_that_no_one_design_serves_are_marked(futures):
    _, table = common(futures, ["clean", "small_roof"])
    assert table["status"].tolist() == ["infeasible", "infeasible"]


@pytest.mark.parametrize(
    "changes",
    [
        {"components.sun": None},
        {"components.sun.enabled": False, "components.sun.size": costing("10 EUR/kW", min="9 kW", required=True)},
    ],
)
def test_a_common_design_has_nothing_that_one_scenario_cannot_have_or_use(changes):
    """With gas at 15, the collector gains 5 in one scenario. In the other it does not exist, or is an idle 90."""
    whole = study(PLANT | {"gas": market("heat", "15 EUR/kWh")}, scenarios={"without": changes})
    studies, runner = {run: vary(whole, run) for run in whole.runs}, Runner()
    results = {run: runner.solve(varied, run).result for run, varied in studies.items()}
    assert one_design(studies, results, OneDesign(), runner)[1]["total_cost"].tolist() == approx([15, 15])
