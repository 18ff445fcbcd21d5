"""Plants on which the tree and its tightened relaxation could claim more than is true."""

import numpy as np
import pytest
from pytest import approx

from heatwright.model.problem import Linear
from heatwright.solving.runner import Runner
from heatwright.solving.solver import Effort
from heatwright.solving.tree import search as tree
from heatwright.solving.tree.tightening import tightened
from plants import converter, costing, market, solve, study, values

HOURS = 8


def works(kw, size=None):
    boil = {"duration": "1 h", "count": 1, "window": ["1 h", f"{HOURS} h"], "draws": {"steam": f"{kw} kW"}}
    return {
        "grid": market("power", "1 EUR/kWh"),
        "works": {"type": "batch", "tasks": {"boil": boil}},
        "heater": converter("power", "steam", **({"size": size} if size else {})),
    }


def test_a_piece_of_a_cost_curve_that_is_one_unit_wide_can_be_bought_in_part(monkeypatch):
    """0.5 kW at 10 EUR/kW, 5 EUR fixed and 0.5 kWh at 1 EUR."""
    monkeypatch.setattr(tree, "_ROWS_WORTH_IT", 0)
    size = costing("10 EUR/kW", fixed_capex="5 EUR", max="100 kW", capex_above={"1 kW": "1 EUR/kW"})
    result = solve(works(0.5, size), hours=HOURS)
    assert (result.status, result.total_cost) == ("optimal", approx(10.5))


def test_a_purchase_that_earns_without_end_is_named(monkeypatch):
    """Each kW costs 1 EUR and earns 4, while the plant also runs without any."""
    monkeypatch.setattr(tree, "_ROWS_WORTH_IT", 0)
    roof = {"type": "source", "carrier": "power", "size": costing("1 EUR/kW", fixed_capex="5 EUR")}
    result = solve(works(70) | {"grid": market("power", "1 EUR/kWh", sell="0.5 EUR/kWh"), "roof": roof}, hours=HOURS)
    assert "'roof' earns money at any size" in result.message


def test_a_limit_on_the_whole_day_is_not_taken_for_a_row_of_its_last_step():
    """It follows rows for all other steps, and holds starts that run in those. The 70 kWh keep every one of them."""
    own, runner = study(works(70), hours=HOURS), Runner()
    model = runner.model(own)
    (phases,), (bought,) = model.phases, [v for key, v in model.records.items() if key[::2] == ("grid", "power")]
    starts = Linear.of_columns(0, model.problem.columns)[phases.heavy.starts]
    problem = model.problem.with_rows(bought[:-1], upper=70).with_rows(bought.summed() + starts.summed(30), upper=100)
    tight = tightened(problem, phases, np.zeros(0, dtype=int)).fixing(phases.heavy.starts[:1], 1.0)
    assert runner.solver(own).solve(tight, Effort()).objective == approx(70)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_guess_of_an_impossible_schedule_does_no_harm():
    """Power comes only in the last hour. The cheaper heater costs 70 + 10 EUR."""
    sun = {"type": "source", "carrier": "power", "profile": "sun", "size": {"existing": "70 kW"}}
    cheap, dear = (costing("1 EUR/kW", fixed_capex=f"{fixed} EUR", max="99 kW") for fixed in (10, 20))
    components = works(70, cheap) | {"grid": sun, "other": converter("power", "steam", size=dear)}
    own, runner = study(components, hours=HOURS, series={"sun": values([0] * 7 + [1])}), Runner()
    model = runner.model(own)
    guess = np.full(model.problem.columns, np.nan)
    guess[model.phases[0].heavy.starts[0]] = 1.0
    found = tree.search_tree(
        model.problem, model.phases, np.zeros(0, dtype=int), runner.solver(own), Effort(0.01), 1, guess
    )
    assert found.objective == approx(80)
