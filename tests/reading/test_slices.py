import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from heatwright.errors import InputError
from heatwright.series import slices


def two_stage_milp(profile, hours, tolerance):
    """Nemet 2014, eq. 1 to 14. Variables: levels, errors above, errors below, and a binary for each inner boundary."""
    n, area = len(profile), profile @ hours
    one, jump, big = np.eye(n), np.diff(np.eye(n), axis=0), np.ptp(profile) * np.eye(n - 1)
    blank = np.zeros((n - 1, 2 * n))
    error, cuts = np.r_[np.zeros(n), hours, hours, np.zeros(n - 1)], np.r_[np.zeros(3 * n), np.ones(n - 1)]
    rows = [
        LinearConstraint(np.hstack([one, one, -one, np.zeros((n, n - 1))]), profile, profile),
        LinearConstraint(np.block([[jump, blank, -big], [-jump, blank, -big]]), ub=0),
        LinearConstraint(error, ub=tolerance * area),
    ]
    given = {"integrality": cuts, "bounds": Bounds(0, np.where(cuts, 1, np.inf)), "options": {"mip_rel_gap": 0}}
    fewest = round(milp(cuts, constraints=rows, **given).fun)
    return fewest + 1, milp(error, constraints=[*rows, LinearConstraint(cuts, fewest, fewest)], **given).fun / area


@pytest.mark.parametrize("seed", range(8))
def test_slices_equal_the_two_stage_milp(seed):
    rng = np.random.default_rng(seed)
    profile, hours, tolerance = rng.uniform(0, 900, 11), rng.uniform(0.25, 2, 11), rng.uniform(0.02, 0.3)
    found = slices.fewest_slices(profile, hours, tolerance)
    assert (len(found.levels), found.error) == pytest.approx(two_stage_milp(profile, hours, tolerance), abs=1e-6)
    stepped = slices.slice_means(found.levels, found.boundaries, np.r_[0, np.cumsum(hours)])
    assert np.abs(stepped - profile) @ hours / (profile @ hours) == pytest.approx(found.error)


def test_slices_by_hand():
    found = slices.fewest_slices([0, 0, 10, 10, 13, 0], 0.5, 0.1)
    assert found.boundaries.tolist() == [0, 1, 2.5, 3]
    assert (found.levels.tolist(), found.means.tolist()) == ([0, 10, 0], [0, 11, 0])
    assert found.error == pytest.approx(3 / 33)
    assert slices.error_curve([0, 0, 10, 10, 13, 0], 0.5, 4)["error"].tolist() == pytest.approx([1, 13 / 33, 3 / 33, 0])


def test_no_tolerance_and_no_sun():
    assert len(slices.fewest_slices([0.1, 0.1, 0.7, 0.3, 0.3], 1, 0).levels) == 3
    assert slices.fewest_slices([0, 0, 0], 1, 0.1).boundaries.tolist() == [0, 3]


def test_demand_slices():
    assert slices.demand_boundaries([[1, 0], [1, 0], [0, 1], [0, 1]], 2).tolist() == [0, 4, 8]


def test_a_schedule_is_cut_at_every_change_and_a_profile_within_the_tolerance():
    small_step = np.repeat([100, 101], [1, 7])
    wavy = np.array([10, 11, 10, 11, 50, 51, 50, 51])
    assert slices.combined_slices([small_step, wavy], 3, 0.1).tolist() == [0, 3, 12, 24]


def test_combined_slices_conserve_energy():
    combined = slices.combined_boundaries([0, 0.1 + 0.2, 4], [0, 0.3, 1, 6])
    assert combined.tolist() == [0, 0.3, 1, 4, 6]
    assert slices.slice_means([10, 20], [0, 2, 4], combined) == pytest.approx([10, 10, 50 / 3, 0])


@pytest.mark.parametrize("given", [([1, np.nan], 1, 0.1), ([], 1, 0.1), ([1, 2], [1], 0.1), ([1, 2], 1, 10)])
def test_bad_profiles_are_refused(given):
    with pytest.raises(InputError):
        slices.fewest_slices(*given)
