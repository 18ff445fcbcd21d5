"""A charge on the year's highest power. The load is 100 kW, but for one hour of 400 kW in July."""

import pytest
from pytest import approx

from plants import converter, cost_of, costing, demand, market, size_of, solve, values

LOAD = {"load": values([400 if hour == 4500 else 100 for hour in range(8760)], "kW")}
PLANT = {"grid": market("power", 0, yearly_peak_charge="120 EUR/kW"), "load": demand("power", "load")}


@pytest.mark.parametrize(("days", "decompose"), [(4, False), ("all", False), ("all", True)])
def test_an_engine_shaves_the_one_peak_of_the_year(days, decompose):
    """A kW of engine costs 50 and saves 120. Below 100 kW it would run all year, at 876."""
    engine = {"fuel": market("fuel", "0.1 EUR/kWh"), "engine": converter("fuel", "power", size=costing("50 EUR/kW"))}
    time, solver = {"year": 2021, "typical_days": days}, {"gap": 0, "decompose": decompose}
    result = solve(PLANT | engine, series=LOAD, time=time, solver=solver)
    assert size_of(result, "engine") == approx(300)
    assert (result.total_cost, result.replay_cost) == approx([100 * 120 + 300 * 50 + 30] * 2)


def test_each_year_pays_for_its_own_peak_beside_the_months():
    grid = market("power", 0, peak_charge="1 EUR/kW", yearly_peak_charge={2030: "100 EUR/kW", 2031: "200 EUR/kW/a"})
    result = solve(
        PLANT | {"grid": grid},
        series={"load": LOAD["load"] | {"growth": 0.5}},
        time={"year": 2021, "typical_days": 4},
        economics={"discount_rate": 0, "horizon": {"first_year": 2030, "last_year": 2031}},
    )
    by_months = (11 * 100 + 400) * (1 + 1.5)
    assert (cost_of(result, "grid", "peak_charge"), result.replay_cost) == approx(
        [400 * 100 + 600 * 200 + by_months] * 2
    )
