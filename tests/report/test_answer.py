"""The words and numbers that a manager reads first."""

import pytest

from heatwright.report.blocks import KeyFigures, Notice, Paragraph
from heatwright.report.folder import StudyResults
from heatwright.report.sections import answer, reckoning, scenarios
from heatwright.report.wording import number, percent

BASE = {"run": "base", "total_cost": 70e3, "emissions_t": 50, "investment": 120e3}
BASE |= {"replay_cost": 72e3, "replay_emissions_t": 55}
TODAY = {"run": "today", "total_cost": 100e3, "emissions_t": 200, "investment": 0, "replay_cost": 101e3}
CASE = {"run": "base", "baseline": "today", "investment": 120e3, "yearly_saving": 40e3, "payback_years": 3}
CASE |= {"npv": 250e3, "irr": 0.315, "years": 10, "co2_avoided_t_per_year": 150}
SIZES = [
    ("base", "pump", 500, "kW", 200, 120e3, 120e3, 20),
    ("base", "boiler", 900, "kW", 900, 0, 0, None),
    ("base", "tank", 1e-9, "kWh", 0, 0, 0, 20),
]
HORIZON = {"economics": {"horizon": {"first_year": 2025, "last_year": 2026}}, "currency": "NOK"}


def words(results):
    blocks = [*answer.blocks(results), *reckoning.blocks(results)]
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph | Notice))


def key_figures(results):
    (block,) = (block for block in answer.blocks(results) if isinstance(block, KeyFigures))
    return {label: f"{value} {unit}".strip() for label, value, unit in block.figures}


@pytest.fixture
def compared(make):
    def with_changes(base=None, today=None, case=None, **more):
        tables = {"sizes": SIZES, "emissions": [("today", 2025, "gas", 200)], "business_case": [CASE | (case or {})]}
        return make([BASE | (base or {}), TODAY | (today or {})], **tables | more)

    return with_changes


def test_the_answer_gives_what_is_added_and_its_business_case(compared):
    results = compared()
    text = words(results)
    assert text.startswith(
        "Build pump (300 kW on top of the existing 200 kW). This takes an investment of 120,000 EUR."
    )
    assert "‘today’, the plant costs 40,000 EUR a year less to run" in text
    assert "pays back in 3 years." in text
    assert "net present value is 250,000 EUR, and the internal rate of return is 31.5 %" in text
    assert "fall by 150 t a year, or 75 %" in text
    assert key_figures(results) == {
        "Investment": "120,000 EUR",
        "Saving": "40,000 EUR/year",
        "Payback": "3 years",
        "CO₂ cut": "150 t/year, or 75 %",
        "Replay": "held over the year",
    }


def test_typical_days_and_replay_are_told_apart(compared):
    design, replay = words(compared()).split("As designed")[1].split("In the replay")
    assert "a cost of 70,000 EUR a year" in design and "12 typical days" in design
    assert "a cost of 72,000 EUR a year and 55 t" in replay
    assert "29,000 EUR a year below the baseline's in the replay" in replay
    assert "30,000 EUR a year below it on the typical days" in replay


def test_a_loss_is_not_called_a_saving(compared):
    results = compared(case={"yearly_saving": -5e3, "payback_years": None, "irr": None, "co2_avoided_t_per_year": -20})
    assert "5,000 EUR a year more to run. The investment never pays back." in words(results)
    assert "rise by 20 t a year, or 10 %" in words(results)
    assert list(key_figures(results)) == ["Investment", "Extra running cost", "Payback", "CO₂ rise", "Replay"]


def test_a_baseline_that_invests_too(compared):
    text = words(compared(today={"investment": 20e3}, case={"investment": 100e3}))
    assert "itself needs 20,000 EUR, so this design invests 100,000 EUR more. The extra investment pays back" in text


def test_totals_over_a_horizon_are_not_called_yearly(make):
    results = make([BASE], HORIZON)
    assert "a cost of 70,000 NOK in present value and 50 t of CO₂ over 2025–2026" in words(results)
    assert "a year" not in words(results)
    assert key_figures(results)["Total cost"] == "72,000 NOK, present value 2025–2026"


