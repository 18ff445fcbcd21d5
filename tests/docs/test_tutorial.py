"""The tutorial's study, commands and output, taken from the page itself."""

import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
from pytest import approx
from typer.testing import CliRunner

from docs.pages import blocks
from docs.stand_ins import hourly, write_files
from heatwright.cli import app


def output_of(command):
    """The workflow gets a process of its own. The other commands share this one's imports."""
    program, *arguments = shlex.split(command)
    assert program == "heatwright"
    if arguments[0] == "run":
        return subprocess.run(
            [sys.executable, "-m", program, *arguments], check=True, stdout=subprocess.PIPE, text=True
        ).stdout
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def follow(page):
    for language, text in blocks(page):
        if language == "yaml":
            Path("study.yaml").write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        else:
            for command, *shown in map(str.splitlines, f"\n{text}".split("\n$ ")[1:]):
                printed = output_of(command).splitlines()
                assert [line for line in shown if line not in printed] == [], printed


def test_the_tutorial_leads_to_a_report_with_todays_bill(tmp_path, monkeypatch):
    write_files(tmp_path)
    monkeypatch.chdir(tmp_path)
    follow("docs/tutorial.md")

    year = hourly()
    power, gas = year["electricity"] / 1000, year["heat"].sum() / 0.9 / 1000
    bill = power @ (year["price"] + 45) + 110_000 * power.max() + gas * (55 + 0.202 * 65)
    runs = pd.read_parquet(tmp_path / "results/works/runs.parquet").set_index("run")
    assert runs.loc["today", "replay_cost"] == approx(bill)
    assert runs.loc["today", "replay_emissions_t"] == approx(0.36 * power.sum() + 0.202 * gas)
    assert runs.loc["base", "replay_cost"] < bill
    assert pd.read_parquet(tmp_path / "results/works/cautions.parquet").empty
    assert list(runs["status"]) == ["optimal"] * 5
    assert f"{runs.loc['base', 'investment']:,.0f}" in (tmp_path / "results/works/report.html").read_text("utf-8")
    assert pd.read_parquet(tmp_path / "cheap_gas/runs.parquet")["total_cost"].item() < runs.loc["base", "total_cost"]
