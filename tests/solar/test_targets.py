import json
import math

import pytest

from heatwright.analysis.solar_targets import solar_targets
from heatwright.errors import InputError
from heatwright.pipeline import jobs
from heatwright.pipeline.plan import plan_workflow
from heatwright.results import read_table
from heatwright.series.inputs import read_inputs
from heatwright.study.load import vary

KEY = "analyses.solar_targets"
LOSSLESS = {"components.store.loss_per_hour": 0}
# A constant 100 kW, of which the clear day's 3.1233 kWh/m2 must collect 2400 kWh for each day of the pattern.
FLAT = LOSSLESS | {
    "components.hospital": {"type": "process", "streams": {"wash": {"t_supply": 20, "t_target": 60, "heat": "100 kW"}}}
}


@pytest.fixture
def targets(hospital):
    def find(overrides=None, run="base"):
        study = hospital(overrides)
        varied = vary(study, run)
        return solar_targets(varied, read_inputs(varied), run, study.analyses.solar_targets)

    return find


def row_of(tables):
    return tables["solar_targets"].iloc[0]


def test_the_hospital_s_figures(targets):
    """Nemet 2014, Tables 4 and 5, recomputed from its Table 2."""
    tables = targets()
    row = row_of(tables)
    assert " ".join(row.index[:6]) == "run coverable_kwh_per_day yield_kwh_per_m2_day area_m2 volume_m3 payback_years"
    assert (row.coverable_kwh_per_day, row.demand_kwh_per_day) == pytest.approx((5700, 6050), abs=0.5)
    assert row.yield_kwh_per_m2_day == pytest.approx(3.123, abs=5e-4)
    assert (row.sunny, row.shady) == (1, 2)
    assert tables["solar_patterns"]["area_m2"].tolist() == pytest.approx([5700 / 3.123 * n for n in (1, 2, 3)], 1e-3)
    slices = tables["solar_slices"].set_index("start_h")
    expected = [166.1, 288.65, 265.55, 247.1, 208.39]
    assert slices.loc[[0, 6, 15, 17, 20], "coverable_kw"].tolist() == pytest.approx(expected, abs=0.005)
    assert slices["yield_kw_per_m2"] @ (slices["end_h"] - slices.index) == pytest.approx(3.123, abs=5e-4)


@pytest.mark.parametrize("t_limit", [None, 150])
def test_the_store_heats_the_streams_to_100_degrees_at_most(targets, t_limit):
    assert row_of(targets({f"{KEY}.t_limit": t_limit})).coverable_kwh_per_day == pytest.approx(5965, abs=0.5)


def test_volume_and_payback_by_hand(targets):
    """The field's 2305 m2 give 100 kW from 7:30 to 16:15, and 1.2 + 10.9 kWh in the quarter hours beside that."""
    row = row_of(targets(FLAT | {"components.field.size.maintenance": 0.02}))
    area, volume = 7200 / 3.1233, (100 * (72 - 8.75) - 12.1) / (1.16 * 40)
    assert (row.area_m2, row.volume_m3) == pytest.approx((area, volume), 5e-4)
    assert (row.solar_kwh_per_year, row.solar_share) == pytest.approx((876_000, 1))
    saving = 876_000 * 0.13 - 0.02 * 136.36 * area
    assert row.payback_years == pytest.approx((136.36 * area + 4000 * volume) / saving, 1e-3)


def test_losses_enlarge_the_store(targets):
    lossless = row_of(targets(FLAT)).volume_m3
    assert row_of(targets(FLAT | {"components.store.loss_per_hour": 0.005})).volume_m3 == pytest.approx(lossless / 0.82)
    volume = row_of(targets(FLAT | {f"{KEY}.u": "0.3 W/(m2 K)"})).volume_m3
    surface = 6 * math.pi * (volume / 2 / math.pi) ** (2 / 3)
    assert (volume - lossless) * 46.4 == pytest.approx(0.3e-3 * surface * (90 - 11.226) * 72, 1e-3)


def test_the_price_of_heat_follows_the_boiler_and_the_tax(targets):
    boiler = {"components.heater": {"type": "boiler", "input": "steam", "efficiency": 0.8}}
    assert row_of(targets(boiler | {"economics.co2_tax": "100 EUR/t"})).heat_price == pytest.approx(0.152 / 0.8)
    two = {"components.other": {"type": "boiler", "input": "steam", "efficiency": 0.8}}
    row = row_of(targets(two))
    assert math.isnan(row.payback_years) and "heat_price" in row.message
    assert row_of(targets(two | {f"{KEY}.heat_price": "50 EUR/MWh"})).heat_price == pytest.approx(0.05)


def test_zones_recover_only_their_own_heat(targets):
    rinse = {"t_supply": 90, "t_target": 80, "heat": "30 kW", "zone": "kitchen"}
    overrides = FLAT | {"components.hospital.streams.rinse": rinse}
    tables = targets(overrides)
    assert row_of(tables).coverable_kwh_per_day == pytest.approx(2400)
    profiles = tables["site_profiles"][["heat_kw", "shifted_c"]].to_numpy().tolist()
    assert profiles == [[-30, 75], [0, 85], [0, 25], [100, 65]]
    assert row_of(targets(overrides | {"heat.recovery": "site"})).coverable_kwh_per_day == pytest.approx(1680)


def test_capture_temperatures_count_each_approach_once(targets):
    curves = targets(FLAT | {f"{KEY}.capture": {"t_melting": 50}})["capture_curves"].groupby("curve").last()
    assert curves["capture_c"].to_dict() == {"direct": 70, "sensible": 80, "latent": 60, "chemical": 80}
    assert curves["heat_kw"].to_dict() == {"direct": 100, "sensible": 100, "latent": 50, "chemical": 50}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"components.field.enabled": False}, "No collector"),
        ({"components.store.enabled": False}, "need a store"),
        ({"components.store.t_hot": 115}, "too cold to charge"),
        ({"components.field.a1": "20 W/(m2 K)"}, "yield nothing"),
        ({"components.hospital.zone": "a", "components.store.loss_per_hour": 0.2}, "loses nearly all"),
    ],
)
def test_a_run_that_cannot_be_sized_says_why(targets, change, reason):
    row = row_of(targets({"scenarios.odd": change}, "odd"))
    assert math.isnan(row.area_m2) and reason in row.message


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({f"{KEY}.collector": "feld"}, "Did you mean 'field'"),
        ({"components.field.enabled": False}, "no run has a field"),
    ],
)
def test_a_study_without_such_a_field_is_refused(hospital, change, text):
    with pytest.raises(InputError, match=text):
        hospital(change)


def test_the_workflow_s_job_has_a_row_for_each_run(hospital, tmp_path):
    plan = plan_workflow({"studies": [str(hospital().path)], "results": str(tmp_path)})
    for (rule, _, *name), job in ((key, job) for key, job in plan.jobs.items() if key[0] == "read"):
        jobs._WORK[rule](json.loads(job.task), tmp_path / "hospital_solar/work" / f"{name[0]}.inputs", 1)
    task = json.loads(plan.jobs["analyse", "hospital_solar", "solar_targets"].task)
    jobs._WORK[task["kind"]](task, tmp_path / "out", 1)
    found = read_table(tmp_path / "out/solar_targets.parquet")
    assert found["run"].tolist() == ["base", "weather_year"]
    assert found["coverable_kwh_per_day"].tolist() == pytest.approx([5700, 5700], abs=0.5)
    assert found["payback_years"].notna().all()
