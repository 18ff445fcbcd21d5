"""Cost against CO2, for 1 MWh of heat. Every figure is worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from heatwright.analysis.front import trace_front
from heatwright.solving.runner import Runner
from heatwright.solving.solver import Deadline
from heatwright.study.analyses import Front
from plants import costing, demand, market, study


def supplies(*options, **more):
    markets = {
        f"option {n}": market("heat", f"{cost} EUR/MWh", co2=f"{tonnes} t/MWh")
        for n, (cost, tonnes) in enumerate(options)
    }
    return markets | {"load": demand("heat", "1 MW")} | more


def front_of(components, reference=None, sections=None, runner=None, **spec):
    return trace_front(
        study(components, **(sections or {})), "base", Front.model_validate(spec), runner or Runner(), reference
    )[1]


def points(front):
    return front[["total_cost", "emissions_t"]].to_numpy()


@pytest.mark.parametrize("order", [1, -1])
def test_both_ends_are_lexicographic(order):
    front = front_of(supplies(*[(40, 0.3), (40, 0.2), (80, 0), (100, 0)][::order]), points=3)
    assert points(front) == approx(np.array([(40, 0.2), (60, 0.1), (80, 0)]), abs=1e-5)


def test_abatement_costs_rise_along_the_front():
    front = front_of(supplies((40, 0.4), (50, 0.2), (90, 0)), points=5)
    assert front["abatement_cost"].tolist() == approx([np.nan, 50, 50, 200, 200], nan_ok=True, rel=1e-5)
    assert front["break_even_tax"].tolist() == approx([np.nan, 50, 50, 100, 125], nan_ok=True, rel=1e-5)


def test_the_break_even_tax_replaces_the_studys_own():
    front = front_of(supplies((40, 0.4), (90, 0)), sections={"economics": {"co2_tax": "25 EUR/t"}}, points=2)
    assert (front["abatement_cost"].iloc[1], front["break_even_tax"].iloc[1]) == approx((100, 125))


def test_caps_that_lead_to_one_design_give_one_point():
    sun = {"type": "source", "carrier": "heat", "size": costing("70 EUR/MW", min="1 MW")}
    front = front_of(supplies((40, 0.4), sun=sun), points=5)
    assert points(front) == approx(np.array([(40, 0.4), (70, 0)]))


def test_a_plant_without_a_choice_has_one_point():
    assert points(front_of(supplies((40, 0.4)))) == approx(np.array([(40, 0.4)]))


def test_an_absolute_cap_that_cannot_be_met_is_a_marked_row():
    front = front_of(supplies((40, 0.4), (60, 0.2)), caps=["300 kg", "0.1 t"], ends=False)
    assert front["status"].tolist() == ["optimal", "infeasible"]
    assert points(front) == approx(np.array([(50, 0.3), (np.nan, np.nan)]), nan_ok=True)


def test_shares_refer_to_the_named_reference():
    reference = Runner().solve(study(supplies((30, 0.5))), "today").result
    front = front_of(supplies((40, 0.4), (80, 0)), reference, shares=[0.6, "20 %"], ends=False)
    assert points(front) == approx(np.array([(50, 0.3), (70, 0.1)]))
    assert front["break_even_tax"].tolist() == approx([100, 100])


def test_a_point_that_runs_out_of_time_leaves_the_others():
    class Hurried(Runner):
        def effort(self, study, label):
            return replace(super().effort(study, label), deadline=Deadline.after(0 if label.endswith(".1") else 99))

    front = front_of(supplies((40, 0.4), (80, 0)), runner=Hurried(), points=3)
    assert front["status"].tolist() == ["optimal", "no_solution", "optimal"]
    assert points(front) == approx(np.array([(40, 0.4), (np.nan, np.nan), (80, 0)]), nan_ok=True)


def test_over_a_horizon_the_levelised_abatement_cost_is_the_price_of_a_tonne():
    economics = {"discount_rate": 0.1, "horizon": {"first_year": 2030, "last_year": 2031}}
    last = front_of(supplies((40, 0.4), (90, 0)), sections={"economics": economics}, points=2).iloc[1]
    assert (last["abatement_cost"], last["levelised_abatement_cost"]) == approx((125 * 1.735537 / 2, 125))


@pytest.mark.parametrize(("most", "points"), [(124, 1), (126, 2)])
def test_the_highest_abatement_cost_is_discounted_like_a_tax(most, points):
    """Each tonne costs 125 EUR in its own year. Its present value is less, and must not let it pass."""
    sections = {"economics": {"discount_rate": 0.1, "horizon": {"first_year": 2030, "last_year": 2031}}}
    front = front_of(supplies((40, 0.4), (90, 0)), sections=sections, points=2, max_abatement_cost=f"{most} EUR/t")
    assert len(front) == points


def test_the_clean_end_stops_at_the_highest_abatement_cost():
    # The three steps cost 50, 300 and 9,200 EUR/t.
    options = supplies((40, 0.4), (50, 0.2), (80, 0.1), (1000, 0))
    front = front_of(options, points=3, max_abatement_cost="301 EUR/t")
    assert points(front) == approx(np.array([(40, 0.4), (47.5, 0.25), (80, 0.1)]))
    assert points(front_of(options, points=2, max_abatement_cost="299 EUR/t"))[-1] == approx([50, 0.2])
    assert len(front_of(options, points=3, max_abatement_cost="49 EUR/t")) == 1


@pytest.mark.parametrize(("price", "is_remarked"), [(99, False), (101, True)])
def test_a_clean_end_that_doubles_the_cost_says_so(price, is_remarked):
    runs, _ = trace_front(study(supplies((40, 0.4), (50, 0.2), (price, 0))), "base", Front(points=3), Runner())
    assert ["max_abatement_cost" in run.message for run in runs] == [False, False, is_remarked]
