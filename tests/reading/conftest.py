import pandas as pd
import pytest

from heatwright.series.load import load_series
from heatwright.series.preview import preview
from heatwright.study.series import SeriesSpec


@pytest.fixture
def write(tmp_path):
    """Saves text, bytes or a list of lines."""

    def save(content, name="data.csv", encoding="utf-8"):
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def load(write):
    """Loads a series, from the lines of a file if they are given."""

    def on_calendar(calendar, lines=None, **keys):
        keys |= {} if lines is None else {"file": write(lines)}
        return load_series(SeriesSpec.model_validate(keys), calendar, "EUR")

    return on_calendar


@pytest.fixture
def read(write):
    """Reads a file as `heatwright read` does, to {UTC start: value}."""

    def by_time(lines, site="UTC", **keys):
        values = preview(write(lines), keys, site).frame["value"]
        return dict(zip(pd.DatetimeIndex(values.index).strftime("%Y-%m-%d %H:%M"), values, strict=True))

    return by_time
