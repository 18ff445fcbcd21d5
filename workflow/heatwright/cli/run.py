"""`heatwright run`: the Snakemake workflow, from an installed package."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from heatwright.cli.studies import prepare_check, writable
from heatwright.errors import InputError
from heatwright.garbage import never_collected
from heatwright.pipeline.bundle import PROFILES, SNAKEFILE

_CORE_OPTIONS = ("-c", "--cores", "-j", "--jobs", "--profile")
_OPTIONS_OF_SOLVE = ("--set", "--scenario", "--threads")
_OWN_OPTIONS = ("-s", "--snakefile", "-d", "--directory")


def _split(arguments: list[str]) -> tuple[list[str], list[str]]:
    """The study files, and Snakemake's options with each `--name=value` as two words."""
    count = next((index for index, argument in enumerate(arguments) if argument.startswith("-")), len(arguments))
    if count == 0:
        raise InputError("no study file is named", "Name the study files first, and Snakemake's options after them.")
    options = [word for given in arguments[count:] for word in (given.split("=", 1) if given[:2] == "--" else [given])]
    for option in options:
        if option in _OPTIONS_OF_SOLVE:
            remedy = (
                "Write '--cores' instead." if option == "--threads" else "Use that, or add a scenario to the study."
            )
            raise InputError(f"'{option}' belongs to 'heatwright solve'", remedy)
        if option in _OWN_OPTIONS:
            raise InputError(f"'{option}' is set by 'heatwright run'", "Choose the folder with '--out'.")
    return arguments[:count], options


def _profile(name: str) -> str:
    """`slurm` is the bundled profile, unless the working folder has one of that name."""
    if name != "slurm" or any((Path(name) / file).exists() for file in ("profile.yaml", "config.yaml")):
        return name
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError(
            "Snakemake's Slurm executor is not installed", "Run: pip install snakemake-executor-plugin-slurm"
        )
    return str(PROFILES / name)


def _snakemake_options(options: list[str], config: Path, out: Path) -> list[str]:
    # A later option replaces an earlier one, so the user's own config files must join ours.
    words = ["--snakefile", str(SNAKEFILE), "--directory", str(out), "--configfile", str(config)]
    words += ["--workflow-profile", str(PROFILES / "default")]
    if not any(option.startswith(_CORE_OPTIONS) for option in options):
        words += ["--cores", "all"]
    for before, option in zip(["", *options], options, strict=False):
        if option in ("--configfile", "--configfiles"):
            words += [option, str(config)]
        else:
            words.append(_profile(option) if before == "--profile" else option)
    return words


def run(
    arguments: Annotated[list[str], typer.Argument(metavar="STUDY... [SNAKEMAKE OPTIONS]", show_default=False)],
    out: Annotated[Path, typer.Option(help="Results go to OUT/<name>/.")] = Path("results"),
) -> None:
    """Run the whole workflow: all scenarios and analyses, then the report."""
    studies, options = _split(arguments)
    with never_collected():
        from heatwright.pipeline.fingerprint import digest
        from heatwright.pipeline.plan import plan_workflow
        from heatwright.pipeline.precheck import hand_over, precheck
        from heatwright.results import write_text

        # Snakemake works inside `out`, so that the folder's name is in none of its patterns.
        config = {"studies": [str(Path(study).absolute()) for study in studies], "results": "."}
        config_file = out.resolve() / ".snakemake" / f"heatwright.{digest(config)}.json"
        words = _snakemake_options(options, config_file, out.resolve())
        plan = plan_workflow(config)
        prepare_check(*plan.studies.values())
        newly_read = precheck(plan, out)
        from snakemake.cli import main as snakemake

    out = writable(out).resolve()
    hand_over(newly_read)
    write_text(config_file, json.dumps(config))
    try:
        # In this process: it saves a second of imports, and a signal has only one process to reach.
        snakemake(words)
    except SystemExit as end:
        if end.code:
            raise
    for name in plan.studies:
        if (report := out / name / "report.html").is_file():
            print(f"Report: {report}")
