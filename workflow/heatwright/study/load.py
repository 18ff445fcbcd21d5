"""From a file or a document to a validated study, with messages that name the key and the remedy."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from heatwright.errors import InputError, located, suggest
from heatwright.study.fields import KeyProblem
from heatwright.study.overrides import overridden
from heatwright.study.schema import BASE_RUN, FORMAT, Study
from heatwright.study.solar_parts import check_solar_parts
from heatwright.study.yaml_file import read_yaml

MAX_RUNS = 100_000
_MESSAGES = {
    "missing": "is missing. Add it.",
    "dict_type": "expected keys with values. Write it like {key: value}.",
    "model_type": "expected keys with values. Write it like {key: value}.",
    "tuple_type": "expected a list. Write it like [a, b].",
    "string_type": "expected text. Put it in quotes.",
    "string_pattern_mismatch": "is not of the right form. The study reference shows an example.",
}


def _described(error: ErrorDetails) -> tuple[str, str]:
    """The dotted key and the message of one of pydantic's errors."""
    keys = [str(part) for part in error["loc"] if part != "[key]"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        keys.append(cause.key)
    if cause is not None:
        return ".".join(keys), str(cause)
    limits = error.get("ctx", {})
    is_share = 1 in (limits.get("lt"), limits.get("le")) and isinstance(error["input"], int | float)
    remedy = f"For a percentage, write '{error['input']:g} %'." if is_share else "Correct it."
    plain = error["msg"].replace("Input should", "should") + f", but is {error['input']!r:.60}. {remedy}"
    return ".".join(keys), _MESSAGES.get(error["type"], plain)


def _input_error(failure: ValidationError) -> InputError:
    (key, message), *others = dict.fromkeys(_described(error) for error in failure.errors())
    further = "".join(f"\n  {other_key}: {text}" for other_key, text in others[:8])
    problem, _, remedy = message.partition(". ")
    return InputError(problem, remedy + (f"\nAlso:{further}" if further else ""), [key] if key else [])


def parse_study(document: Any, path: Path) -> Study:
    """Validate a study that is already in memory. Files are found relative to `path`."""
    if not isinstance(document, dict):
        raise InputError("is not a study", "A study has keys such as 'format', 'name' and 'components'.")
    if isinstance(document.get("format"), int) and document["format"] > FORMAT:
        raise InputError(f"format {document['format']} is newer than this program", "Update heatwright.", ["format"])
    currency = str(document.get("currency", "EUR"))
    if not re.fullmatch("[A-Z]{3}", currency):  # or else every price would be blamed for it
        raise InputError(f"'{currency:.40}' is no currency code", "Write three capitals, such as EUR.", ["currency"])
    context: dict[str, Any] = {"currency": currency, "directory": path.parent}
    if isinstance(document.get("carriers", []), list):
        context["carriers"] = document.get("carriers", [])
    try:
        study = Study.model_validate(document, context=context)
    except ValidationError as failure:
        raise _input_error(failure) from None
    study._document, study._path = document, path
    return study


def vary(study: Study, scenario: str = BASE_RUN, overrides: Mapping[str, Any] | None = None) -> Study:
    """One run of a study: its scenario, then further overrides. The run has no scenarios or analyses of its own."""
    with located(study.path):
        if scenario not in study.runs:
            raise InputError(f"there is no scenario '{scenario}'", suggest(scenario, study.runs))
        with located(*([] if scenario == BASE_RUN else [f"scenario '{scenario}'"])):
            document = {key: value for key, value in study.document.items() if key not in ("scenarios", "analyses")}
            changes = [study.scenarios.get(scenario, {}), overrides or {}]
            for key in (key for change in changes for key in change):
                if key.split(".")[0] in ("name", "currency", "scenarios", "analyses"):
                    raise InputError("is the same for all runs", "Change it in the study itself.", [key])
            try:
                return parse_study(overridden(overridden(document, changes[0]), changes[1]), study.path)
            except InputError as error:
                if whole := next((key for key in changes[0] if key in ("components", "series", "time")), None):
                    error.remedy += (
                        f"\nThe scenario replaces all of '{whole}'. To change one key, write its dotted path."
                    )
                raise


def _check_runs(study: Study) -> None:
    analyses = study.analyses
    count = len(study.runs) + analyses.run_count(len(study.runs))
    if count > MAX_RUNS:
        raise InputError(f"asks for {count:,} runs, more than {MAX_RUNS:,}", "Use coarser sweeps.", ["analyses"])
    for scenario in study.scenarios:
        vary(study, scenario)
    for key, run in analyses.named_runs():
        if run not in study.runs:
            raise InputError(f"there is no scenario '{run}'", suggest(run, study.runs), [f"analyses.{key}"])
    if analyses.solar_targets:
        check_solar_parts(analyses.solar_targets, (vary(study, run) for run in study.runs))
    for name, sweep in analyses.sweeps.items():
        with located(f"sweep '{name}'"):
            for overrides in sweep.each_value():
                vary(study, sweep.scenario, overrides)


def load_study(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Study:
    """Read and validate a study, with all its scenarios. `overrides` maps dotted keys to new values."""
    path = Path(path)
    document = read_yaml(path)
    with located(path):
        if overrides and isinstance(document, dict):
            document = overridden(document, overrides)
        study = parse_study(document, path)
        _check_runs(study)
    return study
