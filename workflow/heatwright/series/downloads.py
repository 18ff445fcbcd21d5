"""Prices from Energy-Charts and weather from PVGIS, fetched only where a study asks for them."""

import os
import re
import tempfile
import time
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.reading.limits import MAX_FILE_BYTES
from heatwright.study.series import SeriesSpec, Site

_ENERGY_CHARTS = ("HEATWRIGHT_ENERGY_CHARTS_URL", "https://api.energy-charts.info")
_PVGIS = ("HEATWRIGHT_PVGIS_URL", "https://re.jrc.ec.europa.eu/api/v5_3")
_WORTH_RETRYING = (429, 500, 502, 503, 504, 529)
_LONGEST_PAUSE = 30.0
_OFFLINE = "Check the connection, or download the file on another machine and give it as 'file'."


@dataclass(frozen=True)
class Download:
    """`name` is the file's name in the cache. An answer is kept only if it contains `proof`."""

    name: str
    url: str
    parameters: dict[str, str]
    proof: str


def _base(variable: str, default: str) -> str:
    return (os.environ.get(variable) or default).rstrip("/")


def series_download(spec: SeriesSpec, calendar: Calendar) -> Download | None:
    """What a series needs to fetch, if anything: whole years, and a day either side for other time zones."""
    if spec.download is None:
        return None
    first = spec.year or calendar.start.year
    last = spec.year or (calendar.start + timedelta(hours=calendar.hours - 1)).year
    zone = spec.bidding_zone or ""
    parameters = {"bzn": zone, "start": str(date(first - 1, 12, 31)), "end": str(date(last + 1, 1, 1))}
    name = f"energy-charts_{re.sub('[()]', '', zone)}_{first}{f'-{last}' if last > first else ''}.json"
    return Download(name, f"{_base(*_ENERGY_CHARTS)}/price", parameters, "unix_seconds")


def weather_download(site: Site) -> Download | None:
    if site.weather is None or site.weather.download is None:
        return None
    if site.latitude is None or site.longitude is None:
        raise InputError("a weather download needs a place", "Set 'latitude' and 'longitude' under 'site'.")
    latitude, longitude = f"{site.latitude:.3f}", f"{site.longitude:.3f}"
    parameters = {"lat": latitude, "lon": longitude, "outputformat": "csv"}
    return Download(f"pvgis_tmy_{latitude}_{longitude}.csv", f"{_base(*_PVGIS)}/tmy", parameters, "G(h)")


def cached(download: Download, folder: Path | None) -> Path:
    """The downloaded file, fetched first if it is missing. Without `folder` it lives in the user's cache."""
    if folder is None:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "heatwright"
    path = folder / download.name
    if not path.is_file():
        fetch(download, path)
    return path


def fetch(download: Download, path: Path, attempts: int = 3, timeout: float = 60.0, pause: float = 1.0) -> None:
    """Fetches into `path`, which appears complete or not at all. Times are in seconds; the pause doubles."""
    for attempt in range(attempts):
        try:
            return _write_atomically(path, _request(download, timeout))
        except _Unavailable as failure:
            if attempt == attempts - 1:
                raise InputError(f"{failure.reason} after {attempts} attempt(s)", _OFFLINE, [download.url]) from None
            time.sleep(min(max(pause * 2**attempt, failure.wait), _LONGEST_PAUSE))


@dataclass
class _Unavailable(Exception):
    reason: str
    wait: float = 0.0


def _request(download: Download, timeout: float) -> bytes:
    import requests

    deadline = time.monotonic() + 3 * timeout
    body = bytearray()
    try:
        with requests.get(
            download.url, download.parameters, timeout=(min(timeout, 10), timeout), stream=True
        ) as answer:
            if answer.status_code in _WORTH_RETRYING:
                wait = answer.headers.get("Retry-After", "")
                raise _Unavailable(
                    f"the server is busy (HTTP {answer.status_code})", float(wait) if wait.isdecimal() else 0
                )
            for chunk in answer.iter_content(65536):
                body += chunk
                if len(body) > MAX_FILE_BYTES or time.monotonic() > deadline:
                    raise _Unavailable("the answer did not end")
    except requests.RequestException as error:
        raise _Unavailable("no answer in time" if isinstance(error, requests.Timeout) else "no connection") from None
    if not answer.ok or download.proof.encode() not in body:
        said = " ".join(body[:200].decode(errors="replace").split())
        asked = ", ".join(f"{key}={value}" for key, value in download.parameters.items())
        problem = f"the server sent no data for {asked} (HTTP {answer.status_code}: {said})"
        raise InputError(problem, "Check the bidding zone and year, or the coordinates.", [download.url])
    return bytes(body)


def _write_atomically(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            partial = Path(scratch) / path.name
            partial.write_bytes(content)
            partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror})", "Choose a writable folder.", [path]) from None
