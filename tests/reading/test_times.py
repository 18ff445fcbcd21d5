"""Which real interval each row stands for."""

import numpy as np
import pandas as pd
import pytest

from heatwright.errors import InputError

BERLIN = "Europe/Berlin"
TWO_HOURS = {"2024-01-31 13:00": 5, "2024-01-31 14:00": 7}


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("time", "2024-01-31T13:00:00.000Z", "2024-01-31T14:00:00.000Z"),
        ("time", "2024-01-31 08:00-05:00", "2024-01-31 09:00-05:00"),
        ("time", "2024-01-31 13:00-14:00", "2024-01-31 14:00-15:00"),
        ("time", "31.01.24 13:00", "31.01.24 14:00"),
        ("time", "1/31/2024 1:00 PM", "1/31/2024 2:00 pm"),
        ("time", "Mi 31. Januar 2024 13:00", "Mi 31. Januar 2024 14:00"),
        ("time", "Jan 31, 2024 1:00 PM", "Jan 31, 2024 2:00 PM"),
        ("time", "20240131:1300", "20240131:1400"),
        ("time", "2024013113", "2024013114"),
        ("time", "45322.541666667", "45322.583333333"),
        ("time", "1706706000", "1706709600"),
        ("time", "31/01/2024 14:00 (CET) - 31/01/2024 15:00", "31/01/2024 15:00 (CET) - 31/01/2024 16:00"),
        ("time (UTC+2)", "2024-01-31 15:00", "2024-01-31 16:00"),
        ("Interval ending", "2024-01-31 14:00", "2024-01-31 15:00"),
        ("bis;von", "2024-01-31 14:00;2024-01-31 13:00", "2024-01-31 15:00;2024-01-31 14:00"),
        ("local;time_utc", "2024-01-31 14:00;2024-01-31 13:00", "2024-01-31 15:00;2024-01-31 14:00"),
        ("date;hours", "2024-01-31;13\xa0-\xa014", "2024-01-31;14 – 15"),
        ("date;hour", "2024-01-31 00:00:00;13", "2024-01-31 00:00:00;14"),
        ("Year;Month;Day;Hour", "2024;1;31;13", "2024;1;31;14"),
    ],
)
def test_spellings_of_the_same_two_hours(read, header, first, second):
    assert read([f"{header};load", f"{first};5", f"{second};7"]) == TWO_HOURS


def test_a_meter_number_may_head_a_column(read):
    assert read(["Meter export", "time,4711", "2024-01-31 13:00,5", "2024-01-31 14:00,7"], column="4711") == TWO_HOURS


def test_columns_separated_by_spaces(read):
    assert read(["date time load", "2024-01-31 13:00   5", "2024-01-31 14:00   7"]) == TWO_HOURS


def test_a_load_that_looks_like_a_date_or_a_time_stays_a_load(read):
    lines = ["time,Export to grid,realtime price", "2024-01-31 13:00,45000,0.1", "2024-01-31 14:00,31000,0.2"]
    lines += ["2024-01-31 15:00,46000,0.3"]
    with pytest.raises(InputError, match="one of: Export to grid, realtime price"):
        read(lines)


def test_day_or_month_first_is_never_guessed(read):
    lines = ["time,load", "01/02/2024 00:00,5", "01/02/2024 01:00,7"]
    with pytest.raises(InputError, match=r"'01/02/2024'.*'day_first'"):
        read(lines)
    assert [min(read(lines, day_first=order))[:10] for order in (True, False)] == ["2024-02-01", "2024-01-02"]


@pytest.mark.parametrize(
    "stamps",
    [
        [f"2024-01-31 {hour:02}:00" for hour in range(1, 25)],
        [f"{time:%Y-%m-%d %H:%M}" for time in pd.date_range("2024-01-31 01:00", periods=24, freq="h")],
        [f"2024-01-31 {hour:02}:30" for hour in range(24)],
    ],
    ids=["24:00", "next midnight", "middle"],
)
def test_a_whole_day_shows_which_point_its_stamps_mark(read, stamps):
    found = read(["time,load", *(f"{stamp},{row}" for row, stamp in enumerate(stamps))])
    assert found == {f"2024-01-31 {hour:02}:00": hour for hour in range(24)}


