"""Downloads, against a server on loopback."""

import json
import subprocess
import sys
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
import yaml

from heatwright.errors import InputError
from heatwright.series import downloads
from heatwright.series.calendar import Calendar
from heatwright.series.load import load_series
from heatwright.series.site_weather import load_weather
from heatwright.study.series import SeriesSpec, Site
from plants import demand, document, market

DAY = Calendar(date(2024, 1, 31), 24, 1, "UTC")
SPEC = SeriesSpec(download="energy-charts", bidding_zone="DE-LU")
PRICES = json.dumps(
    {"unix_seconds": [1706659200 + 3600 * h for h in range(24)], "price": [80] * 24, "unit": "EUR / MWh"}
)
CUT_OFF, SILENT = "cut off", "silent"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        self.server.asked.append((url.path, dict(parse_qsl(url.query))))
        status, body = self.server.answers.pop(0)
        if status == SILENT:
            self.server.finished.wait(10)
            return
        self.send_response(200 if status == CUT_OFF else status)
        self.send_header("Content-Length", str(len(body) + 100 * (status == CUT_OFF)))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.asked, mock.answers, mock.finished = [], [], threading.Event()
        threading.Thread(target=mock.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for variable in ("HEATWRIGHT_ENERGY_CHARTS_URL", "HEATWRIGHT_PVGIS_URL"):
            monkeypatch.setenv(variable, f"http://127.0.0.1:{mock.server_port}/")
        yield mock
        mock.finished.set()
        mock.shutdown()


def test_prices_are_fetched_once(server, tmp_path):
    server.answers = [(200, PRICES)]
    for _ in range(2):
        series = load_series(SPEC, DAY, "EUR", tmp_path)
        assert (series.unit, series.values.tolist()) == ("money/kWh", [0.08] * 24)
    assert server.asked == [("/price", {"bzn": "DE-LU", "start": "2023-12-31", "end": "2025-01-01"})]
    assert [path.name for path in tmp_path.iterdir()] == ["energy-charts_DE-LU_2024.json"]


def test_weather_is_fetched_for_the_site(server, tmp_path):
    head = "Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 8.000\nIrradiance Time Offset (h): 0.25\n"
    rows = "".join(f"20240131:{hour:02}00,4.5,{400 * (hour == 11)}\n" for hour in range(24))
    server.answers = [(200, f"{head}time(UTC),T2m,G(h)\n{rows}")]
    found = load_weather(Site(latitude=45, longitude=8, weather={"download": "pvgis"}), DAY, tmp_path)
    assert server.asked == [("/tmy", {"lat": "45.000", "lon": "8.000", "outputformat": "csv"})]
    assert found.frame["ghi"].iloc[10:13].tolist() == [100, 300, 0]  # the sample at 11:15 stands for 10:45 to 11:45


def test_passing_failures_are_retried(server, tmp_path):
    server.answers = [(429, ""), (CUT_OFF, PRICES), (200, PRICES)]
    downloads.fetch(downloads.series_download(SPEC, DAY), tmp_path / "prices.json", pause=0)
    assert (tmp_path / "prices.json").read_text() == PRICES


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([(503, "")] * 3, r"busy \(HTTP 503\) after 3 attempt"),
        ([(SILENT, "")] * 3, "no answer in time"),
        ([(400, "unknown zone")], "bzn=DE-LU.*HTTP 400: unknown zone"),
        ([(200, "<html>Please log in</html>")], "sent no data.*Please log in"),
    ],
)
def test_a_failure_is_explained_and_leaves_no_file(server, tmp_path, answers, message):
    server.answers = list(answers)
    timeout = 0.1 if answers[0][0] == SILENT else 10
    with pytest.raises(InputError, match=message):
        downloads.fetch(downloads.series_download(SPEC, DAY), tmp_path / "prices.json", timeout=timeout, pause=0)
    assert len(server.asked) <= len(answers) and not list(tmp_path.iterdir())


def test_offline(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match=r"no connection.*give it as 'file'"):
        downloads.fetch(downloads.series_download(SPEC, DAY), tmp_path / "prices.json", pause=0)


def test_only_a_study_that_asks_has_downloads():
    assert downloads.series_download(SeriesSpec(daily=1), DAY) is None
    assert downloads.weather_download(Site(weather="a.epw")) is None
    with pytest.raises(InputError, match="'latitude' and 'longitude'"):
        downloads.weather_download(Site(weather={"download": "pvgis"}))


def test_the_workflow_downloads_once_and_says_when_it_cannot(server, tmp_path):
    time = {"year": 2024, "campaign": {"start": "2024-01-31", "length": "1 d", "operating_hours": "24 h"}}
    plant = {"grid": market("power", "spot"), "load": demand("power", "1 MW")}
    series = {"spot": {"download": "energy-charts", "bidding_zone": "DE-LU"}}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(document(plant, time=time, series=series)))

    def run(*targets):
        command = [sys.executable, "-m", "heatwright", "run", "study.yaml", "--out", "out", "--cores", "1", *targets]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    solved = tmp_path / "out/test/runs/base"
    server.answers += [(404, "no such zone"), (200, PRICES)]
    failed = run("--", "test/runs/base")
    assert failed.returncode
    assert "404" in "".join(log.read_text() for log in tmp_path.glob("out/downloads/logs/*"))
    assert run("--", "test/runs/base").returncode == 0
    assert pd.read_parquet(solved / "runs.parquet")["total_cost"].tolist() == pytest.approx([24 * 80])
    assert "Nothing to be done" in run("--", "test/runs/base").stderr
    assert len(server.asked) == 2
