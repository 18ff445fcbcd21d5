import io
import json
import zipfile
from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from heatwright.errors import InputError
from heatwright.series.reading import limits
from heatwright.series.reading.header_units import split_header
from heatwright.series.reading.table_file import read_table

CLEAN = "name,t_supply,heat [kW]\nKühler,150,1800.5\nH2,-5.5,2400\nC1,20,7\n"
GERMAN = "name;t_supply;heat [kW]\nKühler;150;1.800,5\nH2;-5,5;2.400\nC1;20;7\n"
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decimal comma": GERMAN.encode(),
    "spaces between thousands": GERMAN.replace(".", "\xa0").encode(),
    "declared separator": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "capitals": CLEAN.replace("name,t_supply,heat [kW]", "NAME , T_SUPPLY , HEAT [KW]").encode(),
    "title and total": f"Dairy, 2024\nExported,2024-01-31\n\n{CLEAN}Total,,4207.5\nSource: survey\n".encode(),
    "empty rows": CLEAN.replace("\nH2", "\n,,\n  \nH2").encode(),
    "unit row": CLEAN.replace(" [kW]\n", "\n-,°C,kW\n").encode(),
    "row of dashes": CLEAN.replace("]\n", "]\n,-,-\n").encode(),
    "group names": f"Stream,Data,Data\n{CLEAN}".encode(),
    "repeated header": CLEAN.replace("C1", "name,t_supply,heat [kW]\nC1").encode(),
    "units in cells": "name,t_supply,heat\nKühler,150,1800.5 kW\nH2,−5.5,2400 kW\nC1,20,7kW\n".encode(),
    "accountant": CLEAN.replace("-5.5", "(5.5)").replace("1800.5", '"1,800.5"').encode(),
    "code fence": f"```csv\n{CLEAN}```\n".encode(),
    "web page": ("<table><tr><td>" + CLEAN.replace(",", "</td><td>").replace("\n", "</td></tr><tr><td>")).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_table(write, way):
    table = read_table(write(SAVED[way]))
    assert table.texts(table.column("name")) == ["Kühler", "H2", "C1"]
    assert table.numbers(table.column("t_supply")).tolist() == [150, -5.5, 20]
    assert table.numbers(table.column("heat")).tolist() == [1800.5, 2400, 7]
    assert table.column("heat").unit == "kW"


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Österreich [€/MWh] raw", "Österreich", "EUR/MWh"),
        ("PRICE (EUR/MWH)", "PRICE", "EUR/MWh"),
        ("price_eur_per_mwh", "price_eur_per_mwh", "EUR/MWh"),
        ("SpotPriceDKK", "SpotPriceDKK", "DKK"),
        ("Preis in ct/kWh", "Preis", "ct/kWh"),
        ("cp_kw_per_k", "cp_kw_per_k", "kW/K"),
        ("htc [W/(m² K)]", "htc", "W/m2/K"),
        ("Load （kWh）", "Load", "kWh"),
        ("Outside (ºC)", "Outside", "degC"),
        ("kWh drawn", "kWh drawn", "kWh"),
        ("line_2_kw", "line_2_kw", "kW"),
        ("Price / EUR/MWh", "Price / EUR/MWh", "EUR/MWh"),
        ("price per kWh", "price per kWh", None),
        ("PV 500 kW", "PV 500 kW", None),
        ("G(h)", "G(h)", None),
        ("Auction (DE-LU)", "Auction (DE-LU)", None),
        ("Load [mW]", "Load [mW]", None),
        ("Load [kW, kWh]", "Load [kW, kWh]", None),
    ],
)
def test_units_in_headers(header, name, unit):
    assert split_header(header) == (name, unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\nx;1.234\ny;2.500\n", r"line 2: column 'b'.*'1.234' may be.*'decimal'"),
        ('a,b\nx,"1,234"\ny,7\n', r"'1,234' may be.*'decimal'"),
        ("a;b\nx;1,5\ny;2.5\n", r"line 3.*different decimal marks"),
        ("a,b\nx,1\ny,2,5\n", r"line 3: the row has 3 fields, but the header has 2"),
        ("a,b\nx,1\n\ny,about 2\nz,3\n", r"line 4: column 'b': 'about 2' is not a number"),
        ("a,b,c\nx,oops,1\ny,2,2\nz,3,3\n", r"line 2: column 'b': 'oops' is not a number"),
        ("a,b\nx,1\ny,1e999\nz,3\n", r"line 3.*not a number"),
        ("a,b [kW]\nx,1\ny,2 MW\n", r"line 3.*is in MW, but the column is in kW"),
        ("a,b [kW]\n,MW\nx,1\n", r"both kW and MW"),
        ('a,b\n"x,1\ny,2\nz,3\n', r"line 2: a quote is not closed"),
        ("a,b,b\nx,1,2\n", r"several columns are named 'b'.*'column 2'"),
        ("a,bb\nx,1\n", r"no column 'b'. Did you mean 'bb'"),
        ("a,b\n", r"no rows of numbers"),
        ("", r"empty"),
        ('{"b": [1, 2', r"invalid JSON"),
        (json.dumps({"a": [1] * 6, "b": [1] * 5}), r"differ in length"),
        ("[" * 100_000, r"nested too deeply"),
        ("PK\x03\x04 broken", r"cannot be opened as a workbook"),
        ("PAR1 broken", r"cannot be opened as Parquet"),
    ],
    ids=lambda value: value[:30],
)
def test_doubtful_tables_are_refused_with_their_place(write, text, message):
    with pytest.raises(InputError, match=rf"data\.csv: .*{message}"):
        table = read_table(write(text))
        table.numbers(table.column("b"))