def test_prices_from_one_to_midnight_may_be_a_day_of_utc(read):
    lines = ["time,EUR/MWh", *(f"{time},5" for time in pd.date_range("2024-01-31 01:00", periods=24, freq="h"))]
    with pytest.raises(InputError, match="Set 'stamps'"):
        read(lines, site=BERLIN)
    assert min(read(lines, site=BERLIN, stamps="start")) == "2024-01-31 00:00"


@pytest.mark.parametrize("keys", [{}, {"stamps": "end"}])
def test_hour_one_begins_at_midnight(read, keys):
    found = read(["date,hour,load", *(f"2024-01-31,{hour},{hour * 10}" for hour in range(1, 25))], **keys)
    assert found == {f"2024-01-31 {hour:02}:00": hour * 10 + 10 for hour in range(24)}


def test_a_day_of_25_numbered_hours(read):
    found = read(["date,hour,load", *(f"2024-10-27,{hour},{hour * 10}" for hour in range(1, 26))], site=BERLIN)
    assert (len(found), found["2024-10-26 22:00"], found["2024-10-27 22:00"]) == (25, 10, 250)


@pytest.mark.parametrize("names", [range(1, 25), [f"{hour % 24:02}:00" for hour in range(1, 25)]])
def test_a_row_for_each_day(read, names):
    rows = [f"2024-01-{day}," + ",".join(str(day * 100 + hour) for hour in range(24)) for day in (30, 31)]
    found = read(["Date," + ",".join(map(str, names)), *rows])
    assert found == {f"2024-01-{day} {hour:02}:00": day * 100 + hour for day in (30, 31) for hour in range(24)}


def on_wall(day, step="h", zone=BERLIN, label="start"):
    """Three days around a clock change as a file shows them, and the truth."""
    starts = pd.date_range(
        pd.Timestamp(day) - pd.Timedelta(days=1), pd.Timestamp(day) + pd.Timedelta(days=2), freq=step, tz=zone
    )
    length, starts = starts[1] - starts[0], starts[:-1]
    shown = {"start": starts, "end": starts + length, "late": starts.tz_localize(None) + length}[label]
    rows = [f"{time:%d.%m.%Y %H:%M},{row * 10}" for row, time in enumerate(shown)]
    return rows, {f"{time:%Y-%m-%d %H:%M}": row * 10 for row, time in enumerate(starts.tz_convert("UTC"))}


@pytest.mark.parametrize("label", ["start", "end", "late"])
@pytest.mark.parametrize("step", ["h", "15min"])
@pytest.mark.parametrize(
    ("zone", "day"),
    [
        (BERLIN, "2024-03-31"),
        (BERLIN, "2024-10-27"),
        ("America/Chicago", "2024-11-03"),
        ("Australia/Sydney", "2024-10-06"),
    ],
)
def test_clock_changes_in_either_order_of_rows(read, zone, day, step, label):
    rows, truth = on_wall(day, step, zone, label)
    assert read(["time,load", *rows], site=zone) == truth
    assert read(["time,load", *reversed(rows)], site=zone) == truth


@pytest.mark.parametrize("day", ["2024-03-31", "2024-10-27"])
@pytest.mark.parametrize("zone", [BERLIN, "Europe/London", "Europe/Helsinki"])
def test_the_hour_of_the_change_gives_away_a_european_zone(read, zone, day):
    rows, truth = on_wall(day, zone=zone)
    assert read(["time,load", *rows], site="UTC") == truth


