"""The commands that take a study file."""

import json
import os
import subprocess
import sys
import textwrap
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatwright.errors import InputError

if TYPE_CHECKING:
    from heatwright.study.schema import Study

NO_SOLUTION_STATUS = 3
StudyFile = Annotated[Path, typer.Argument(help="The study file.", show_default=False)]
_CORE_OPTIONS = ("-c", "--cores", "-j", "--jobs", "--profile")
_OPTIONS_OF_SOLVE = ("--set", "--scenario")


def _writable(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder ({error.strerror})", "Choose another '--out'.", [folder]) from None
    return folder


def _load_fluids_quickly(study: "Study") -> None:
    """CoolProp takes seconds to load its finest saturation curves, which a check can do without. It says so aloud."""
    if not any(spec.type == "vapour_cycle" for spec in study.components.values()):
        return
    switch, stdout = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", os.dup(1)
    os.environ[switch] = "1"
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            import_module("CoolProp.CoolProp").FluidsList()
        finally:
            os.dup2(stdout, 1)
            os.close(stdout)
            del os.environ[switch]


def check(study: StudyFile) -> None:
    """Validate a study, its scenarios and its files, and say how each series was read."""
    from heatwright import api
    from heatwright.study.load import load_study

    loaded = load_study(study)
    _load_fluids_quickly(loaded)
    for row in api.check(loaded).itertuples():
        scenario = "" if row.run == loaded.runs[0] else f" in {row.run}"
        figures = f"mean {row.mean:,.6g} {row.unit}".rstrip() + f", from {row.min:,.6g} to {row.max:,.6g}"
        print(f"{row.name}{scenario}: {figures} ({row.origin}{', generated' if row.generated else ''})")
        if row.notes:
            print(textwrap.indent(row.notes, "    "))
    print(f"{study} is valid: {len(loaded.enabled)} components, and the runs {', '.join(loaded.runs)}.")


def solve(
    study: StudyFile,
    out: Annotated[Path, typer.Option(help="The folder for the result tables.", show_default=False)],
    scenario: Annotated[str, typer.Option(help="The scenario to solve.")] = "base",
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="PATH=VALUE", help="Change a key; quote it if it has spaces.")
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, help="By default, all cores.")] = None,
) -> None:
    """Solve one run and replay it, without Snakemake."""
    from heatwright import api
    from heatwright.pipeline.collect import write_resolved
    from heatwright.study.load import load_study, vary
    from heatwright.study.overrides import parse_assignments

    loaded, overrides = load_study(study), parse_assignments(assignments or [])
    varied = vary(loaded, scenario, overrides)
    result = api.solve(loaded, scenario, overrides, threads, _writable(out) / "downloads")
    write_resolved(varied, out / "downloads", out)
    result.write(out)
    print(result.headline(), file=sys.stdout if result.is_solved else sys.stderr)
    for row in result.sizes.itertuples():
        print(f"  {row.component}: {row.size:,.1f} {row.unit}")
    if not result.is_solved:
        raise typer.Exit(NO_SOLUTION_STATUS)


def run(
    arguments: Annotated[list[str], typer.Argument(metavar="STUDY... [SNAKEMAKE OPTIONS]", show_default=False)],
    out: Annotated[Path, typer.Option(help="Results go to OUT/<name>/.")] = Path("results"),
) -> None:
    """Run the whole workflow: all scenarios and analyses, then the report."""
    from heatwright import api
    from heatwright.pipeline.bundle import SNAKEFILE
    from heatwright.pipeline.plan import plan_workflow
    from heatwright.results import write_text
    from heatwright.series.inputs import input_downloads

    count = next((index for index, argument in enumerate(arguments) if argument.startswith("-")), len(arguments))
    studies, options = arguments[:count], arguments[count:]
    if not studies:
        raise InputError("no study file is named", "Name the study files first, and Snakemake's options after them.")
    if own := next((name for option in options if (name := option.partition("=")[0]) in _OPTIONS_OF_SOLVE), None):
        raise InputError(f"'{own}' belongs to 'heatwright solve'", "Use that, or add a scenario to the study.")
    planned = plan_workflow({"studies": studies}).studies
    for study in planned.values():
        # Downloads are the workflow's own jobs, so such a study's files are checked there.
        if not input_downloads(study):
            _load_fluids_quickly(study)
            api.check(study, out / "downloads")
    out = _writable(out).resolve()
    config = out / ".snakemake" / "heatwright.json"
    write_text(config, json.dumps({"studies": [str(Path(study).resolve()) for study in studies], "results": str(out)}))
    cores = [] if any(option.startswith(_CORE_OPTIONS) for option in options) else ["--cores", "all"]
    places = ["--configfile", str(config), "--snakefile", str(SNAKEFILE), "--directory", str(out)]
    status = subprocess.run([sys.executable, "-m", "snakemake", *cores, *places, *options], check=False).returncode
    for report in (out / study.name / "report.html" for study in planned.values()):
        if status == 0 and report.is_file():
            print(f"Report: {report}")
    raise typer.Exit(status)