def test_the_share_of_co2_follows_the_years_of_the_appraisal(compared):
    # 400, 200, 200 and 200 t have a mean of 250 t. The horizon's own mean of 300 t would give 50 %.
    emissions = [("today", 2025, "gas", 400), ("today", 2026, "gas", 200)]
    assert "150 t a year, or 60 %" in words(compared(case={"years": 4}, study=HORIZON, emissions=emissions))


def test_without_a_baseline_it_says_how_to_get_one(make):
    results = make([BASE | {"replay_cost": -3e3}, TODAY | {"run": "as_is"}], sizes=SIZES)
    assert "since the study names no baseline" in words(results)
    assert "business_case: {baseline: as_is}" in words(results)
    assert "a profit of 3,000 EUR a year" in words(results)
    assert key_figures(results)["Profit"] == "3,000 EUR/year"


def test_if_base_is_the_baseline_the_first_comparable_scenario_answers(make):
    changes = {"base": {}, "other_prices": {"message": "Differs."}, "failed": {"npv": None}, "first": {}}
    changes["richer"] = {"npv": 9e9}
    cases = [CASE | {"run": run, "baseline": "base"} | change for run, change in changes.items()]
    assert "This is about the scenario ‘first’" in words(
        make([BASE | {"run": run} for run in changes], business_case=cases)
    )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"unmet_kwh": 1234}, "‘base’ leaves 1,234 kWh unmet"),
        ({"replay_co2_excess_t": 0.4}, "‘base’ is 0.4 t over the CO₂ limit"),
        ({"status": "infeasible"}, "‘base’ is infeasible"),
        ({"status": "no_solution"}, "‘base’ has no solution"),
    ],
)
def test_a_failure_comes_first_with_its_message(compared, change, expected):
    results = compared(base=change | {"message": "The cause."})
    first = next(answer.blocks(results))
    assert first.level == "failure" and first.text.startswith(expected) and first.text.endswith("The cause.")
    assert "replay held" not in words(results)


@pytest.mark.parametrize(
    ("status", "gap", "expected"),
    [
        ("feasible", 0.042, "up to 4.2 % cheaper, or 2,940 EUR a year"),
        ("optimal", 0.2, "up to 20 % cheaper, or 14,000 EUR a year"),
        ("feasible", float("inf"), "found no bound"),
    ],
)
def test_a_large_gap_is_told_in_money_even_if_the_study_allowed_it(compared, status, gap, expected):
    text = words(compared(base={"status": status, "gap": gap}))
    assert text.startswith("The best design found builds pump") and expected in text


def test_an_unproven_baseline_is_told_with_the_answer_and_other_runs_with_the_scenarios(make):
    unproven = {"status": "feasible", "gap": 0.1}
    results = make([BASE, TODAY | unproven, BASE | unproven | {"run": "other"}], business_case=[CASE])
    assert "‘today’ is not proven optimal" in words(results) and "‘other’" not in words(results)
    assert any(
        "‘other’ is not proven" in block.text for block in scenarios.blocks(results) if isinstance(block, Notice)
    )


def test_a_design_that_falls_short_is_not_recommended_nor_priced_by_its_replay(make):
    results = make([BASE | {"unmet_kwh": 5, "replay_cost": 1}], sizes=SIZES)
    assert "Build" not in words(results)
    assert key_figures(results)["Total cost"] == "70,000 EUR/year"


def test_building_nothing_with_noise_for_a_saving(compared):
    nothing = {"investment": 0, "yearly_saving": 1e-3, "co2_avoided_t_per_year": -0.003, "npv": 0}
    results = compared(base={"investment": 0}, case=nothing, sizes=SIZES[1:])
    assert words(results).startswith("Build nothing. No investment is needed.")
    assert "the same to run" in words(results) and "CO₂ emissions stay the same" in words(results)
    assert "Payback" not in key_figures(results)


