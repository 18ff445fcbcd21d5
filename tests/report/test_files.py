"""The files of a report: that names stay text, that nothing stale stays, and that bad results still give one."""

import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from heatwright.errors import InputError
from heatwright.report import workbook, write_index, write_report
from heatwright.results import COLUMNS

NAME = r"=1+1 <script>$\oops$ ../x"
RUN = {"run": "base", "total_cost": 10, "emissions_t": 1, "investment": 5}


def files_of(folder):
    return {path.name: path.read_bytes() for path in [*folder.glob("r*.[hx]*"), *folder.glob("figures/*")]}


def test_names_stay_text_and_a_second_report_is_the_same(make):
    folder = make(
        [RUN, RUN | {"run": "p", "kind": "sweep", "message": NAME}],
        {"description": NAME},
        sizes=[("base", NAME, 3, "kW", 0, 5, 5, 20)],
        sweeps=[("p", NAME, 0, "site.weather", None, "", NAME)],
    ).folder
    write_report(folder)  # as mathtext, the name would raise here
    first = files_of(folder)
    page = first["report.html"].decode()
    assert "<script" not in page and "Build =1+1 &lt;script&gt;" in page
    assert 'src="data:image/png' in page and "http:" not in page and "https:" not in page
    stems = "sizes", "sweep__1_1_script_oops_x"
    assert set(first) == {"report.html", "results.xlsx", *(f"{s}.{e}" for s in stems for e in ("png", "pdf", "csv"))}
    assert f"base,'{NAME},3" in first["sizes.csv"].decode()
    with zipfile.ZipFile(folder / "results.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    sheet = CalamineWorkbook.from_path(folder / "results.xlsx").get_sheet_by_name("sizes")
    assert sheet.to_python()[1][:3] == ["base", NAME, 3]

    (folder / "figures" / "stale.png").write_bytes(b"")
    write_report(folder)
    assert files_of(folder) == first


def test_a_study_in_which_everything_failed(make):
    failed = {"status": "infeasible", "message": "heat is short by 5 kW."}
    kinds = {"base": "scenario", "s.0": "sweep", "front.base.0": "front", "one_design.base": "one_design"}
    folder = make(
        [failed | {"run": run, "kind": kind} for run, kind in kinds.items()],
        sweeps=[("s.0", "s", 0, "limits.co2", 0, "t", "0 t")],
        front=[{"run": "front.base.0", "scenario": "base", "status": "infeasible"}],
        regret=[failed | {"design": "base", "scenario": "base"}],
        one_design=[{"run": "one_design.base", "scenario": "base", "status": "infeasible"}],
        business_case=[{"run": "base", "baseline": "base"}],
    ).folder
    write_report(folder)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "heat is short by 5 kW." in page and "No scenario has a solution." in page
    assert "Build" not in page and ">nan<" not in page
    assert not list((folder / "figures").iterdir())


def test_empty_tables(make):
    folder = make([], **{name: [] for name in COLUMNS if name != "runs"}).folder
    write_report(folder)
    assert "no scenario results" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(InputError, match="Run the study first"):
        write_report(tmp_path)


def test_the_workbook_says_which_table_it_leaves_out(make, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_CELLS", 5)
    results = make([RUN], decisions=[("base", "a", 1), ("base", "b", 2)])
    workbook.write_workbook(results.folder / "results.xlsx", results, [])
    book = CalamineWorkbook.from_path(results.folder / "results.xlsx")
    assert book.sheet_names == ["about", "runs"]
    assert "decisions.parquet" in str(book.get_sheet_by_name("about").to_python())


def test_sheets_keep_to_the_limits_of_excel(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 1)
    names = ["About", "history", "a/b[1]", "x" * 40, "x" * 41]
    tables = {name: pd.DataFrame({"text": ["<r>&</r>"]}) for name in names} | {"runs": pd.DataFrame({"n": [1, 2]})}
    workbook.write_sheets(tmp_path / "book.xlsx", "title", [], tables, ".csv")
    book = CalamineWorkbook.from_path(tmp_path / "book.xlsx")
    assert book.sheet_names == ["about", "About_2", "history_2", "a_b_1_", "x" * 31, "x" * 29 + "_2"]
    assert book.get_sheet_by_name("a_b_1_").to_python() == [["text"], ["<r>&</r>"]]
    assert "runs.csv" in str(book.get_sheet_by_name("about").to_python())


def test_a_report_about_another_scenario_goes_to_its_own_folder(make, tmp_path):
    folder = make([RUN, RUN | {"run": "dear", "status": "infeasible"}]).folder
    write_report(folder, scenario="dear", out=tmp_path / "dear")
    assert "no design to recommend for ‘dear’" in (tmp_path / "dear/report.html").read_text(encoding="utf-8")
    assert not (folder / "report.html").exists()
    with pytest.raises(InputError, match="Did you mean 'dear'"):
        write_report(folder, scenario="daer")


def test_the_index_gives_each_answer_and_a_link(make, tmp_path):
    make([RUN | {"status": "infeasible", "message": "<Too tight>"}])
    write_index(tmp_path, ["plant"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 'href="./plant/report.html"' in page and "&lt;Too tight&gt;" in page


def test_importing_the_package_is_light():
    code = "import sys, heatwright.report; sys.exit('matplotlib' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
