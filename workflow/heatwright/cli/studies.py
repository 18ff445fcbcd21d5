"""`heatwright check` and `heatwright solve`."""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatwright.errors import InputError
from heatwright.garbage import never_collected
from heatwright.pipeline.imports import load_fluids_coarsely

if TYPE_CHECKING:
    from heatwright.study.schema import Study

NO_SOLUTION_STATUS = 3
StudyFile = Annotated[Path, typer.Argument(help="The study file.", show_default=False)]


def writable(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder ({error.strerror})", "Choose another '--out'.", [folder]) from None
    return folder


def prepare_check(*studies: "Study") -> None:
    if any(spec.type == "vapour_cycle" for study in studies for spec in study.components.values()):
        load_fluids_coarsely()


def check(study: StudyFile) -> None:
    """Validate a study, its scenarios and its files, and say how each series was read."""
    with never_collected():
        from heatwright import api
        from heatwright.study.load import load_study

        loaded = load_study(study)
        prepare_check(loaded)
        series = api.check(loaded)
    for row in series.itertuples():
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
    with never_collected():
        from heatwright import api
        from heatwright.pipeline.collect import write_resolved
        from heatwright.study.load import load_study, vary
        from heatwright.study.overrides import parse_assignments

    loaded, overrides = load_study(study), parse_assignments(assignments or [])
    varied = vary(loaded, scenario, overrides)
    result = api.solve(loaded, scenario, overrides, threads, writable(out) / "downloads")
    write_resolved(varied, out / "downloads", out)
    result.write(out)
    print(result.headline(), file=sys.stdout if result.is_solved else sys.stderr)
    for row in result.sizes.itertuples():
        print(f"  {row.component}: {row.size:,.1f} {row.unit}")
    if not result.is_solved:
        raise typer.Exit(NO_SOLUTION_STATUS)