def test_a_payback_that_does_not_earn_the_discount_rate(compared):
    text = words(compared(case={"npv": -9e3}, study={"economics": {"discount_rate": "7.5 %"}}))
    assert "but does not earn its cost of capital" in text and "discount rate of 7.5 %" in text


def test_exchangers_that_a_cascade_gets_for_free_are_told_with_their_payback(compared):
    # 120,000 + 80,000 EUR, from a saving of 40,000 less 10 % of 80,000: 6.25 years in place of 3.
    results = compared(
        study={"heat": {"exchanger_cost": {"maintenance": 0.1}}},
        streams=[{"run": "base", "is_process": True, "optional": False}],
        network_estimate=[("base", "a", 1, 1, 60e3), ("base", "b", 1, 1, 50e3), ("today", "a", 1, 1, 30e3)],
        yearly_costs=[
            ("today", 2025, "gas", "purchase", 100e3),
            ("base", 2025, "gas", "purchase", 60e3),
            ("base", 2025, "pump", "investment", 10e3),
        ],
    )
    assert "they take 110,000 EUR, if all are new. That is 80,000 EUR more" in words(results)
    assert "the design pays back in 6.25 years" in words(results)
    assert "pays back in 3 years, not counting heat exchangers" in words(results)
    assert key_figures(results)["Payback"] == "3 years, without exchangers"


def test_a_campaign_is_not_passed_off_as_a_year(make):
    study = {"time": {"campaign": {"length": "3 d"}}, "scenarios": {"year": {"time": {"year": 2025}}}}
    results = make([BASE, BASE | {"run": "year"}], study)
    assert "scaled up from a campaign of 3 d" in words(results)
    assert "campaign" not in words(StudyResults(results.folder, "year"))


def test_the_worst_other_future_is_told(compared):
    pairs = [("base", "base", 0), ("base", "dear", 900), ("base", "cold", None), ("dear", "base", 5000)]
    text = words(compared(regret=pairs))
    assert "at most 900 EUR a year more than that scenario's own design (‘dear’). It has no solution in ‘cold’" in text


@pytest.mark.parametrize(
    ("change", "expected"), [({"replay_cost": None}, "was not replayed"), ({"typical_days": None}, "needs no replay")]
)
def test_a_missing_replay_did_not_hold(compared, change, expected):
    text = words(compared(base=change))
    assert expected in text and "replay held" not in text


def test_a_failed_baseline_gives_no_saving(compared):
    text = words(compared(today={"status": "infeasible"}, case={"yearly_saving": None, "npv": None}))
    assert "the baseline ‘today’ has no solution" in text and "pays back" not in text


def test_doubts_about_the_comparison_and_the_inputs_are_told(compared):
    inputs = [{"name": "spot", "generated": True}, {"name": "meter", "generated": False}]
    study = {"scenarios": {"longer": {"economics.horizon.last_year": 2040}, "today": {}}}
    text = words(compared(case={"message": "Prices differ."}, inputs=inputs, study=study))
    assert "Prices differ." in text
    assert "generated, not measured: spot." in text
    assert "may differ in ‘longer’." in text


def test_many_failed_points_share_one_notice(make):
    points = [{"run": f"grid.{k}", "kind": "sweep", "status": "infeasible", "message": "Short."} for k in range(900)]
    text = words(make([BASE, *points]))
    assert "900 sweep points are infeasible" in text and text.count("Short.") == 1


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (99.96, "100"), (10, "10"), (-3.821, "−3.82"), (4e-5, "0.00004"), (-1e-11, "0")],
)
def test_numbers(value, text):
    assert number(value) == text


def test_nearly_all_is_not_all():
    assert [percent(share) for share in (1, 0.9997, 0.0002, 0)] == ["100 %", "over 99.9 %", "under 0.1 %", "0 %"]


def test_a_notice_about_many_runs_quotes_the_worst(make):
    over = [BASE | {"run": f"cut{t}", "replay_co2_excess_t": t, "message": f"By {t} t."} for t in (1, 30, 2)]
    assert "For ‘cut30’: By 30 t." in words(make([BASE, *over]))