@pytest.mark.parametrize("day", ["2024-03-31", "2024-10-27"])
def test_stamps_that_run_through_a_change_are_in_winter_time(read, day):
    found = read(["time,load", *(f"{day} {hour:02}:00,{hour}" for hour in range(24))], site=BERLIN)
    assert (len(found), found[f"{day} 11:00"]) == (24, 12)


def test_summer_time_can_be_stated(read):
    lines = ["time,load", *(f"2024-03-31 {hour:02}:00,{hour}" for hour in range(24))]
    found = read(lines, site=BERLIN, daylight_saving=True)
    assert (len(found), found["2024-03-31 10:00"]) == (23, 12)
    july = ["time,load", "2024-07-01 12:00,5", "2024-07-01 13:00,7"]
    assert min(read(july, site=BERLIN)) == "2024-07-01 10:00"
    assert min(read(july, site=BERLIN, daylight_saving=False)) == "2024-07-01 11:00"


def test_the_zone_of_an_export_stamp_is_not_that_of_the_data(read):
    rows = ["time,load", "2024-01-31 14:00,5", "2024-01-31 15:00,7"]
    assert read(["Created 2024-02-01 10:00 UTC", *rows], site=BERLIN) == TWO_HOURS
    assert read(["Time zone: Europe/Oslo", *rows], site="Asia/Tokyo") == TWO_HOURS


def test_a_stray_offset_is_corrected(read):
    offsets = ["+01:00", "+00:00", "+01:00", "+01:00"]
    found = read(["time,load", *(f"2024-01-31T1{row}:00{offset},{row}0" for row, offset in enumerate(offsets))])
    assert found == {f"2024-01-31 {9 + row:02}:00": row * 10 for row in range(4)}


@pytest.mark.parametrize(
    ("lines", "keys", "message"),
    [
        (["time,p", "2024-01-31 13:00,5", "2024-01-31 13:00,7"], {}, "line 3: 2024-01-31 13:00 has a second.*line 2"),
        (["time,zone,p", "2024-01-31 13:00,A,5", "2024-01-31 13:00,B,7"], {}, "'where', such as {zone: A}"),
        (["time (UTC),p", "2024-01-31 13:00,5", "2024-01-31 14:00,7"], {"timezone": BERLIN}, "says.*UTC, not Europe"),
        (["time,p", "2024-02-28 13:00,5", "2024-02-30 14:00,7"], {}, "line 3.*'2024-02-30' is not a date"),
        (["time,p", "2024-01-31 13:00,5", "soon,6", "2024-01-31 15:00,7"], {}, "line 3.*'soon' is not a date"),
        (["time,p", "2024-01-31T13:00+99:00,5", "2024-01-31T14:00Z,7"], {}, "impossible offset"),
        (["time,p", "2024年1月31日 13時,5", "2024年1月31日 14時,7"], {}, "not a known form of date"),
        (["a,b,p", "2024-01-31 13:00,2024-01-31 14:00,5", "2024-01-31 14:00,2024-01-31 15:00,7"], {}, "'time_column'"),
        (["time,p", "2024-01-31 13:00,5"], {}, "Set 'step'"),
        (["p", "5", "7", "9"], {}, "3 rows have no dates"),
    ],
)
def test_doubtful_times_are_refused(read, lines, keys, message):
    with pytest.raises(InputError, match=message):
        read(lines, **keys)


def test_a_row_filter_and_identical_repeats(read):
    lines = ["time,zone,p", "2024-01-31 14:00,B,7", "2024-01-31 13:00,A,1", *["2024-01-31 13:00,B,5"] * 2]
    assert read(lines, where={"Zone": "b"}) == TWO_HOURS


def test_missing_rows_are_a_gap_and_not_a_longer_step(read):
    times = pd.date_range("2024-01-31", periods=12, freq="15min").delete([5, 6, 7])
    found = read(["time,kWh", *(f"{time},25" for time in times)])
    np.testing.assert_allclose(list(found.values()), [100] * 12)
