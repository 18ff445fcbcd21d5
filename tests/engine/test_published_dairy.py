"""`dairy_solar` against Table 3 of Wallerand et al. 2018, for each tonne of milk."""

from functools import cache

from pytest import approx

import heatwright
from heatwright.pipeline.bundle import examples
from plants import kwh_of

TONNES = 36 * 2625


@cache
def solved(scenario, **overrides):
    return heatwright.solve(examples()["dairy_solar"], scenario, {"solver.replay": False, **overrides})


def test_the_reference_with_full_heat_recovery():
    result = solved("reference")
    used = [
        kwh_of(result, "gas", "gas"),
        kwh_of(result, "grid", "electricity"),
        -kwh_of(result, "cooling_water", "(streams)"),
    ]
    assert [figure / TONNES for figure in (*used, result.total_cost)] == approx([47.9, 2.64, 23.6, 4.25], rel=0.01)


def test_vapour_recompression():
    assert kwh_of(solved("mvr"), "gas", "gas") / TONNES == approx(28.1, rel=0.07)


def test_the_superstructure_does_at_least_as_well_as_the_papers_two_cycles():
    papers = solved("hps", **{"components.heat_pumps.compressors": ((-2, 15), (30, 50)), "solver.gap": 0})
    assert solved("hps").total_cost <= papers.total_cost * (1 + 1e-9) < solved("mvr").total_cost
