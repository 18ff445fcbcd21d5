import json
import math

import pandas as pd
import pytest

from heatwright.cli import main

FOUR = "name,t_supply,t_target,cp_kw_per_k\na,20,135,2\nb,170,60,3\nc,80,140,4\nd,150,30,1.5\n"
CROSS = "name,t_supply,t_target,heat_kw\nhot,100,60,40\ncold,70,110,40\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def pinch(streams, options, utilities=None):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "s.csv").write_text(streams)
        if utilities:
            (tmp_path / "u.csv").write_text(utilities)
            options += " --utilities u.csv"
        monkeypatch.setattr("sys.argv", ["heatwright", "pinch", "s.csv", *options.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return pinch


def test_targets_as_json_and_text(run):
    status, out, _ = run(FOUR, "--dt-min 10 --json")
    found = json.loads(out)
    assert (status, found["hot_utility_kw"], found["cold_utility_kw"], found["pinch_shifted_c"]) == (0, 20, 60, [85])
    assert "Hot utility 20.00 kW Cold utility 60.00 kW" in " ".join(run(FOUR, "--dt-min 10")[1].split())


def test_utilities_area_and_cost(run):
    levels = "name,kind,t_supply,price\nsteam,hot,130,50\nriver,cold,20,5\n"
    found = json.loads(run(CROSS, "--dt-min 10 --json --htc 1 --exchanger-cost 1000 10 1", levels)[1])
    area = 4 + 2 * math.log(2) + 2 * math.log(1.5)
    assert [found[key] for key in ("units", "area_m2", "network_cost")] == pytest.approx([3, area, 3000 + 10 * area])
    assert found["utility_cost_per_hour"] == pytest.approx(0.02 * 55)


def test_an_area_without_heaters_has_another_name(run):
    found = json.loads(run(CROSS, "--dt-min 10 --json --htc 1")[1])
    assert (found["recovery_area_m2"], "area_m2" in found) == (4, False)


def test_total_site_with_files(run, tmp_path):
    streams = "name,t_supply,t_target,heat_kw,zone\noven,150,50,100,a\nwash,40,120,80,b\n"
    levels = "name,kind,t_supply\nhigh,hot,200\nlow,both,100\nriver,cold,10\n"
    assert "Total site" in run(streams, "--dt-min 10 --out out", levels)[1]
    found = json.loads((tmp_path / "out/targets.json").read_text())
    assert found["total_site"] == {"hot_utility_kw": 40, "cold_utility_kw": 60, "recovery_kw": 40}
    assert (found["hot_utility_kw"], found["zones"]["b"]["hot_utility_kw"]) == (0, 80)
    assert pd.read_csv(tmp_path / "out/site_profiles.csv")["heat_kw"].tolist() == [-100, 0, 0, 80]
    assert len(list(tmp_path.glob("out/*.png"))) == len(list(tmp_path.glob("out/*.pdf"))) == 4


def test_an_idle_plant_has_empty_curves(run):
    streams = "name,t_supply,t_target,heat_kw,zone\na,90,90,0,x\nb,20,90,0,y\n"
    status, out, _ = run(streams, "--dt-min 10 --json --htc 1 --out out", "name,kind,t_supply\nsteam,hot,130\n")
    assert (status, json.loads(out)["hot_utility_kw"], json.loads(out)["pinch_shifted_c"]) == (0, 0, [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "s.csv: 'a' has no dt_contribution"),
        ("--dt-min -1", "minimum approach is -1"),
        ("--dt-min nan", "minimum approach is nan"),
        ("--dt-min 10 --htc 1 --exchanger-cost 1 1 1", "Give --utilities"),
        ("--dt-min 10 --out s.csv", "cannot write there"),
    ],
)
def test_bad_input_is_a_message(run, options, message):
    status, out, error = run(FOUR, options)
    assert (status, out) == (2, "")
    assert message in error
