"""Every published problem in the reference data, against its source's answer."""

import json

import pytest

from heatwright.physics.exchangers import area_target, unit_target
from heatwright.physics.pinch import targets
from heatwright.physics.streams import Stream
from heatwright.physics.total_site import site_targets
from heatwright.physics.utility_levels import utility_loads


@pytest.fixture(scope="module")
def problems(reference_data):
    return {path.stem: json.loads(path.read_text()) for path in (reference_data / "benchmarks/pinch").glob("*.json")}


def having(problems, key):
    found = [(name, problem) for name, problem in problems.items() if key in problem["expected"]]
    assert found
    return found


def streams_of(problem, key="streams"):
    defaults = {"heat_kw": 0.0, "dt_contribution": problem.get("dt_min", 0) / 2}
    return [Stream(**defaults | {k: v for k, v in row.items() if k != "price"}) for row in problem[key]]


def assert_utilities(name, problem, found, expected):
    assert [found.hot_utility_kw, found.cold_utility_kw] == pytest.approx(
        [expected["hot_utility_kw"], expected["cold_utility_kw"]], abs=problem["tolerance_kw"]
    ), name


def assert_loads(name, problem, found, expected):
    assert {(u.name, u.kind): u.heat_kw for u in found} == pytest.approx(
        {(u["name"], u["kind"]): u["heat_kw"] for u in expected}, abs=problem["tolerance_kw"]
    ), name


def loads_of(problem):
    prices = [row["price"] for row in problem["utilities"] if "price" in row]
    return utility_loads(streams_of(problem), streams_of(problem, "utilities"), prices or None), prices


def test_targets_and_pinches(problems):
    for name, problem in having(problems, "hot_utility_kw"):
        found = targets(streams_of(problem))
        assert_utilities(name, problem, found, problem["expected"])
        assert found.pinch_shifted_c == pytest.approx(problem["recomputed"]["pinch_shifted_c"]), name
        assert found.threshold == ("threshold" in problem["tags"]), name


def test_utility_levels(problems):
    for name, problem in having(problems, "utility_loads"):
        assert_loads(name, problem, loads_of(problem)[0], problem["expected"]["utility_loads"])


def test_utility_cost(problems):
    for name, problem in having(problems, "utility_cost"):
        cost = sum(utility.heat_kw * price for utility, price in zip(*loads_of(problem), strict=True))
        assert cost == pytest.approx(problem["expected"]["utility_cost"], abs=problem["tolerance_kw"]), name


def test_total_sites(problems):
    for name, problem in having(problems, "total_site"):
        site = site_targets(streams_of(problem), streams_of(problem, "utilities"))
        assert_utilities(name, problem, site, problem["expected"]["total_site"])
        for zone, expected in problem["expected"]["zones"].items():
            assert_utilities(zone, problem, site.zones[zone], expected)
            assert_loads(zone, problem, site.zone_utilities[zone], expected["utility_loads"])


def test_area(problems):
    for name, problem in having(problems, "area_m2"):
        assert area_target(streams_of(problem)) == pytest.approx(problem["expected"]["area_m2"]), name


def test_units(problems):
    for name, problem in having(problems, "min_units"):
        assert unit_target(streams_of(problem), split_at_pinches=False) == problem["expected"]["min_units"], name
