"""How long each row lasts, in a file that may have gaps and may change its step."""

import numpy as np
import pandas as pd

from heatwright.series.reading.stamps import DAY, HOUR

_USUAL_STEPS = (60, 300, 600, 900, 1200, 1800, HOUR)
_ROWS_THAT_PROVE_A_STEP = 3


def commonest(values: np.ndarray) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def lengths_after(starts: np.ndarray) -> np.ndarray:
    """The length of each interval, from at least two rising starts. A lone longer distance is a gap, not a step."""
    distances = np.diff(starts)
    run = np.cumsum(np.append(0, np.diff(distances) != 0))
    plausible = np.isin(distances, [*_USUAL_STEPS, commonest(distances)])
    proven = plausible & (np.bincount(run)[run] >= _ROWS_THAT_PROVE_A_STEP)
    proven |= np.isin(run, (0, run[-1])) & (distances == HOUR) & (starts[:-1] % HOUR == 0)
    steps = pd.Series(np.where(proven, distances, np.nan)).ffill().bfill().fillna(commonest(distances))
    lengths = np.minimum(steps.to_numpy(dtype=np.int64), distances)
    return np.append(lengths, lengths[-1])


def month_lengths(wall: np.ndarray) -> np.ndarray | None:
    """The length of each row's month, if the rows are months."""
    months = pd.DatetimeIndex(wall.astype("datetime64[s]"))
    monthly = len(wall) > 1 and (months.day == 1).all() and 28 * DAY <= np.diff(wall).min() <= 31 * DAY
    return np.asarray(months.days_in_month, dtype=np.int64) * DAY if monthly else None