def test_the_decimal_key_settles_an_ambiguous_mark(write):
    path = write("a;b\nx;1.234\n")
    tables = [read_table(path, decimal=mark) for mark in ".,"]
    assert [table.numbers(table.column("b"))[0] for table in tables] == [1.234, 1234]


@pytest.mark.parametrize(
    ("text", "last_column"),
    [("load\n1,5\n2,25\n", [1.5, 2.25]), ("7,5\n2,25\n", [7.5, 2.25]), ("n,load\n7,5\n2,25\n", [5, 25])],
)
def test_one_column_with_decimal_commas_is_not_two_columns(write, text, last_column):
    table = read_table(write(text))
    assert table.numbers(table.columns[-1]).tolist() == last_column


def test_missing_marks_become_nan(write):
    table = read_table(write("a,b\nu,1\nv,-\nw,n/a\nx,\ny,NaN\nz,2\n"))
    np.testing.assert_array_equal(table.numbers(table.column("b")), [1, *[np.nan] * 4, 2])


def test_a_named_code_page(write):
    table = read_table(write("name,b\nПар,1\n", encoding="cp1251"), encoding="cp1251")
    assert table.texts(table.columns[0]) == ["Пар"]


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in rows.items() if isinstance(rows, dict) else enumerate(rows, 2):
                sheet.write_row(index, 1, row)
    return content.getvalue()


def test_a_workbook_is_known_by_its_content_and_needs_a_sheet_only_when_in_doubt(write):
    sheets = {"Notes": [["Read me"]], "Gas": [["n", "gas"], ["x", 1]], "Steam": [["n", "steam"], ["x", 2.5]]}
    path = write(workbook(sheets), "export.csv")
    with pytest.raises(InputError, match="Set 'sheet' to one of: Gas, Steam"):
        read_table(path)
    assert read_table(path, "gas").sheet == "Gas"
    table = read_table(path, having="steam")
    assert table.numbers(table.column("steam")).tolist() == [2.5]
    assert table.place(0)[1:] == ["sheet 'Steam'", "row 4"]


EXPECTED = {"2024-01-31 00:00": 1.5, "2024-01-31 01:00": 2.0}
EPOCH = 1706659200


@pytest.mark.parametrize(
    "rows",
    [
        [["time", "kW"], [datetime(2024, 1, 31), 1.5], [datetime(2024, 1, 31, 0, 59, 59, 990000), 2]],
        [["day", "time", "kW"], [date(2024, 1, 31), "00:00", "1,5"], [date(2024, 1, 31), time(1), 2]],
    ],
)
def test_dates_in_workbooks(read, rows):
    assert read(workbook({"Meter": rows})) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"unix_seconds": [EPOCH, EPOCH + 3600], "price": [1.5, 2]}),
        json.dumps({"a": {"b": [{"from": stamp, "net": {"price": value}} for stamp, value in EXPECTED.items()]}}),
        json.dumps({"series": [[EPOCH * 1000, 1.5], [EPOCH * 1000 + 3600_000, 2]]}),
        json.dumps({"data": {stamp: {"price": value} for stamp, value in EXPECTED.items()}}),
        json.dumps({"price": EXPECTED}),
        "\n".join(json.dumps({"time": stamp, "price": value}) for stamp, value in EXPECTED.items()),
    ],
)
def test_shapes_of_json(read, text):
    assert read(text) == EXPECTED


def test_parquet_keeps_its_zone(read):
    index = pd.date_range("2024-01-31 01:00", periods=2, freq="h", tz="Europe/Oslo")
    assert read(pd.DataFrame({"load": [1.5, 2]}, index).to_parquet()) == EXPECTED


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_limits(write, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read_table(write(CLEAN))


def test_an_archive_that_unpacks_too_far_is_refused_unopened(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2 * 10**6)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(write(content.getvalue()))


def test_a_text_that_is_stored_once_counts_each_time_it_is_used(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    rows = [["x" * 20_000, 1]] * 100
    for content in (workbook({"Sheet": rows}), pd.DataFrame(rows, columns=["a", "b"]).to_parquet()):
        with pytest.raises(InputError, match="unpacks to more than"):
            read_table(write(content))


def test_a_far_off_cell_is_refused_before_the_sheet_is_built(write):
    with pytest.raises(InputError, match="cells"):
        read_table(write(workbook({"Sparse": {0: ["a"], 1_000_000: [None] * 16_000 + [1]}})))


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(InputError, match=r"no such file. Did you mean 'prices\.csv'"):
        read_table(write(CLEAN, "prices.csv").with_name("price.csv"))
