"""Inputs that are allowed but doubtful get a warning, and sound ones get none."""

import numpy as np
import pytest

import heatwright
from heatwright.study.overrides import parse_assignments
from plants import converter, demand, market, solve, storage, study

PLANT = {
    "gas": market("gas", "50 EUR/MWh", co2="0.2 t/MWh"),
    "boiler": converter("gas", "heat", 0.9),
    "load": demand("heat", "90 kW"),
}
PUMP = {"type": "heat_pump", "input": "gas", "output": "heat"}


@pytest.mark.parametrize(
    ("change", "keys"),
    [
        ({}, []),
        ({"boiler": converter("gas", "heat", 90)}, ["boiler.efficiency"]),
        ({"boiler": converter("gas", "heat", "90 %")}, []),
        ({"gas": market("gas", "50 EUR/kWh")}, ["gas.buy"]),
        ({"gas": market("gas", "50 EUR/MWh", co2="0.2 kg/MWh")}, ["gas.co2"]),
        ({"gas": market("gas", "50 EUR/MWh", co2="202 kg/kWh")}, ["gas.co2"]),
        ({"boiler": converter("gas", "heat", size={"capex": "700 EUR/MW", "lifetime": 9})}, ["boiler.size.capex"]),
        ({"pump": {**PUMP, "t_source": 283, "t_sink": 353}}, ["pump.t_source", "pump.t_sink"]),
        ({"pump": {**PUMP, "t_source": 10, "t_sink": 80}}, []),
        ({"gas": market("gas", "50 EUR/MWh", peak_charge="120 EUR/kW")}, ["gas.peak_charge"]),
        ({"gas": market("gas", "50 EUR/MWh", peak_charge="10 EUR/kW", yearly_peak_charge="120 EUR/kW")}, []),
        ({"tank": storage("heat", {"existing": "1 kWh"}, loss_per_hour=0.2)}, ["tank.loss_per_hour"]),
        ({"tank": storage("heat", {"existing": "1 kWh"}, loss_per_hour="0.2 %")}, []),
        ({"district": market("heat", "80 EUR/MWh")}, ["district.co2"]),
        ({"district": market("heat", "80 EUR/MWh", co2=0)}, []),
    ],
)
def test_a_likely_slip_is_named(change, keys):
    assert list(solve(PLANT | change).table("cautions")["key"]) == [f"components.{key}" for key in keys]


@pytest.mark.parametrize(("growth", "keys"), [(2, ["series.shifts.growth"]), ("2 %", [])])
def test_a_growth_that_may_be_a_percentage(growth, keys):
    series = {"shifts": {"daily": 1, "unit": "kW", "growth": growth}}
    assert list(solve(PLANT, series=series).table("cautions")["key"]) == keys


def warnings_for(tmp_path, caplog, values, hours=1, **keys):
    caplog.clear()
    np.savetxt(tmp_path / "load.csv", values, header="load", comments="", fmt="%g")
    series = {"meter": {"file": str(tmp_path / "load.csv"), "unit": "kW", **keys}}
    time = {"year": 2021, "step": f"{hours} h"}
    heatwright.check(study(PLANT | {"load": demand("heat", "meter")}, series=series, time=time))
    return caplog.text


def test_a_peak_that_the_step_averages_away(tmp_path, caplog):
    quarters = np.tile([200, 0, 100, 100], 8760)
    assert warnings_for(tmp_path, caplog, quarters, hours=0.25) == ""
    assert "100% above" in warnings_for(tmp_path, caplog, quarters)


def test_an_undated_load_whose_weekend_misses_the_calendars(tmp_path, caplog):
    from_monday = np.resize(np.repeat([9, 9, 9, 9, 9, 1, 1], 24), 8760)
    assert warnings_for(tmp_path, caplog, from_monday, start="2018-01-01") == ""
    # 2021 begins on a Friday, so the sixth and seventh days are Wednesday and Thursday.
    assert "Wednesday and Thursday" in warnings_for(tmp_path, caplog, from_monday)
    for guess in ({}, {"start": "2020-01-01"}):
        assert "on a Monday: give its date, such as 'start: 2018-01-01'" in warnings_for(
            tmp_path, caplog, from_monday, **guess
        )
    with pytest.raises(heatwright.InputError, match="no weekdays to align by"):
        warnings_for(tmp_path, caplog, from_monday, align="weekday")


def test_an_empty_assignment_removes_nothing():
    assert parse_assignments(["limits.co2=null"]) == {"limits.co2": None}
    with pytest.raises(heatwright.InputError, match="has no value"):
        parse_assignments(["economics.co2_tax="])
