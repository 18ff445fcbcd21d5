import numpy as np
import pytest

import plants
from heatwright.errors import InputError
from heatwright.series.aggregate import choose_days
from heatwright.series.inputs import read_inputs

PRICE = [10, 11] * 6 + [50, 51] * 6
PLANT = {
    "grid": plants.market("power", "price"),
    "use": plants.demand("power", "shift"),
    "battery": plants.storage("power", plants.costing("0.01 EUR/kWh")),
}
SERIES = {"price": {"daily": PRICE, "unit": "EUR/MWh"}, "shift": {"daily": [0, 0, 0, 100], "unit": "kW"}}


def test_a_design_on_slices_by_hand():
    """The evening's 600 kWh are bought in the morning, whose mean price the slice keeps."""
    result = plants.solve(PLANT, series=SERIES, time=plants.days(1, "auto", slices="10 %"))
    assert result.dispatch.drop_duplicates("step")["hours"].tolist() == [12, 6, 6]
    assert plants.size_of(result, "battery") == pytest.approx(600)
    assert result.total_cost == pytest.approx(6 + 600 * 0.0105)
    assert result.replay_cost == pytest.approx(6 + 600 * 0.010)


def test_typical_days_are_sliced_but_added_days_are_not():
    study = plants.study(PLANT, series=SERIES, time=plants.days(5, 1, slices=0.1))
    inputs = read_inputs(study)
    days = choose_days(study, inputs, [3])
    assert days.exact_days() == {0, 3}  # the first has the peak load
    assert sorted(np.bincount(days.period)) == [3, 24, 24]
    assert days.hours @ days.weight == 120
    assert days.reduce(inputs.series["shift"].values)[days.slot_of].tolist() == inputs.series["shift"].values.tolist()


def test_slices_need_whole_days():
    with pytest.raises(InputError, match=r"time\.slices"):
        plants.study(PLANT, series=SERIES, time={"year": 2021, "campaign": {"length": "8 h"}, "slices": 0.1})
