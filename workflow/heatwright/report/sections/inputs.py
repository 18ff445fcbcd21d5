"""What the results were made from."""

from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd
import yaml

from heatwright.report.blocks import Block, Heading, Listing, Table
from heatwright.report.folder import StudyResults

TITLE = "Inputs and assumptions"
_SETTINGS = ("site", "time", "economics", "limits", "heat", "solver")
_LONG = 200


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{key}: " + (f"({_written(v)})" if isinstance(v, dict) else _written(v)) for key, v in value.items()
        )
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return "none" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _in_lines(spec: dict[str, Any]) -> str:
    """Each entry of a long list, such as the tasks of a recipe, gets a line of its own."""
    long = {key: value for key, value in spec.items() if isinstance(value, dict) and len(_written(value)) > _LONG}
    lines = [f"{key}.{name}: {_written(entry)}" for key, entries in long.items() for name, entry in entries.items()]
    return "\n".join(filter(None, [_written({key: v for key, v in spec.items() if key not in long}), *lines]))


def _series(results: StudyResults) -> Iterator[Table]:
    """A series is listed again only for a scenario in which it differs."""
    inputs = results.table("inputs")
    rows = inputs.drop_duplicates(["name", "origin", "mean", "min", "max", "notes"])
    is_variant = rows["run"] != next(iter(rows["run"]), "")
    shown = rows.assign(
        name=rows["name"].where(~is_variant, rows["name"] + " in " + rows["run"]),
        origin=rows["origin"].where(~rows["generated"], rows["origin"] + ", generated"),
        duration_error=(100 * rows["duration_error"]).round(1),
    )
    headers = {"name": "Series", "origin": "Origin", "unit": "Unit", "mean": "Mean", "min": "Lowest", "max": "Highest"}
    caption = (
        "The series in the first year. The error is that of the typical days' duration curve, as a share of the range."
    )
    yield Table.of(caption, shown, headers | {"duration_error": "Error (%)"})
    noted = shown[(shown["notes"] != "") & ~rows.duplicated(["name", "notes"])]
    yield Table.of("What was inferred, filled or scaled on reading.", noted, {"name": "Series", "notes": "Notes"})


def _study(results: StudyResults) -> Iterator[Table]:
    settings = [
        (f"{part}.{key}", _written(v)) for part in _SETTINGS for key, v in results.setting(part, default={}).items()
    ]
    yield Table("Settings, as the study gives them.", pd.DataFrame(settings, columns=["Key", "Value"]))
    components = [(str(name), _in_lines(spec)) for name, spec in results.setting("components", default={}).items()]
    yield Table("Components.", pd.DataFrame(components, columns=["Component", "Data"]))
    changes = [(str(name), _written(keys)) for name, keys in results.setting("scenarios", default={}).items()]
    yield Table("What each scenario changes.", pd.DataFrame(changes, columns=["Scenario", "Changes"]))


def blocks(results: StudyResults) -> Iterator[Block]:
    yield from _series(results)
    yield from _study(results)
    yield Heading("To repeat these results")
    # A Windows path splits at both kinds of slash. The folders are of no use to whoever gets the report.
    files = [(PureWindowsPath(file["file"]).name, file["sha256"]) for file in results.resolved.get("inputs", [])]
    yield Table("Input files.", pd.DataFrame(files, columns=["File", "SHA-256"]))
    for title, content in (("The whole study", results.study), ("Versions", results.resolved.get("versions"))):
        if content:
            yield Listing(title, yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=None))
